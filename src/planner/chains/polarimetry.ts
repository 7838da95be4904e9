import { textOf } from '../../instruments/header-values.js';
import { nightOf } from '../night.js';
import type { PlannedInput } from '../plan.js';
import type { StepDraft } from '../plan-builder.js';
import type { ReadFrame, UsableFrame } from '../sorted-frames.js';

/** Exposures with equal keys are the turns of the plate that make one measurement. */
export function sequenceKey({ facts, summary: { header } }: UsableFrame): string {
  const plate = ['RETA2 ROT', 'RETA2 POSANG'].some((name) => textOf(header, `ESO INS ${name}`) !== undefined);
  const cards = ['ESO TPL START', 'ESO DET CHIP1 ID'].map((keyword) => textOf(header, keyword));
  return JSON.stringify([...cards, plate, nightOf(facts), facts.target, facts.window, facts.disperser]);
}

/** The last file among the night's that says it is a table of this category. */
function tableInput(tables: readonly ReadFrame[], tag: string): PlannedInput[] {
  const table = tables.findLast(({ summary }) => textOf(summary.header, 'ESO PRO CATG') === tag);
  return table ? [{ tag, frame: table.id }] : [];
}

/** Turns the draft of an ordinary science step into that of a polarimetric sequence. */
export function asPolarimetry(draft: StepDraft, recipe: string, tables: readonly ReadFrame[]): StepDraft {
  const standard = draft.frames[0].kind === 'standard';
  const wanted = ['RETARDER_WAVEPLATE_CHROMATISM', ...(standard ? ['STD_PMOS_TABLE'] : [])];
  return {
    ...draft,
    recipe,
    tag: standard ? 'STANDARD_PMOS' : 'SCIENCE_PMOS',
    calibrations: [...(draft.calibrations ?? []), ...wanted.flatMap((tag) => tableInput(tables, tag))],
    // The recipe's defaults are already our best methods.
    parameters: undefined,
  };
}
