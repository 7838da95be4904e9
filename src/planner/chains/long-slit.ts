import { type Group, groupArcs, groupBiases, groupDarks, groupFlats, isExposure } from '../calibration-groups.js';
import {
  type Choice,
  chooseArc,
  chooseBias,
  chooseDark,
  chooseFlat,
  type Master,
  missingArc,
  unfitting,
} from '../choose-calibration.js';
import { nightOf } from '../night.js';
import { type Chain, stemOf } from '../plan-builder.js';
import type { UsableFrame } from '../sorted-frames.js';

/** Only the wavelength solution is indispensable. */
function using(choices: Record<string, Choice | undefined>) {
  const made = Object.entries(choices).flatMap(([tag, choice]) => (choice ? [{ tag, ...choice }] : []));
  return {
    calibrations: made.map(({ tag, step, why }) => ({ tag, step, why, optional: tag !== 'WAVE_SOLUTION' })),
    warnings: made.flatMap(({ warnings }) => warnings),
  };
}

export const longSlit: Chain = {
  name: 'long-slit',
  recipes: ['bias', 'dark', 'flat', 'wavecal', 'extract'],
  plan(frames, builder) {
    const masters = (
      groups: Group[],
      recipe: string,
      tag: string,
      label: (first: UsableFrame) => (string | undefined)[],
      choices: (first: UsableFrame) => Record<string, Choice | undefined> = () => ({}),
    ): Master[] =>
      groups.map((group) => {
        // Second-best choices are reported once, on the exposures.
        const { calibrations } = using(choices(group[0]));
        return {
          frames: group,
          step: builder.add({ recipe, tag, frames: group, label: label(group[0]), calibrations }),
        };
      });

    const biases = masters(groupBiases(frames), 'bias', 'BIAS', ({ facts }) => [nightOf(facts)]);
    const withBias = (frame: UsableFrame) => ({ MASTER_BIAS: chooseBias(biases, frame) });
    const darks = masters(
      groupDarks(frames),
      'dark',
      'DARK',
      ({ facts }) => [nightOf(facts), facts.exposureTime ? `${Math.round(facts.exposureTime)}s` : undefined],
      withBias,
    );
    const withDark = (frame: UsableFrame) => ({ ...withBias(frame), MASTER_DARK: chooseDark(darks, frame) });
    const flats = masters(
      groupFlats(frames),
      'flat',
      'FLAT',
      ({ facts }) => [nightOf(facts), facts.disperser],
      withDark,
    );
    const arcs = masters(
      groupArcs(frames),
      'wavecal',
      'ARC',
      ({ name }) => [stemOf(name)],
      (arc) => ({ ...withBias(arc), MASTER_FLAT: chooseFlat(flats, arc) }),
    );

    for (const frame of frames.filter(isExposure)) {
      const choices = {
        WAVE_SOLUTION: chooseArc(arcs, frame),
        ...withDark(frame),
        MASTER_FLAT: chooseFlat(flats, frame),
      };
      if (!choices.WAVE_SOLUTION) {
        builder.refuse(frame, missingArc(arcs, frame));
        continue;
      }
      const { calibrations, warnings } = using(choices);
      if (!choices.MASTER_BIAS && !frame.facts.biasRemoved) warnings.push(...unfitting('bias', biases, frame));
      if (!choices.MASTER_FLAT) warnings.push(...unfitting('flat', flats, frame));
      const tag = frame.kind.toUpperCase();
      builder.add({ recipe: 'extract', tag, frames: [frame], label: [stemOf(frame.name)], calibrations, warnings });
    }
  },
};
