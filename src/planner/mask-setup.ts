import { numberOf, textOf } from '../instruments/header-values.js';
import { readMask } from '../instruments/masks/index.js';
import { type Dialect, FORS_MODES, type Instrument, VIMOS } from '../recipes/eso/dialect.js';
import type { MaskDescription } from '../spectro/masks/description.js';
import { Refusal } from '../spectro/verdict.js';
import type { UsableFrame } from './sorted-frames.js';

/** A damaged list of slits must not stop the night. The recipe that reads it says what is wrong. */
function maskOf({ summary }: UsableFrame): MaskDescription | undefined {
  try {
    return readMask(summary.header);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** Which of ESO's tags a frame and its calibrations get. */
export function dialectOf(instrument: Instrument, frame: UsableFrame): Dialect {
  if (instrument === 'vimos') return VIMOS;
  const mode = FORS_MODES.find((name) => name === textOf(frame.summary.header, 'ESO INS MODE')) ?? 'MXU';
  return { instrument, mode, long: mode === 'LSS' || maskOf(frame)?.longSlit === true };
}

/** The slits that should each give a verdict, where the header lists several. */
export function slitIdsOf(frame: UsableFrame): number[] | undefined {
  const mask = maskOf(frame);
  if (!mask || mask.longSlit || mask.mode === 'PMOS') return undefined;
  return mask.slits.flatMap(({ id, reference }) => (reference ? [] : id));
}

/** Such as "Q3" or "CCID20-14-5-6". */
export function chipOf({ summary: { header } }: UsableFrame): string | undefined {
  const quadrant = numberOf(header, 'ESO OCS CON QUAD');
  return quadrant ? `Q${quadrant}` : textOf(header, 'ESO DET CHIP1 ID');
}
