import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { clamp, quantile } from '../../numeric/statistics.js';
import { slitLength, type Slit } from '../slits/slit.js';
import type { MaskSlit } from './description.js';
import { cutAt, dimmestBetween, lightAlong, litSpan, type FlatCuts } from './flat-light.js';
import { columnOf, wavelengthsAt } from './line-curve.js';
import { anchorOf, type LocatedSpectrum } from './locate-spectra.js';

/** Numbers intervals from 0 so that none in a group overlap, with as few groups as can be. */
export function multiplexGroups(intervals: readonly (readonly [number, number])[]): number[] {
  const tops: number[] = [];
  const groups = new Array<number>(intervals.length);
  for (const k of [...intervals.keys()].sort((a, b) => intervals[a][0] - intervals[b][0])) {
    const free = tops.findIndex((top) => top <= intervals[k][0]);
    groups[k] = free < 0 ? tops.length : free;
    tops[groups[k]] = intervals[k][1];
  }
  return groups;
}

/** The most spectra of a mask that share a row; 1 without multiplexing. Slits that overlap by under 5% only touch. */
export function multiplexOf(slits: readonly MaskSlit[]): number {
  const intervals = slits
    .filter(({ reference }) => !reference)
    .map(({ lower, upper }) => [lower.y + 0.025 * (upper.y - lower.y), upper.y - 0.025 * (upper.y - lower.y)] as const);
  return Math.max(0, ...multiplexGroups(intervals).map((group) => group + 1));
}

function sharesRows(a: Slit, b: Slit, x: number): boolean {
  const top = Math.min(evaluatePolynomial(a.upper, x), evaluatePolynomial(b.upper, x));
  const bottom = Math.max(evaluatePolynomial(a.lower, x), evaluatePolynomial(b.lower, x));
  return top - bottom > Math.max(3, 0.1 * Math.min(slitLength(a), slitLength(b)));
}

/** The columns in which a spectrum has light, a believable wavelength, and one within `range`. */
function ownSpan({ slit, curve, core }: LocatedSpectrum, cuts: FlatCuts, range?: readonly [number, number]): Slit {
  const [start, end] = litSpan(cuts, lightAlong(cuts, slit), core);
  const wavelengths = wavelengthsAt(curve, start, end - 1).map((w) => (range ? clamp(w, range[0], range[1]) : w));
  const [first, last] = wavelengths.map((w) => columnOf(curve, w)).sort((a, b) => a - b);
  return { ...slit, start: Math.max(start, Math.floor(first)), end: Math.min(end, Math.ceil(last) + 1) };
}

/** Gives each spectrum its columns. Two that share rows part where the flat is dimmest between their lines. */
export function shareColumns(
  spectra: readonly LocatedSpectrum[],
  cuts: FlatCuts,
  range?: readonly [number, number],
): LocatedSpectrum[] {
  const spanned = spectra.map((one) => ({ ...one, slit: ownSpan(one, cuts, range), warnings: [...one.warnings] }));
  const byColumn = spanned.toSorted((a, b) => anchorOf(a).x - anchorOf(b).x);
  byColumn.forEach((left, k) => {
    for (const right of byColumn.slice(k + 1)) {
      const [from, to] = [anchorOf(left).x, anchorOf(right).x];
      const [low, high] = [right.slit.start, left.slit.end];
      if (high <= low || !sharesRows(left.slit, right.slit, (from + to) / 2)) continue;
      const light = lightAlong(cuts, left.slit);
      const [after, before] = [Math.max(low, left.core[1]), Math.min(high, right.core[0])];
      const [x, level] = after < before ? dimmestBetween(cuts, light, after, before) : [(from + to) / 2, Infinity];
      // Spectra that lie nearly on top of each other have no columns of their own to keep.
      if (to - from > 0.3 * (left.core[1] - left.core[0])) {
        // Where the lines of the two mingle, neither can be trusted.
        left.slit.end = Math.min(high, Math.round(after < before ? x : Math.max(from, before - 5)));
        right.slit.start = Math.max(low, Math.round(after < before ? x : Math.min(to, after + 5)));
      }
      if (level < 0.2 * quantile(light.slice(cutAt(cuts, left.core[0]), cutAt(cuts, left.core[1]) + 1), 1)) continue;
      const message = `The spectra of slits ${left.slit.id} and ${right.slit.id} overlap near column ${Math.round(x)}, where each may hold light of the other.`;
      for (const one of [left, right]) one.warnings.push({ code: 'overlapping-spectra', message });
    }
  });
  return spanned;
}
