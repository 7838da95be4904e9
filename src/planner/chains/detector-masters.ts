import type { Reason } from '../../spectro/verdict.js';
import { type Group, groupBiases, groupDarks } from '../calibration-groups.js';
import { type Choice, chooseBias, chooseDark, inputOf, type Master } from '../choose-calibration.js';
import { nightOf } from '../night.js';
import type { PlannedInput } from '../plan.js';
import { type PlanBuilder, storedMasters } from '../plan-builder.js';
import type { UsableFrame } from '../sorted-frames.js';
import { describeMaster } from '../stored-master.js';

type Choices = Record<string, Choice | undefined>;

export const NO_BIAS = 'No bias: only a level will be removed, not its pattern.';

/** A step can do without any of these. */
export function using(choices: Choices): { calibrations: PlannedInput[]; warnings: Reason[] } {
  const made = Object.entries(choices).flatMap(([tag, choice]) => (choice ? [{ tag, choice }] : []));
  return {
    calibrations: made.map(({ tag, choice }) => inputOf(tag, choice, { optional: true })),
    warnings: made.flatMap(({ choice }) => choice.warnings),
  };
}

/** Second-best choices are reported once, on the exposures, so these steps carry no warnings. */
export function planMasters(
  builder: PlanBuilder,
  recipe: 'bias' | 'dark' | 'flat',
  groups: Group[],
  detail: (first: UsableFrame) => string | undefined = () => undefined,
  choices: (first: UsableFrame) => Choices = () => ({}),
): Master[] {
  const tag = recipe.toUpperCase();
  const made = groups.map((group) => ({
    frames: group,
    step: builder.add({
      recipe,
      tag,
      frames: group,
      label: [nightOf(group[0].facts), detail(group[0])],
      calibrations: using(choices(group[0])).calibrations,
      master: describeMaster(`MASTER_${tag}`, group),
    }),
  }));
  return [...made, ...storedMasters(builder, `MASTER_${tag}`)];
}

export interface BiasesAndDarks {
  biases: Master[];
  darks: Master[];
  withDark(frame: UsableFrame): Record<'MASTER_BIAS' | 'MASTER_DARK', Choice | undefined>;
}

export function planBiasesAndDarks(frames: readonly UsableFrame[], builder: PlanBuilder): BiasesAndDarks {
  const seconds = ({ facts }: UsableFrame) => (facts.exposureTime ? `${Math.round(facts.exposureTime)}s` : undefined);
  const biases = planMasters(builder, 'bias', groupBiases(frames));
  const withBias = (frame: UsableFrame) => ({ MASTER_BIAS: chooseBias(biases, frame) });
  const darks = planMasters(builder, 'dark', groupDarks(frames), seconds, withBias);
  return { biases, darks, withDark: (frame) => ({ ...withBias(frame), MASTER_DARK: chooseDark(darks, frame) }) };
}
