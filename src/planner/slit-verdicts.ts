import type { RefusedPart } from '../recipes/recipe.js';
import { judge, type Judgement, type Reason } from '../spectro/verdict.js';

export interface SlitVerdict extends Judgement {
  slit: number;
  /** How many spectra it gave. */
  spectra: number;
}

export interface SlitFindings {
  /** The slits that the header lists, and those that were searched for objects. */
  listed: readonly number[];
  searched: readonly number[];
  spectra: readonly (Judgement & { slit: number })[];
  /** By the exposure's own step, or in its calibration. */
  refused: readonly RefusedPart[];
}

const NO_OBJECT: Reason = { code: 'no-object', message: 'No object was found in this slit.' };
const OFF_DETECTOR: Reason = {
  code: 'slit-off-detector',
  message: 'The header lists this slit, but its spectrum does not fall on the detector.',
};

/** A verdict for every slit of one exposure, by rising ID. */
export function slitVerdicts({ listed, searched, spectra, refused }: SlitFindings): SlitVerdict[] {
  const seen = [...searched, ...spectra.map(({ slit }) => slit)];
  // Where the mask was not matched, the slits on the detector have other numbers than those in the header.
  const matched = seen.every((slit) => listed.includes(slit));
  const ids = new Set([...(matched ? listed : []), ...seen, ...refused.flatMap(({ slit }) => slit ?? [])]);
  return [...ids]
    .sort((a, b) => a - b)
    .map((slit): SlitVerdict => {
      const own = spectra.filter((spectrum) => spectrum.slit === slit);
      const causes = refused.filter((part) => part.slit === slit).map(({ code, message }) => ({ code, message }));
      const judged = judge([...own.flatMap(({ reasons }) => reasons), ...causes]);
      if (own.length > 0) return { slit, spectra: own.length, ...judged };
      if (causes.length === 0 && seen.includes(slit)) return { slit, spectra: 0, ...judge([NO_OBJECT]) };
      return { slit, spectra: 0, verdict: 'refused', reasons: causes.length > 0 ? judged.reasons : [OFF_DETECTOR] };
    });
}
