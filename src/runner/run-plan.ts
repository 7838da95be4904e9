import { join } from 'node:path';
import type { Plan, PlannedInput, PlannedStep, StepInput } from '../planner/plan.js';
import { productFile, type StepOutcome } from '../planner/report.js';
import { resolveInput, stepsBehind, type StepYield } from '../planner/resolve-input.js';
import { type LocalFrame, rawPixels } from './read-night.js';
import { type FileInput, outcomeOfError, type StepResult } from './run-step.js';
import type { Progress, TaskRunner } from './worker-pool.js';

export interface PlanRun {
  frames: readonly LocalFrame[];
  out: string;
  runner: TaskRunner;
  /** Draws the quick looks, and takes the steps without raw frames while `runner` has others to do. */
  aside?: TaskRunner;
  /** The cores that a step may use when it runs alone. */
  cores: number;
  progress: Progress;
}

/** Below this many raw pixels in a step, starting kernel threads costs more than they save. */
const PIXELS_WORTH_THREADS = 8e6;

const needs = ({ inputs }: PlannedStep) => inputs.flatMap((input) => ('step' in input ? stepsBehind(input) : []));

/** Steps that others wait for go first. */
function byUrgency({ steps }: Plan): PlannedStep[] {
  const depth = new Map(steps.map(({ id }) => [id, 0]));
  const depthOf = (id: string) => depth.get(id) ?? 0;
  for (const step of steps.toReversed()) {
    for (const id of needs(step)) depth.set(id, Math.max(depthOf(id), depthOf(step.id) + 1));
  }
  return steps.toSorted((a, b) => depthOf(b.id) - depthOf(a.id));
}

/** Runs each step as soon as those that it needs have ended. One that is refused does not stop the others. */
export async function runPlan(plan: Plan, run: PlanRun): Promise<Record<string, StepOutcome>> {
  const frames = new Map(run.frames.map((frame) => [frame.id, frame]));
  const results = new Map<string, StepResult>();
  const fractions = new Map<string, number>();

  function fileOf(input: Exclude<PlannedInput, StepInput>): FileInput {
    if ('product' in input) throw new Error(`The plan names a product of a catalog: ${input.product}.`);
    const frame = frames.get(input.frame);
    if (!frame) throw new Error(`The plan names a frame that was not given: ${input.frame}.`);
    const { name, sha256, path, bytes } = frame;
    // The bytes move to the step's thread.
    delete frame.bytes;
    return { tag: input.tag, name, sha256, path, bytes, overrides: input.overrides };
  }

  function yieldOf(step: string, tag: string): StepYield<FileInput> {
    const result = results.get(step);
    const products = result?.outcome.status === 'succeeded' ? result.outcome.products : [];
    const files = products
      .filter((product) => product.tag === tag)
      .map(({ name }) => {
        return { tag, name, sha256: result?.hashes.get(name) ?? '', path: join(run.out, productFile(step, name)) };
      });
    return { ending: result?.outcome, files };
  }

  function pixelsOf({ inputs }: PlannedStep): number {
    return rawPixels(inputs.flatMap((input) => ('frame' in input ? (frames.get(input.frame) ?? []) : [])));
  }

  function advance(step: PlannedStep, fraction: number, message: string): void {
    fractions.set(step.id, fraction);
    run.progress([...fractions.values()].reduce((a, b) => a + b) / plan.steps.length, `${step.id}: ${message}`);
  }

  async function execute(step: PlannedStep, runner: TaskRunner, alone: boolean): Promise<StepResult> {
    const inputs: FileInput[] = [];
    let { warnings } = step;
    for (const input of step.inputs) {
      if (!('step' in input)) {
        inputs.push(fileOf(input));
        continue;
      }
      const resolved = resolveInput(input, warnings, (id) => yieldOf(id, input.tag));
      if ('refusal' in resolved) return { outcome: { status: 'refused', reason: resolved.refusal }, hashes: new Map() };
      inputs.push(...resolved.files);
      warnings = resolved.warnings;
    }
    const threads = alone && pixelsOf(step) >= PIXELS_WORTH_THREADS ? run.cores : 1;
    const task = { step: { ...step, warnings }, inputs, out: run.out, threads, quickLooks: !run.aside };
    return runner
      .run('step', task, (fraction, message) => advance(step, fraction, message))
      .catch((error) => ({ outcome: outcomeOfError(error), hashes: new Map() }));
  }

  async function addLooks(step: string, { outcome }: StepResult, aside: TaskRunner): Promise<void> {
    if (outcome.status !== 'succeeded') return;
    const task = { step, products: outcome.products, out: run.out };
    try {
      const pictures = await aside.run('looks', task);
      outcome.products = [...outcome.products, ...pictures];
    } catch (error) {
      if (process.env.SLITWORKS_DEBUG) console.error(`No quick looks of ${step}:`, error);
    }
  }

  const waiting = new Set(byUrgency(plan));
  const running = new Map<Promise<void>, TaskRunner>();
  const looks: Promise<void>[] = [];
  const readsFrames = ({ inputs }: PlannedStep) => inputs.some((input) => 'frame' in input);
  const hasRoom = () => [...running.values()].filter((runner) => runner === run.runner).length < run.runner.size;
  while (waiting.size + running.size > 0) {
    const ready = [...waiting].filter((step) => needs(step).every((id) => results.has(id)));
    const alone = ready.length + running.size === 1;
    const isBusy = !hasRoom() || ready.some(readsFrames);
    for (const step of ready) {
      const runner = (isBusy && !readsFrames(step) && run.aside) || run.runner;
      if (runner === run.runner && !hasRoom()) continue;
      waiting.delete(step);
      const ended: Promise<void> = execute(step, runner, alone).then((result) => {
        results.set(step.id, result);
        if (run.aside) looks.push(addLooks(step.id, result, run.aside));
        running.delete(ended);
        advance(step, 1, result.outcome.status);
      });
      running.set(ended, runner);
    }
    if (running.size === 0) throw new Error('The plan has a step that needs one that is not in it.');
    await Promise.race(running.keys());
  }
  await Promise.all(looks);
  return Object.fromEntries([...results].map(([id, { outcome }]) => [id, outcome]));
}
