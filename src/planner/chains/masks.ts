import { calibrationTag, type CalibrationKind, type Dialect, type Instrument } from '../../recipes/eso/dialect.js';
import { type Group, groupArcs, groupBiases, groupFlats, isExposure } from '../calibration-groups.js';
import {
  chooseArc,
  chooseBias,
  chooseFlat,
  type Master,
  missingArc,
  missingFlat,
  unfitting,
} from '../choose-calibration.js';
import { chipOf, dialectOf, slitIdsOf } from '../mask-setup.js';
import { nightOf } from '../night.js';
import type { PlannedInput } from '../plan.js';
import { type Chain, type PlanBuilder, stemOf } from '../plan-builder.js';
import type { UsableFrame } from '../sorted-frames.js';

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

function biasFor(biases: Master[], frame: UsableFrame) {
  const choice = chooseBias(biases, frame);
  const inputs: PlannedInput[] = choice
    ? [{ tag: 'MASTER_BIAS', step: choice.step, why: choice.why, optional: true }]
    : [];
  return { inputs, warnings: choice?.warnings ?? unfitting('bias', biases, frame) };
}

function planCalibrations(pipeline: Pipeline, frames: readonly UsableFrame[], biases: Master[], builder: PlanBuilder) {
  // Flats have no step of their own: they go into the calibration with each arc.
  const flats = groupFlats(frames).map((group, index) => ({ frames: group, step: `${index}` }));
  const made: Calibration[] = [];
  const flatless: Master[] = [];
  for (const arcs of groupArcs(frames)) {
    const [arc] = arcs;
    const flat = chooseFlat(flats, arc);
    if (!flat) {
      flatless.push({ frames: arcs, step: '' });
      continue;
    }
    const dialect = dialectOf(pipeline.name, arc);
    const step = builder.add({
      recipe: pipeline.recipes.calibration,
      label: [stemOf(arc.name)],
      tag: pipeline.rawTag('arc', dialect),
      frames: arcs,
      companions: { tag: pipeline.rawTag('flat', dialect), frames: flats[Number(flat.step)].frames },
      calibrations: biasFor(biases, arc).inputs,
      warnings: flat.warnings,
    });
    made.push({ frames: arcs, step, dialect });
  }
  const whyNone = (frame: UsableFrame) =>
    chooseArc(flatless, frame) ? missingFlat(flats, frame) : missingArc([...made, ...flatless], frame);
  return { made, whyNone };
}

/** Each exposure is reduced alone, except that a polarimeter's turns of the plate make one measurement. */
function groupExposures(pipeline: Pipeline, frames: readonly UsableFrame[]): Group[] {
  const groups = new Map<string, Group>();
  for (const frame of frames.filter(isExposure)) {
    const { facts, summary, id } = frame;
    const sequence = [summary.header['ESO TPL START'], nightOf(facts), facts.target, facts.window, facts.disperser];
    const key = dialectOf(pipeline.name, frame).mode === 'PMOS' ? JSON.stringify(sequence) : id;
    groups.set(key, [...(groups.get(key) ?? []), frame]);
  }
  return [...groups.values()];
}

/** Bias, then flat and arc together, then the exposures: for each chip, mask and grism. */
export function maskChain(pipeline: Pipeline): Chain {
  const { recipes } = pipeline;
  return {
    name: pipeline.name,
    recipes: Object.values(recipes),
    plan(frames, builder) {
      const biases = groupBiases(frames).map((group) => {
        const label = [nightOf(group[0].facts), chipOf(group[0])];
        return { frames: group, step: builder.add({ recipe: recipes.bias, label, tag: 'BIAS', frames: group }) };
      });
      const { made, whyNone } = planCalibrations(pipeline, frames, biases, builder);

      for (const exposures of groupExposures(pipeline, frames)) {
        const [frame] = exposures;
        const choice = chooseArc(made, frame);
        const calibration = made.find(({ step }) => step === choice?.step);
        if (!choice || !calibration) {
          for (const exposure of exposures) builder.refuse(exposure, whyNone(exposure));
          continue;
        }
        const { dialect, step } = calibration;
        const bias = biasFor(biases, frame);
        const tables = NEEDED.filter((kind) => kind !== 'curvature' || !dialect.long).map((kind) => ({
          tag: calibrationTag(dialect, kind),
          step,
          why: choice.why,
          optional: false,
        }));
        builder.add({
          recipe: (dialect.mode === 'PMOS' && recipes.polarimetry) || recipes.science,
          label: [stemOf(frame.name)],
          tag: pipeline.rawTag('science', dialect),
          frames: exposures,
          calibrations: [...tables, ...bias.inputs],
          parameters: pipeline.best,
          slits: slitIdsOf(frame),
          warnings: [...choice.warnings, ...bias.warnings],
        });
      }
    },
  };
}
