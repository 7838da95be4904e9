// The part of a night's plan that concerns some of its exposures.
import { createHash } from 'node:crypto';
import type { NightFrame, Plan, PlannedInput, PlannedStep } from '../../planner/plan.js';
import type { StoredMaster } from '../../planner/stored-master.js';

export interface NightPlan {
  plan: Plan;
  frames: NightFrame[];
  stored: StoredMaster[];
}

const rawFrames = ({ inputs }: PlannedStep) => inputs.flatMap((input) => ('frame' in input ? input.frame : []));

/** The steps that read an exposure or go on from there. None if it is refused, or is no exposure in the night's light. */
export function stepsOf({ frames, steps }: Plan, frameId: string): PlannedStep[] {
  const { kind } = frames.find(({ id }) => id === frameId) ?? {};
  if (kind !== 'science' && kind !== 'standard') return [];
  const own = new Map<string, PlannedStep>();
  for (const step of steps.filter(({ master }) => !master)) {
    const raw = rawFrames(step);
    const follows = raw.length === 0 && step.inputs.some((input) => 'step' in input && own.has(input.step));
    if (follows || raw.includes(frameId)) own.set(step.id, step);
  }
  return [...own.values()];
}

/** Names an exposure's calibrations by their raw frames, so that a stored master equals the step that would make it. */
export function calibrationsOf({ plan, frames, stored }: NightPlan, frameId: string): string[] {
  const own = stepsOf(plan, frameId);
  function sources(input: PlannedInput): string[] {
    if ('frame' in input) return frames.filter(({ id }) => id === input.frame).map(({ sha256 }) => sha256);
    if ('product' in input) return stored.find(({ product }) => product === input.product)?.sources ?? [input.sha256];
    const step = plan.steps.find(({ id }) => id === input.step) as PlannedStep;
    return step.master?.sources ?? step.inputs.flatMap(sources);
  }
  const names = own
    .flatMap(({ inputs }) => inputs)
    .filter((input) => !('step' in input && own.some(({ id }) => id === input.step)))
    .map((input) =>
      createHash('sha256')
        .update([input.tag, ...sources(input).toSorted()].join())
        .digest('hex')
        .slice(0, 16),
    );
  return [...new Set(names)].sort();
}

/** Leaves out the steps and frames that these exposures do not need. */
export function planFor(plan: Plan, frameIds: readonly string[]): Plan {
  const needed = new Set(frameIds.flatMap((id) => stepsOf(plan, id)).map(({ id }) => id));
  for (const { id, inputs } of plan.steps.toReversed()) {
    if (!needed.has(id)) continue;
    const earlier = inputs.flatMap((input) => ('step' in input ? [input, ...(input.fallbacks ?? [])] : []));
    for (const { step } of earlier) needed.add(step);
  }
  const steps = plan.steps.filter(({ id }) => needed.has(id));
  const used = new Set([...frameIds, ...steps.flatMap(rawFrames)]);
  const frames = plan.frames.filter(({ id }) => used.has(id));
  const names = new Set(frames.map(({ name }) => name));
  const concerns = ({ frame }: { frame?: string }) => frame === undefined || names.has(frame);
  return { ...plan, frames, steps, missing: plan.missing?.filter(concerns), refused: plan.refused.filter(concerns) };
}

/** For an exposure without steps. */
export function whyNotReduced({ frames, refused }: Plan, frameId: string): string {
  const frame = frames.find(({ id }) => id === frameId);
  const refusal = refused.find((part) => part.frame === frame?.name);
  return refusal?.message ?? `It is not reduced, as a frame of kind ${frame?.kind}. ${frame?.why}`;
}
