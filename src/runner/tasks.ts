import type { SummaryOptions } from '../instruments/summary.js';
import type { ProductDescription } from '../recipes/recipe.js';
import type { Registry } from '../recipes/registry.js';
import { inspectFile, type Inspection } from './inspect-file.js';
import { drawLooks, type LooksTask, runStep, type StepResult, type StepTask } from './run-step.js';
import type { Progress } from './worker-pool.js';

/** The work that can go to another thread. Inputs and results are plain data. */
export interface Tasks {
  inspect(input: { path: string; options?: SummaryOptions }, progress: Progress): Inspection;
  step(input: StepTask, progress: Progress): Promise<StepResult>;
  looks(input: LooksTask, progress: Progress): ProductDescription[];
}

export function createTasks(registry: Registry): Tasks {
  return {
    inspect: ({ path, options }) => inspectFile(path, options),
    step: (task, progress) => runStep(registry, task, progress),
    looks: drawLooks,
  };
}
