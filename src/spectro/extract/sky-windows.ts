import { median } from '../../numeric/statistics.js';
import { countFlagged } from '../detector/mask.js';
import type { Cutout } from '../slits/cutout.js';
import { rowAt } from '../slits/slit-grid.js';
import { APERTURE_REACH } from './fixed-aperture.js';
import { middleOf, type Source } from './source.js';

/** From the lower value to the higher. */
export type Span = readonly [number, number];

/** Rows `first` to `end - 1` of a slit: neighbouring objects, and the sky that is fitted for them. */
export interface SkyWindow {
  first: number;
  end: number;
  sources: Source[];
}

/** The least and greatest distance from a trace, in FWHM, at which the sky starts. */
const CORE = 1.3;
const HALO = 7;

/** How many FWHM from its trace a source's wings matter. They fall about as the fourth power, and scatter far. */
function haloReach(source: Source): number {
  const snrPerColumn = source.significance / Math.sqrt(source.centre.length);
  return Math.min(HALO, Math.max(CORE, 0.9 * snrPerColumn ** 0.3));
}

/** Marks the pixels within `reach` FWHM of a trace, and returns how many usable ones that adds. */
function exclude(cut: Cutout, trace: Float64Array, fwhm: Float64Array, reach: number, excluded: Uint8Array): number {
  const { columns, rows, mask } = cut;
  let taken = 0;
  for (let column = 0; column < columns; column++) {
    const centre = rowAt(cut, column, trace[column]);
    const radius = reach * fwhm[column];
    const last = column * rows + Math.min(rows - 1, Math.floor(centre + radius));
    for (let i = column * rows + Math.max(0, Math.ceil(centre - radius)); i <= last; i++) {
      if ((mask[i] | excluded[i]) === 0) taken++;
      excluded[i] = 1;
    }
  }
  return taken;
}

/** Marks the pixels that the objects keep from the sky fit, leaving some sky even on a crowded slit. */
export function objectPixels(cut: Cutout, sources: readonly Source[]): Uint8Array {
  const { mask } = cut;
  const usable = mask.length - countFlagged(mask);
  const excluded = new Uint8Array(mask.length);
  for (const shrink of [1, 0.7, 0.5, 0.35, 0.2, 0]) {
    excluded.fill(0);
    let taken = 0;
    for (const source of sources) {
      const seeingReach = shrink > 0 ? Math.max(CORE, shrink * haloReach(source)) : 0.7;
      const reach = source.aperture ? APERTURE_REACH * (1 + 1 / source.aperture) : seeingReach;
      taken += exclude(cut, source.centre, source.fwhm, reach, excluded);
    }
    if (usable - taken > (shrink > 0.2 ? 0.45 : 0.2) * usable) break;
  }
  return excluded;
}

/** The pixels that stay out of the sky fit: those outside the user's `spans`, or else those of the objects. */
export function notSky(cut: Cutout, sources: readonly Source[], spans?: readonly Span[]): Uint8Array {
  if (!spans) return objectPixels(cut, sources);
  const excluded = new Uint8Array(cut.s.length).fill(1);
  for (const [low, high] of spans)
    for (let i = 0; i < excluded.length; i++) if (cut.s[i] >= low && cut.s[i] <= high) excluded[i] = 0;
  return excluded;
}

/**
 * Groups the sources whose light overlaps, and gives each group enough sky on both sides that its error
 * costs about 2% in S/N, but no more: the nearest sky is the most like that under the object.
 */
export function skyWindows(cut: Cutout, sources: readonly Source[]): SkyWindow[] {
  const groups: { low: number; high: number; sky: number; sources: Source[] }[] = [];
  for (const source of sources.toSorted((a, b) => middleOf(a.centre) - middleOf(b.centre))) {
    const fwhm = median(source.fwhm);
    const rows = source.centre.map((s, column) => rowAt(cut, column, s));
    const reach = Math.max(3, haloReach(source)) * fwhm;
    const [low, high] = [rows.reduce((a, b) => Math.min(a, b)) - reach, rows.reduce((a, b) => Math.max(a, b)) + reach];
    const sky = Math.max(50, 16 * fwhm);
    const last = groups.at(-1);
    if (last && (low < last.high || cut.rows < 4 * sky))
      Object.assign(last, { high: Math.max(high, last.high), sources: [...last.sources, source] });
    else groups.push({ low, high, sky, sources: [source] });
  }
  return groups.map(({ low, high, sky, sources: members }) =>
    cut.rows < 4 * sky
      ? { first: 0, end: cut.rows, sources: members }
      : { first: Math.max(0, Math.floor(low - sky)), end: Math.min(cut.rows, Math.ceil(high + sky)), sources: members },
  );
}
