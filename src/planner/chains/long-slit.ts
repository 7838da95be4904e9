import type { Reason } from '../../spectro/verdict.js';
import { type Group, groupArcs, groupFlats, isExposure } from '../calibration-groups.js';
import { chooseFlat, type Master, unfitting } from '../choose-calibration.js';
import { type Chain, type PlanBuilder, stemOf, storedMasters } from '../plan-builder.js';
import { rememberedSetup } from '../remembered-setup.js';
import type { UsableFrame } from '../sorted-frames.js';
import { describeMaster } from '../stored-master.js';
import { NO_BIAS, planBiasesAndDarks, planMasters, using } from './detector-masters.js';
import { planWavelengths } from './wavelengths.js';
import { type Extraction, FLUX_RECIPES, planFluxes } from './flux.js';

const WITHOUT = {
  bias: NO_BIAS,
  flat: 'No flat: the pixels will keep their differences in sensitivity.',
};

function planDetectorMasters(frames: readonly UsableFrame[], builder: PlanBuilder) {
  const { biases, withDark } = planBiasesAndDarks(frames, builder);
  const flats = planMasters(builder, 'flat', groupFlats(frames), ({ facts }) => facts.disperser, withDark);
  return {
    biases,
    flats,
    choicesFor: (frame: UsableFrame) => ({ ...withDark(frame), MASTER_FLAT: chooseFlat(flats, frame) }),
  };
}
type DetectorMasters = ReturnType<typeof planDetectorMasters>;

function planSolution(
  tag: 'ARC' | 'SKY',
  frames: Group,
  { choicesFor }: DetectorMasters,
  builder: PlanBuilder,
): string {
  const { MASTER_BIAS, MASTER_FLAT } = choicesFor(frames[0]);
  const remembered = rememberedSetup(builder.stored, frames);
  return builder.add({
    recipe: 'wavecal',
    tag,
    frames,
    label: [tag === 'SKY' ? 'sky' : undefined, stemOf(frames[0].name)],
    calibrations: using({ MASTER_BIAS, MASTER_FLAT }).calibrations,
    parameters: remembered && { remembered },
    master: {
      ...describeMaster('WAVE_SOLUTION', frames),
      ...(remembered && { remembered }),
      ...(tag === 'SKY' && { hintOnly: true }),
    },
  });
}

/** Notes the bias and the flat that an exposure lacks, and warns of those that were offered but do not fit. */
function noteLacks(frame: UsableFrame, { biases, flats, choicesFor }: DetectorMasters, builder: PlanBuilder): Reason[] {
  const { MASTER_BIAS, MASTER_FLAT } = choicesFor(frame);
  const lack = (kind: keyof typeof WITHOUT, offered: Master[]) => {
    builder.lack(frame, { code: `no-${kind}`, message: WITHOUT[kind] });
    return unfitting(kind, offered, frame);
  };
  return [
    ...(MASTER_BIAS || frame.facts.biasRemoved ? [] : lack('bias', biases)),
    ...(MASTER_FLAT ? [] : lack('flat', flats)),
  ];
}

export const longSlit: Chain = {
  name: 'long-slit',
  recipes: ['bias', 'dark', 'flat', 'wavecal', 'extract', ...FLUX_RECIPES],
  plan(frames, builder, tables) {
    const masters = planDetectorMasters(frames, builder);
    const arcs = [
      ...groupArcs(frames).map((group) => ({ frames: group, step: planSolution('ARC', group, masters, builder) })),
      ...storedMasters(builder, 'WAVE_SOLUTION'),
    ];
    const exposures = frames.filter(isExposure);
    const wavelengthsOf = planWavelengths(exposures, arcs, (frame) => planSolution('SKY', [frame], masters, builder));

    const extractions: Extraction[] = [];
    for (const frame of exposures) {
      const wavelengths = wavelengthsOf(frame);
      if (wavelengths.lacking) builder.lack(frame, wavelengths.lacking);
      if (!wavelengths.input) {
        builder.refuse(frame, wavelengths.lacking);
        continue;
      }
      const chosen = using(masters.choicesFor(frame));
      const calibrations = [wavelengths.input, ...chosen.calibrations];
      const warnings = [...wavelengths.warnings, ...chosen.warnings, ...noteLacks(frame, masters, builder)];
      const tag = frame.kind.toUpperCase();
      const step = builder.add({
        recipe: 'extract',
        tag,
        frames: [frame],
        label: [stemOf(frame.name)],
        calibrations,
        warnings,
      });
      extractions.push({ frame, step });
    }
    planFluxes(extractions, builder, tables);
  },
};
