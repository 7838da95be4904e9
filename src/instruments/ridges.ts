import { BAND_LINES, cutThroughBand } from '../kernels/index.js';
import type { Image } from '../numeric/image.js';
import { MAD_TO_SIGMA, median } from '../numeric/statistics.js';

/** The bright streaks that cuts along one axis cross: spectral lines on one axis, the traces of sources on the other. */
export interface Ridges {
  count: number;
  /** Of the tallest above its surroundings, in adu. */
  height: number;
  /** The largest share of the light at a ridge that belongs to the ridge. Fringes and a slit's flaws have little. */
  contrast: number;
  /** Where the tallest ones lie, in pixels, tallest first. */
  places: number[];
  /** The number of straight dark streaks, such as the Sun's lines in twilight. */
  troughs: number;
}

interface Peak {
  place: number;
  height: number;
  contrast: number;
}

const BANDS = 14;
/** A ridge runs through at least this many neighbouring bands, which a star's image and a cosmic ray do not. */
const SHORTEST_RIDGE = 4;
export const PLACES_KEPT = 10;
const REACH = 24;
const SIGMAS = 5;
const LEAST_CONTRAST = 0.1;
/** The share at each end of a cut that is left out, because overscan and the chip's rim lie there. */
const RIM = 0.04;

const middle = (a: number, b: number, c: number) => Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));

/** The mean of three medians of nine lines, spread over one band. It drops whatever runs along the cut. */
function bandCut({ width, height, data }: Image, axis: 'x' | 'y', band: number): Float32Array {
  const [length, lines, along, across] = axis === 'x' ? [width, height, 1, width] : [height, width, width, 1];
  const spacing = Math.max(1, Math.min(5, Math.floor((0.8 * lines) / BANDS / BAND_LINES)));
  const centre = Math.round(lines * (0.08 + (0.84 * band) / (BANDS - 1)));
  const first = Math.max(0, Math.min(lines - BAND_LINES * spacing, centre - 13 * spacing));
  return cutThroughBand(data, { first: first * across, length, along, apart: spacing * across });
}

/** Without single hot or dead columns, and smoothed over five pixels. */
function smoothed(cut: Float32Array): Float32Array {
  const [cleaned, result] = [cut.slice(), cut.slice()];
  for (let i = 1; i < cut.length - 1; i++) cleaned[i] = middle(cut[i - 1], cut[i], cut[i + 1]);
  for (let i = 2; i < cut.length - 2; i++) {
    result[i] = (cleaned[i - 2] + cleaned[i + 2] + 2 * (cleaned[i - 1] + cleaned[i + 1]) + 3 * cleaned[i]) / 9;
  }
  return result;
}

function scatterOf(cut: Float32Array): number {
  const stride = Math.ceil(cut.length / 200);
  const steps = new Float64Array(Math.ceil((cut.length - 4) / stride));
  for (let k = 0, i = 2; k < steps.length; k++, i += stride) steps[k] = Math.abs(2 * cut[i] - cut[i - 2] - cut[i + 2]);
  return (MAD_TO_SIGMA * median(steps)) / Math.sqrt(6);
}

/** How far the cut falls on one side before it rises above the start. `sign` is -1 to turn the cut over. */
function fall(cut: Float32Array, peak: number, direction: number, sign: number): number {
  let deepest = 0;
  for (let k = 1, i = peak + direction; k <= REACH && i >= 0 && i < cut.length; k++, i += direction) {
    const depth = sign * (cut[peak] - cut[i]);
    if (depth < 0) break;
    if (depth > deepest) deepest = depth;
  }
  return deepest;
}

function peaksOf(cut: Float32Array, least: number, unlit: number, sign: number): Peak[] {
  const peaks: Peak[] = [];
  const rim = Math.ceil(RIM * cut.length);
  for (let i = rim; i < cut.length - rim; i++) {
    if (!(sign * (cut[i] - cut[i - 1]) > 0 && sign * (cut[i] - cut[i + 1]) >= 0)) continue;
    const before = fall(cut, i, -1, sign);
    if (!(before > least)) continue;
    const height = Math.min(before, fall(cut, i, 1, sign));
    const contrast = height / Math.max(height, cut[i] - unlit + (sign < 0 ? height : 0));
    if (height > least && contrast > LEAST_CONTRAST) peaks.push({ place: i, height, contrast });
  }
  return peaks;
}

/** Follows peaks from band to band, and keeps the long chains. */
function chained(bands: Peak[][], drift: number): Peak[][] {
  const chains: Peak[][] = [];
  let open: Peak[][] = [];
  for (const peaks of bands) {
    const waiting = open;
    open = peaks.map((peak) => {
      const index = waiting.findIndex((chain) => Math.abs(chain[chain.length - 1].place - peak.place) <= drift);
      const chain = index < 0 ? [] : waiting.splice(index, 1)[0];
      if (chain.push(peak) === SHORTEST_RIDGE) chains.push(chain);
      return chain;
    });
  }
  return chains;
}

function typicalOf(chain: Peak[]): Peak {
  const typical = (key: keyof Peak) => median(chain.map((peak) => peak[key]));
  return { place: typical('place'), height: typical('height'), contrast: typical('contrast') };
}

/** A line of the spectrum runs along the slit without the turns of a fringe. */
function isStraight(chain: Peak[]): boolean {
  const turns = chain.slice(2).map(({ place }, i) => Math.abs(place - 2 * chain[i + 1].place + chain[i].place));
  return chain.length >= BANDS / 2 && turns.every((turn) => turn <= 2);
}

/** `unlit` is the level without light, and `noise` the scatter of a pixel. Needs 27 lines across the axis. */
export function findRidges(image: Image, axis: 'x' | 'y', levels: { unlit: number; noise: number }): Ridges {
  const cuts = Array.from({ length: BANDS }, (_, band) => {
    const cut = bandCut(image, axis, band);
    // Among crowded lines the scatter of the cut is that of the lines.
    const scatter = Math.min(scatterOf(cut), levels.noise);
    return { cut: smoothed(cut), least: Math.max(SIGMAS * scatter, 0.5 * levels.noise) };
  });
  const drift = 3 + (axis === 'x' ? image.height : image.width) / BANDS / 25;
  const [ridges, troughs] = [1, -1].map((sign) =>
    chained(
      cuts.map(({ cut, least }) => peaksOf(cut, least, levels.unlit, sign)),
      drift,
    ),
  );
  const tallest = ridges
    .map(typicalOf)
    .sort((a, b) => b.height - a.height)
    .slice(0, PLACES_KEPT);
  return {
    count: ridges.length,
    height: tallest[0]?.height ?? 0,
    contrast: Math.max(0, ...tallest.slice(0, 3).map(({ contrast }) => contrast)),
    places: tallest.map(({ place }) => place),
    troughs: troughs.filter(isStraight).length,
  };
}
