import type { RefusedPart } from '../recipes/recipe.js';
import { judge, type Judgement, type Reason } from '../spectro/verdict.js';

export interface SlitVerdict extends Judgement {
  slit: number;
  /** How many spectra it gave. */
  spectra: number;
}

const NO_OBJECT: Reason = { code: 'no-object', message: 'No object was found in this slit.' };

/**
 * A verdict for every slit of one exposure: those that gave spectra, those that were refused, by its own step or
 * in its calibration, and the rest of those that its header lists.
 */
export function slitVerdicts(
  listed: readonly number[],
  spectra: readonly (Judgement & { slit: number })[],
  refused: readonly RefusedPart[],
): SlitVerdict[] {
  // Where the mask was not matched, the slits on the detector have other numbers than those in the header.
  const matched = spectra.every(({ slit }) => listed.includes(slit));
  const ids = new Set([...(matched ? listed : []), ...[...spectra, ...refused].flatMap(({ slit }) => slit ?? [])]);
  return [...ids]
    .sort((a, b) => a - b)
    .map((slit) => {
      const own = spectra.filter((spectrum) => spectrum.slit === slit);
      const causes = refused.filter((part) => part.slit === slit).map(({ code, message }) => ({ code, message }));
      const judged = judge([...own.flatMap(({ reasons }) => reasons), ...causes]);
      if (own.length > 0) return { slit, spectra: own.length, ...judged };
      return { slit, spectra: 0, ...(causes.length > 0 ? { ...judged, verdict: 'refused' } : judge([NO_OBJECT])) };
    });
}
