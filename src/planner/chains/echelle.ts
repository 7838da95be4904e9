import { ECHELLE_FLAT } from '../../recipes/products/echelle-flat-file.js';
import type { Reason } from '../../spectro/verdict.js';
import { groupArcs, groupFlats, isExposure } from '../calibration-groups.js';
import { chooseDark, chooseFlat, inputOf, type Master, missingArc, rankArcs } from '../choose-calibration.js';
import { nightOf } from '../night.js';
import { type Chain, stemOf, storedMasters } from '../plan-builder.js';
import { describeSetup } from '../setup.js';
import type { UsableFrame } from '../sorted-frames.js';
import { describeMaster } from '../stored-master.js';
import { NO_BIAS, planBiasesAndDarks, using } from './detector-masters.js';
import { ECHELLE_FLUX_RECIPES, planEchelleFluxes } from './echelle-flux.js';
import type { Extraction } from './flux.js';
import { firstOf } from './wavelengths.js';

const noFlat = (frame: UsableFrame): Reason => ({
  code: 'no-flat',
  message: `${frame.name} has no flat of its set-up (${describeSetup(frame)}), which an echelle needs for its orders and their blaze. Supply one.`,
});

/** Hot pixels do not grow in proportion to time, so a dark as long as the frame beats a scaled one. */
function equallyLong(darks: readonly Master[], { facts }: UsableFrame): Master[] {
  return darks.filter(
    ({ frames }) => Math.abs((frames[0].facts.exposureTime ?? NaN) / (facts.exposureTime ?? NaN) - 1) <= 0.05,
  );
}

export const echelle: Chain = {
  name: 'echelle',
  recipes: ['bias', 'dark', 'echelle_flat', 'echelle_wavecal', 'echelle_extract', ...ECHELLE_FLUX_RECIPES],
  plan(frames, builder, tables) {
    const { darks, withDark } = planBiasesAndDarks(frames, builder);
    const detectorMasters = (frame: UsableFrame) => {
      const scaled = withDark(frame);
      const exact = chooseDark(equallyLong(darks, frame), frame);
      return exact?.warnings.length === 0 ? { ...scaled, MASTER_DARK: exact } : scaled;
    };
    const flats = [
      ...groupFlats(frames).map((group) => ({
        frames: group,
        step: builder.add({
          recipe: 'echelle_flat',
          tag: 'FLAT',
          frames: group,
          label: [nightOf(group[0].facts)],
          calibrations: using(detectorMasters(group[0])).calibrations,
          master: describeMaster(ECHELLE_FLAT, group),
        }),
      })),
      ...storedMasters(builder, ECHELLE_FLAT),
    ];
    const arcs = groupArcs(frames).flatMap((group): Master[] => {
      const flat = chooseFlat(flats, group[0]);
      if (!flat) builder.refuse(group[0], noFlat(group[0]));
      if (!flat) return [];
      const step = builder.add({
        recipe: 'echelle_wavecal',
        tag: 'ARC',
        frames: group,
        label: [stemOf(group[0].name)],
        calibrations: [inputOf(ECHELLE_FLAT, flat), ...using(detectorMasters(group[0])).calibrations],
        master: describeMaster('WAVE_SOLUTION', group),
      });
      return [{ frames: group, step }];
    });
    arcs.push(...storedMasters(builder, 'WAVE_SOLUTION'));

    const extractions: Extraction[] = [];
    for (const frame of frames.filter(isExposure)) {
      const [flat, solutions] = [chooseFlat(flats, frame), rankArcs(arcs, frame)];
      if (!flat || solutions.length === 0) {
        const reason = flat ? missingArc(arcs, frame) : noFlat(frame);
        builder.lack(frame, reason);
        builder.refuse(frame, reason);
        continue;
      }
      const masters = detectorMasters(frame);
      if (!masters.MASTER_BIAS && !frame.facts.biasRemoved) builder.lack(frame, { code: 'no-bias', message: NO_BIAS });
      const [wavelengths, chosen] = [firstOf(solutions), using(masters)];
      const step = builder.add({
        recipe: 'echelle_extract',
        tag: frame.kind.toUpperCase(),
        frames: [frame],
        label: [stemOf(frame.name)],
        calibrations: [wavelengths.input, inputOf(ECHELLE_FLAT, flat), ...chosen.calibrations],
        warnings: [...wavelengths.warnings, ...flat.warnings, ...chosen.warnings],
      });
      extractions.push({ frame, step });
    }
    planEchelleFluxes(extractions, builder, tables);
  },
};
