import { interpolate } from '../../numeric/interpolate.js';
import { brightnessOf } from '../../spectro/extract/spectrum.js';
import { pixelWidths } from '../../spectro/flux/tables.js';
import { overlapShare, rangeOf, type ObservedSpectrum } from './observed-spectrum.js';

/** Orders differ by more than this in their dispersion at one wavelength. The slits of a mask do not. */
const SAME_DISPERSION = 0.05;
/** An object fainter than this share of the star is not its image in another order. */
const FAINTEST_ORDER = 0.02;

function grouped<T>(items: readonly T[], together: (first: T, other: T) => boolean): T[][] {
  const groups: T[][] = [];
  for (const item of items) {
    const group = groups.find(([first]) => together(first, item));
    if (group) group.push(item);
    else groups.push([item]);
  }
  return groups;
}

/** The chips of a mosaic come as frames of their own, with one time. */
const sameExposure = (a: ObservedSpectrum, b: ObservedSpectrum) =>
  a.frame === b.frame
    ? a.facts.mjd === b.facts.mjd
    : a.facts.mjd !== undefined &&
      a.facts.mjd === b.facts.mjd &&
      a.header.number('SLITID') !== b.header.number('SLITID');

function sameOrder({ spectrum: a }: ObservedSpectrum, { spectrum: b }: ObservedSpectrum): boolean {
  const shared = (Math.max(a.wave[0], b.wave[0]) + Math.min(rangeOf(a)[1], rangeOf(b)[1])) / 2;
  const [first, second] = [a, b].map(({ wave }) => interpolate(wave, pixelWidths(wave), shared));
  return overlapShare(rangeOf(a), rangeOf(b)) > 0 && Math.abs(first / second - 1) < SAME_DISPERSION;
}

/** For each spectral order, the star in each exposure: its brightest object. */
export function starsByOrder(spectra: readonly ObservedSpectrum[]): ObservedSpectrum[][] {
  const brightness = new Map(spectra.map((each) => [each, brightnessOf(each.spectrum)]));
  const of = (each: ObservedSpectrum) => brightness.get(each) ?? 0;
  const stars = grouped(spectra, sameExposure).flatMap((objects) => {
    const sorted = objects.toSorted((a, b) => of(b) - of(a));
    const orders = grouped(sorted, sameOrder).map(([brightest]) => brightest);
    return orders.filter((star, k) => k === 0 || of(star) > FAINTEST_ORDER * of(sorted[0]));
  });
  return grouped(stars, (a, b) => overlapShare(rangeOf(a.spectrum), rangeOf(b.spectrum)) > 0.5);
}
