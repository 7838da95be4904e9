import type { Registry } from '../recipes/registry.js';
import { inspectFile, type Inspection } from './inspect-file.js';
import { runStep, type StepResult, type StepTask } from './run-step.js';
import type { Progress } from './worker-pool.js';

/** The work that can go to another thread. Inputs and results are plain data. */
export interface Tasks {
  inspect(input: { path: string }, progress: Progress): Inspection;
  step(input: StepTask, progress: Progress): Promise<StepResult>;
}

export function createTasks(registry: Registry): Tasks {
  return {
    inspect: ({ path }) => inspectFile(path),
    step: (task, progress) => runStep(registry, task, progress),
  };
}
