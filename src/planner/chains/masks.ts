import { groupsOf } from '../../numeric/group-by.js';
import { calibrationTag, type CalibrationKind, type Dialect, type Instrument } from '../../recipes/eso/dialect.js';
import type { Reason } from '../../spectro/verdict.js';
import { type Group, groupArcs, groupBiases, groupFlats, isExposure } from '../calibration-groups.js';
import {
  type Choice,
  chooseArc,
  chooseBias,
  chooseFlat,
  type Master,
  missingArc,
  missingMaster,
} from '../choose-calibration.js';
import { chipOf, dialectOf, slitIdsOf } from '../mask-setup.js';
import { nightOf } from '../night.js';
import type { PlannedInput } from '../plan.js';
import { type Chain, type PlanBuilder, stemOf } from '../plan-builder.js';
import type { UsableFrame } from '../sorted-frames.js';
import { asPolarimetry, sequenceKey } from './polarimetry.js';
import { type Extraction, FLUX_RECIPES, planFluxes } from './flux.js';

/** How one of ESO's pipelines names its recipes and raw frames. */
export interface Pipeline {
  name: Instrument;
  recipes: { bias: string; calibration: string; science: string; polarimetry?: string };
  rawTag(kind: 'flat' | 'arc' | 'science', dialect: Dialect): string;
  /** Where the science recipe's defaults are not our best methods. */
  best?: Record<string, unknown>;
}

/** A calibration step, known by its arcs. */
interface Calibration extends Master {
  dialect: Dialect;
}

const NEEDED: readonly CalibrationKind[] = ['dispersion', 'slits', 'curvature', 'flat'];

const needing = (tag: string, { step, why }: Choice): PlannedInput => ({ tag, step, why, optional: false });

/** A step for each sequence of arcs that has its flats and its bias, and the reason why an exposure has no such step. */
function planCalibrations(pipeline: Pipeline, frames: readonly UsableFrame[], biases: Master[], builder: PlanBuilder) {
  // Flats have no step of their own: they go into the calibration with each arc.
  const flats = groupFlats(frames).map((group, index) => ({ frames: group, step: `${index}` }));
  const arcs = groupArcs(frames).map((group, index) => ({ frames: group, step: `${index}` }));
  const made = arcs.flatMap(({ frames: sequence }): Calibration[] => {
    // The recipes take one arc. A sequence is over in minutes, so its last is as near to the night as any.
    const arc = sequence[sequence.length - 1];
    const [flat, bias] = [chooseFlat(flats, arc), chooseBias(biases, arc)];
    if (!flat || !bias) return [];
    const dialect = dialectOf(pipeline.name, arc);
    const step = builder.add({
      recipe: pipeline.recipes.calibration,
      label: [stemOf(arc.name)],
      tag: pipeline.rawTag('arc', dialect),
      frames: [arc],
      companions: { tag: pipeline.rawTag('flat', dialect), frames: flats[Number(flat.step)].frames },
      calibrations: [needing('MASTER_BIAS', bias)],
      warnings: flat.warnings,
    });
    return [{ frames: [arc], step, dialect }];
  });
  function whyNone(frame: UsableFrame): Reason {
    if (!chooseArc(arcs, frame)) return missingArc(arcs, frame);
    return chooseFlat(flats, frame) ? missingMaster('bias', biases, frame) : missingMaster('flat', flats, frame);
  }
  return { made, whyNone };
}

/** Each exposure is reduced alone, except that a polarimeter's turns of the plate make one measurement. */
function groupExposures(pipeline: Pipeline, frames: readonly UsableFrame[]): Group[] {
  return groupsOf(frames.filter(isExposure), (frame) =>
    dialectOf(pipeline.name, frame).mode === 'PMOS' ? sequenceKey(frame) : frame.id,
  );
}

/** Bias, then flat and arc together, then the exposures: for each chip, mask and grism. */
export function maskChain(pipeline: Pipeline): Chain {
  const { recipes } = pipeline;
  return {
    name: pipeline.name,
    recipes: [...Object.values(recipes), ...FLUX_RECIPES],
    plan(frames, builder, tables) {
      const biases = groupBiases(frames).map((group) => {
        const label = [nightOf(group[0].facts), chipOf(group[0])];
        return { frames: group, step: builder.add({ recipe: recipes.bias, label, tag: 'BIAS', frames: group }) };
      });
      const { made, whyNone } = planCalibrations(pipeline, frames, biases, builder);

      const extractions: Extraction[] = [];
      for (const exposures of groupExposures(pipeline, frames)) {
        const [frame] = exposures;
        const [choice, bias] = [chooseArc(made, frame), chooseBias(biases, frame)];
        const calibration = made.find(({ step }) => step === choice?.step);
        if (!choice || !calibration || !bias) {
          for (const exposure of exposures) {
            const reason = whyNone(exposure);
            builder.lack(exposure, reason);
            builder.refuse(exposure, reason);
          }
          continue;
        }
        const { dialect } = calibration;
        const kinds = NEEDED.filter((kind) => kind !== 'curvature' || !dialect.long);
        const draft = {
          recipe: recipes.science,
          label: [stemOf(frame.name)],
          tag: pipeline.rawTag('science', dialect),
          frames: exposures,
          calibrations: [
            ...kinds.map((kind) => needing(calibrationTag(dialect, kind), choice)),
            needing('MASTER_BIAS', bias),
          ],
          parameters: pipeline.best,
          slits: slitIdsOf(frame),
          warnings: [...choice.warnings, ...bias.warnings],
        };
        const polarimetry = dialect.mode === 'PMOS' && recipes.polarimetry;
        if (polarimetry) builder.add(asPolarimetry(draft, polarimetry, tables));
        else extractions.push({ frame, step: builder.add(draft) });
      }
      planFluxes(extractions, builder, tables);
    },
  };
}
