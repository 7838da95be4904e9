import { addPolynomials, polynomialOf } from '../../numeric/polynomial.js';
import { argMax, median, quantile, robustSigma, runningMedian } from '../../numeric/statistics.js';
import type { Frame, Master } from '../detector/frame.js';
import { Flag, isBad } from '../detector/mask.js';
import { HIGHEST_RESPONSE, LOWEST_RESPONSE } from '../flat/response-limits.js';
import type { Cutout } from '../slits/cutout.js';
import { type Slit, slitLength } from '../slits/slit.js';
import { extractOrder } from './extract-order.js';
import { cutOrder, orderStrips, paintStrip, subtractScatteredLight } from './order-strip.js';
import { smoothColumns } from './smooth-columns.js';

/** What a continuum lamp tells of an echelle. The image is the pixels' response, which is 1 where there is no light. */
export interface EchelleFlat extends Master {
  /** In order of y. The ids rise by one for each order, found or not. */
  slits: Slit[];
  /** For each slit and each of its columns, the lamp's smooth spectrum in adu. */
  blazes: Float64Array[];
  /** For each pixel, its share of the light in its order's column. */
  profile: Float32Array;
  /** A slit is evenly lit over a length that can show the sky beside a star. */
  feed: 'fibre' | 'slit';
}

/** Pixels with less than this share of their column's brightest keep a response of 1. */
const LIT_SHARE = 0.1;
const SHORTEST_SLIT = 10;
/** Of a slit's profile, the width near its top over that near its foot. A round fibre's is 0.55. */
const SQUARE = 0.68;
/** The response that a pixel is taken to have at least until the flat shows it, as a standard deviation. */
const LEAST_SPREAD = 0.003;
const OUTLIER_SIGMA = 5;

const peakOf = (profile: Float32Array, rows: number, column: number): number =>
  profile.subarray(column * rows, (column + 1) * rows).reduce((most, share) => Math.max(most, share), 0);

/** The width of the profile at a share of its peak, averaged over the columns about `middle`. */
function widthAt({ rows, columns }: Cutout, profile: Float32Array, middle: number, share: number): number {
  const [from, to] = [Math.max(0, middle - 100), Math.min(columns, middle + 100)];
  let count = 0;
  for (let column = from; column < to; column++) {
    const level = share * peakOf(profile, rows, column);
    for (let i = column * rows; i < (column + 1) * rows; i++) if (profile[i] > level) count++;
  }
  return count / (to - from);
}

/** The flat over its smooth model, drawn towards 1 as far as its noise exceeds the spread of the pixels. */
function responseOf(cut: Cutout, profile: Float32Array, blaze: Float64Array) {
  const { columns, rows, data, floor, shot } = cut;
  const [ratio, noise] = [0, 1].map(() => new Float32Array(data.length).fill(NaN));
  const mask = new Uint16Array(data.length);
  for (let column = 0; column < columns; column++) {
    const least = LIT_SHARE * peakOf(profile, rows, column);
    for (let i = column * rows; i < (column + 1) * rows; i++) {
      const model = blaze[column] * profile[i];
      if (!(profile[i] > least && model > 0) || isBad(cut.mask[i] & ~Flag.cosmicRay)) continue;
      ratio[i] = data[i] / model;
      noise[i] = (floor[i] + shot[i] * model) / (model * model);
    }
  }
  const quiet = quantile(noise, 0.3);
  const best = (values: Float32Array): Float32Array => values.filter((_, i) => noise[i] <= quiet);
  const spread = Math.max(LEAST_SPREAD ** 2, robustSigma(best(ratio)) ** 2 - median(best(noise)) || 0);
  const variance = new Float32Array(data.length).fill(spread);
  const response = ratio.map((value, i) => {
    if (Number.isNaN(value)) return 1;
    const standsOut = (value - 1) ** 2 > OUTLIER_SIGMA ** 2 * (noise[i] + spread);
    const trust = standsOut ? 1 : spread / (spread + noise[i]);
    variance[i] = trust * noise[i];
    if (standsOut && (value < LOWEST_RESPONSE || value > HIGHEST_RESPONSE)) {
      mask[i] = Flag.lowResponse;
      return 1;
    }
    return 1 + trust * (value - 1);
  });
  return { response, variance, mask, spread: Math.sqrt(spread) };
}

/** The same centre with edges `width` apart. */
function withWidth(slit: Slit, width: number): Slit {
  const more = polynomialOf([(width - slitLength(slit)) / 2]);
  return { ...slit, lower: addPolynomials(slit.lower, more, -1), upper: addPolynomials(slit.upper, more) };
}

/** Splits a flat into scattered light, each order's blaze and profile, and the pixels' response. It alters `frame`. */
export function measureEchelleFlat(
  frame: Frame,
  slits: readonly Slit[],
  options: { knotSpacing?: number } = {},
): EchelleFlat & { responseRms: number; scatteredShare: number } {
  const { width, height } = frame;
  const { knotSpacing = Math.max(24, width / 40) } = options;
  const strips = orderStrips(slits);
  const scattered = subtractScatteredLight(frame, strips);
  const [data, variance, profiles] = [1, LEAST_SPREAD ** 2, 0].map((fill) =>
    new Float32Array(width * height).fill(fill),
  );
  const mask = new Uint16Array(width * height);
  const orders = strips.map((strip) => {
    const cut = cutOrder(frame, strip);
    const { flux, error, quality, profile } = extractOrder(cut, { reach: strip.reach });
    const sound = flux.map((value, column) => (isBad(quality[column]) ? NaN : value));
    const [level, noise] = [sound, error].map((values) => runningMedian(values, 4));
    const weights = noise.map((sigma, k) =>
      Math.abs(sound[k] - level[k]) < 5 * sigma + 0.05 * level[k] ? 1 / (sigma * sigma) : 0,
    );
    const blaze = smoothColumns(sound, weights, knotSpacing);
    const pixels = responseOf(cut, profile, blaze);
    paintStrip(strip, pixels.response, data, width);
    paintStrip(strip, pixels.variance, variance, width);
    paintStrip(strip, pixels.mask, mask, width);
    paintStrip(strip, profile, profiles, width);
    const [top, half, foot] = [0.85, 0.5, 0.3].map((share) => widthAt(cut, profile, argMax(blaze), share));
    return { blaze, spread: pixels.spread, half, squareness: top / foot };
  });
  const isSlit =
    median(orders.map(({ half }) => half)) >= SHORTEST_SLIT &&
    median(orders.map(({ squareness }) => squareness)) >= SQUARE;
  const total = (image: Float32Array): number => image.reduce((sum, value, i) => sum + (value * profiles[i] || 0), 0);
  return {
    width,
    height,
    data,
    variance,
    mask,
    profile: profiles,
    slits: slits.map((slit, k) => (isSlit && orders[k].half >= SHORTEST_SLIT ? withWidth(slit, orders[k].half) : slit)),
    blazes: orders.map(({ blaze }) => blaze),
    feed: isSlit ? 'slit' : 'fibre',
    responseRms: median(orders.map(({ spread }) => spread)),
    scatteredShare: total(scattered) / total(frame.data),
  };
}
