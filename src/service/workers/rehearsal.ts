// A new process spends most of its first night compiling. An idle child can have that behind it.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { NightFrame, PlannedStep } from '../../planner/plan.js';
import { readParameters } from '../../recipes/parameters.js';
import type { StoredInput } from '../catalog/documents.js';
import { type TaskContext, TASKS } from './tasks.js';

export interface RehearsalRequest {
  folder: string;
  /** False stops at the plan, which is all that a child for uploads ever does. */
  reduces: boolean;
}

type Input = StoredInput & { path: string };

async function runStep(step: PlannedStep, inputs: Input[], folder: string, context: TaskContext): Promise<Input[]> {
  const recipe = context.registry.find(step.recipe);
  if (!recipe) throw new Error(`There is no recipe ${step.recipe}.`);
  await mkdir(folder);
  const { products } = await TASKS.run(
    { ...step, ...readParameters(recipe, step.parameters), inputs, folder },
    { ...context, progress() {} },
  );
  return products.map(({ description: { tag, name }, sha256, path }) => ({ tag, name, sha256, path }));
}

/** Takes a small simulated night through the tasks, and keeps nothing. Returns the recipes that gave products. */
export async function rehearse({ folder, reduces }: RehearsalRequest, context: TaskContext): Promise<string[]> {
  const { simulateNight } = await import('../../simulator/simulate-night.js');
  if (context.isHurried()) return [];
  const frames: NightFrame[] = [];
  for (const { name, bytes } of simulateNight({ calibrations: { biases: 3, flats: 3 } }).frames) {
    await writeFile(join(folder, name), gzipSync(bytes, { level: 1 }));
    if (context.isHurried()) return [];
    const read = await TASKS.summarise(join(folder, name));
    if ('summary' in read) frames.push({ id: name, name, sha256: name, summary: read.summary });
  }
  const planned = TASKS.plan({ frames, stored: [] }, context);
  if (!reduces || !('plan' in planned)) return [];

  const made = new Map<string, Input[]>();
  const done: string[] = [];
  for (const step of planned.plan.steps) {
    if (context.isHurried()) break;
    const inputs = step.inputs.flatMap((input): Input[] => {
      if ('step' in input) return made.get(input.step)?.filter(({ tag }) => tag === input.tag) ?? [];
      if ('product' in input) return [];
      return [{ ...input, name: input.frame, sha256: input.frame, path: join(folder, input.frame) }];
    });
    const products = await runStep(step, inputs, join(folder, `step-${made.size}`), context);
    if (products.length === 0) break;
    made.set(step.id, products);
    done.push(step.recipe);
  }
  return done;
}
