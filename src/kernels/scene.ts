import { checkLength } from './checks.js';
import { inBands, runJob } from './job.js';
import { overColumns, overPixels } from './over-columns.js';

const BAND_PIXELS = 1 << 14;

/** A slit's pixels, column after column. At a true signal `m` a pixel's variance is `floor + shot * m`. */
export interface SlitPixels {
  columns: number;
  rows: number;
  s: Float32Array;
  data: Float32Array;
  floor: Float32Array;
  shot: Float32Array;
  responseVariance: Float32Array;
  mask: Uint16Array;
}

/** The pixels with the models of their sky and of their objects' light. */
export interface ModelledPixels {
  cut: SlitPixels;
  sky: Float32Array;
  light: Float32Array;
}

interface Grid extends Pick<SlitPixels, 'columns' | 'rows' | 's'> {
  sOrigin: Float64Array;
  sStep: Float64Array;
  u: Float32Array;
}

/** Sets `s` and `u`. `tilts` holds for each column its x, then the coefficients of x minus u in rising powers of s. */
export function layGrid({ columns, rows, sOrigin, sStep, s, u }: Grid, tilts: Float64Array): void {
  overColumns('layGrid', columns, { read: [sOrigin, sStep, tilts], write: [s, u] }, [rows, tilts.length / columns - 1]);
}

export interface Flattening {
  gain: number;
  /** On the same pixels. */
  flat?: { data: Float32Array; mask: Uint16Array };
  reach: number;
  /** The flags for a pixel beyond `reach` in s, one that is NaN, and one without a positive response. */
  flags: { outsideSlit: number; badPixel: number; lowResponse: number };
}

/** Divides the pixels and their noise by the flat, sets `shot`, flags what cannot be used and makes `floor` positive. */
export function flattenPixels(cut: SlitPixels, { gain, flat, reach, flags }: Flattening): void {
  const { s, data, floor, shot, responseVariance, mask } = cut;
  const arrays = { read: [s, flat?.data, flat?.mask], change: [data, floor, responseVariance, mask], write: [shot] };
  overPixels('flattenPixels', arrays, [1 / gain, reach, flags.outsideSlit, flags.badPixel, flags.lowResponse]);
}

/** `factor` times the variance that the models imply. */
export function modelVariance({ cut, sky, light }: ModelledPixels, into: Float32Array, factor = 1): void {
  overPixels('modelVariance', { read: [cut.floor, cut.shot, sky, light], write: [into] }, [factor]);
}

/** `factor` times the pixels less `skyShare` of the sky, with the models in place of those that have a `replaced` flag. */
export function cleanPixels(
  { cut, sky, light }: ModelledPixels,
  into: Float32Array,
  { replaced, skyShare, factor }: { replaced: number; skyShare: number; factor: number },
): void {
  overPixels('cleanPixels', { read: [cut.data, cut.mask, sky, light], write: [into] }, [replaced, skyShare, factor]);
}

/** The unflagged pixels whose squared excess over the models is at least `variances` times that of the sky and `lightShare` of the light. */
export function findBright({ cut, sky, light }: ModelledPixels, variances: number, lightShare: number): number[] {
  const arrays = [cut.data, cut.floor, cut.shot, cut.mask, sky, light];
  for (const values of arrays) checkLength('A plane', values, sky.length);
  const parts: number[][] = [];
  const bands = inBands(sky.length, BAND_PIXELS, (slot, start, end) => {
    const addresses = arrays.map((values) => slot.put(values.subarray(start, end)));
    const found = slot.reserve(4 * (end - start));
    return {
      args: [...addresses, found, start, end - start, variances, lightShare],
      collect: (count) => void parts.push(Array.from(slot.view(Int32Array, found, count))),
    };
  });
  runJob({ kernel: 'findBright', nanoseconds: 0, ...bands });
  return parts.flat();
}
