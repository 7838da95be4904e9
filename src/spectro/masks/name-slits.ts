import { evaluatePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { quantile } from '../../numeric/statistics.js';
import type { RefusedSlit } from '../extract/extract-frame.js';
import { parallelThrough } from '../slits/find-slits.js';
import { middleColumn, slitCentreAt, slitLengthAt } from '../slits/slit.js';
import type { Reason } from '../verdict.js';
import { centreOf, type MaskDescription, type MaskSlit } from './description.js';
import { cutAt, lightAlong, type FlatCuts } from './flat-light.js';
import { shiftCurve } from './line-curve.js';
import { anchorOf, type Located, type LocatedSpectrum } from './locate-spectra.js';
import { matchMask, type MaskMatch } from './match-mask.js';

export interface NamedSpectra {
  spectra: LocatedSpectrum[];
  /** Reference holes and unlisted spectra, which are not reduced but take up room. */
  others: LocatedSpectrum[];
  refused: RefusedSlit[];
  identified: boolean;
  warnings: Reason[];
}

const MIN_ROWS = 5;

/** Counts from 1 with rising y, or from -1 downwards where a positive number would pass for an ID of the mask. */
function numberFromFlat({ spectra, unexplained }: Located, sign: 1 | -1, warnings: Reason[]): NamedSpectra {
  const rowOf = ({ slit }: Pick<LocatedSpectrum, 'slit'>): number => slitCentreAt(slit, middleColumn(slit));
  const isKnown = ({ slit }: Pick<LocatedSpectrum, 'slit'>): boolean => {
    const x = middleColumn(slit);
    return spectra.some(
      (one) =>
        x >= one.slit.start &&
        x < one.slit.end &&
        Math.abs(slitCentreAt(one.slit, x) - slitCentreAt(slit, x)) < slitLengthAt(one.slit, x) / 2,
    );
  };
  const lost = unexplained.filter((strip) => !isKnown(strip));
  const order = [...spectra, ...lost].sort((a, b) => rowOf(a) - rowOf(b));
  const idOf = (one: (typeof order)[number]): number => sign * (order.indexOf(one) + 1);
  return {
    spectra: spectra.map((one) => ({ ...one, slit: { ...one.slit, id: idOf(one) } })),
    others: [],
    refused: lost.map((strip) => ({
      slit: idOf(strip),
      code: 'lines-not-identified',
      message: `The strip at row ${Math.round(rowOf(strip))} does not show the arc lines of the other slits.`,
    })),
    identified: false,
    warnings,
  };
}

/** The spectrum of a slit that was not paired: part of a longer one, or else a copy of its nearest neighbour's. */
function inferSpectrum(
  mask: MaskSlit,
  match: MaskMatch,
  seen: readonly LocatedSpectrum[],
  height: number,
): { spectrum: LocatedSpectrum; host?: LocatedSpectrum } | undefined {
  const { x, y, error } = match.project(centreOf(mask));
  const ends = [mask.lower, mask.upper].map((end) => match.project(end).y);
  let [low, high] = [Math.max(-0.5, Math.min(...ends)), Math.min(height - 0.5, Math.max(...ends))];
  if (high - low < MIN_ROWS) return undefined;
  const host = seen.find((one, k) => {
    const [lower, upper] = [one.slit.lower, one.slit.upper].map((edge) => evaluatePolynomial(edge, x));
    const shared = Math.min(high, upper) - Math.max(low, lower);
    return (
      !match.slits[k] &&
      shared > 0.7 * Math.min(high - low, upper - lower) &&
      Math.abs(anchorOf(one).x - x) < 5 + 3 * error + 0.1 * (upper - lower)
    );
  });
  const distance = (one: LocatedSpectrum): number => Math.hypot(0.3 * (anchorOf(one).x - x), anchorOf(one).y - y);
  const model = host ?? seen.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  const from = anchorOf(model).x;
  const shift = host ? 0 : x - from;
  if (host) {
    // The host's own ends are better known than the mask's, wherever they are this slit's too.
    const [lower, upper] = [host.slit.lower, host.slit.upper].map((edge) => evaluatePolynomial(edge, x));
    [low, high] = [lower > low - MIN_ROWS ? lower : low, upper < high + MIN_ROWS ? upper : high];
  }
  const guide: Polynomial = { ...model.slit.lower, centre: model.slit.lower.centre + shift };
  const spectrum: LocatedSpectrum = {
    slit: { ...model.slit, id: mask.id, lower: parallelThrough(guide, x, low), upper: parallelThrough(guide, x, high) },
    clipped: low < 0 ? 'lower' : high > height - 1 ? 'upper' : undefined,
    curve: shiftCurve(model.curve, shift),
    core: [model.core[0] + shift, model.core[1] + shift],
    mask,
    predictionError: host ? undefined : error,
    warnings: [],
  };
  return { spectrum, host };
}

function peakLight(cuts: FlatCuts, { slit, core }: LocatedSpectrum): number {
  return quantile(lightAlong(cuts, slit).slice(cutAt(cuts, core[0]), cutAt(cuts, core[1]) + 1), 0.6);
}

function nameFromMask(
  seen: readonly LocatedSpectrum[],
  description: MaskDescription,
  match: MaskMatch,
  cuts: FlatCuts,
): NamedSpectra {
  const named: LocatedSpectrum[] = [];
  const refused: RefusedSlit[] = [];
  const unlisted = new Set(seen.filter((_, k) => !match.slits[k]));
  const dark = Math.max(
    5 * cuts.noise,
    0.02 *
      quantile(
        seen.map((one) => peakLight(cuts, one)),
        0.5,
      ),
  );
  for (const mask of description.slits) {
    const paired = match.slits.indexOf(mask);
    if (paired >= 0) {
      named.push({ ...seen[paired], slit: { ...seen[paired].slit, id: mask.id }, mask });
      continue;
    }
    const inferred = inferSpectrum(mask, match, seen, cuts.height);
    if (!inferred) continue;
    if (inferred.host) unlisted.delete(inferred.host);
    if (inferred.host || peakLight(cuts, inferred.spectrum) > dark) named.push(inferred.spectrum);
    else if (!mask.reference)
      refused.push({
        slit: mask.id,
        code: 'slit-dark',
        message: `Slit ${mask.id} shows no light on the flat or the arc. It may be closed or vignetted.`,
      });
  }
  // The end of a slit that belongs to the other chip is no surprise.
  const rows = [...unlisted]
    .filter(({ clipped }) => !clipped)
    .map((one) => Math.round(anchorOf(one).y))
    .join(', ');
  const message = `The mask has no slit for the spectra at rows ${rows}, which were left out.`;
  return {
    spectra: named.filter(({ mask }) => !mask?.reference),
    others: [...named.filter(({ mask }) => mask?.reference), ...unlisted],
    refused,
    identified: true,
    warnings: rows ? [{ code: 'unlisted-spectra', message }] : [],
  };
}

/** Gives each spectrum the ID of its slit, and adds the slits that only the mask knows of. */
export function nameSlits(
  located: Located,
  cuts: FlatCuts,
  description?: MaskDescription,
  identify = true,
): NamedSpectra {
  if (!description || !identify) return numberFromFlat(located, description ? -1 : 1, []);
  const seen = located.spectra.map((one) => {
    const anchor = anchorOf(one);
    return { ...anchor, length: slitLengthAt(one.slit, anchor.x), clipped: one.clipped };
  });
  const outcome = matchMask(seen, description, cuts.height);
  if (outcome.match) return nameFromMask(located.spectra, description, outcome.match, cuts);
  // Polarimetry cannot do without knowing the beams, and its masks are mostly symmetric.
  if (outcome.asDesigned && description.mode === 'PMOS') {
    const named = nameFromMask(located.spectra, description, outcome.asDesigned, cuts);
    const message =
      'The mask looks the same upside down, so its slits and beams were named as the design of the instrument says.';
    return { ...named, warnings: [...named.warnings, { code: 'mask-orientation-assumed', message }] };
  }
  const cause =
    outcome.failure === 'ambiguous' ? 'fit the mask in more than one way' : 'do not fit the mask in the header';
  const message = `The ${seen.length} slits on the detector ${cause}, so they are numbered -1, -2, ... with rising row.`;
  return numberFromFlat(located, -1, [{ code: 'slits-not-identified', message }]);
}
