import type { Image } from '../numeric/image.js';
import { evaluatePolynomial, fitPolynomial } from '../numeric/polynomial.js';
import { median, rms } from '../numeric/statistics.js';
import type { Axis } from './appearance.js';

/** What one frame shows of an echelle, by the raw axis that is taken for the dispersion. */
export interface OrderSigns {
  /** How many ridges run along it with the spacing of a cross-disperser, or 0. */
  orders: number;
  /** How much the light, summed across, changes within a few pixels along it: an arc's does by several tenths. */
  roughness: number;
}

/** Fewer slits of a mask can be spaced like orders by chance. */
const FEWEST_ORDERS = 8;
/** Where the frame is cut, as shares of its length. Two cuts must agree. */
const CUTS = [0.42, 0.5, 0.58];
/** Of a ridge's height: the most that the gaps beside it may hold. */
const GAP_LEVEL = 0.6;
const RIDGE_SIGMAS = 6;
/** From one gap to the next, the spacing changes by less than this factor. */
const SPACING_STEP = 1.25;
/** Over all of them it changes by at least this factor, which that of a mask's slits or of fibres does not. */
const SPACING_TREND = 1.12;
/** The scatter of the spacings about a parabola, as a share of their size and in pixels. */
const SPACING_SCATTER = { share: 0.004, pixels: 0.2 };
const SUMMED_LINES = 192;
const ROUGHNESS_LAG = 5;

interface View {
  data: Float32Array;
  /** Pixels along the dispersion and across it, and the stride of each. */
  length: number;
  breadth: number;
  along: number;
  across: number;
}

/** The light across the dispersion: the median of three neighbouring lines, which drops cosmic rays. */
function cutAt({ data, breadth, along, across }: View, line: number, low: number): Float32Array {
  const cut = new Float32Array(breadth);
  for (let k = 0, i = line * along; k < breadth; k++, i += across) {
    const a = data[i - along];
    const b = data[i];
    cut[k] = Math.max(Math.min(a, b), Math.min(Math.max(a, b), data[i + along])) - low;
  }
  return cut;
}

/** Midway between the places where a ridge falls to half. */
function middleOf(cut: Float32Array, peak: number, floor: number): number {
  const half = (cut[peak] + floor) / 2;
  const [before, after] = [-1, 1].map((step) => {
    let i = peak;
    while (cut[i + step] > half) i += step;
    return i + (step * (cut[i] - half)) / (cut[i] - cut[i + step]);
  });
  return (before + after) / 2;
}

function ridgesOf(cut: Float32Array, noise: number): number[] {
  const standsOver = (top: number, gap: number) => gap < GAP_LEVEL * top && top - gap > RIDGE_SIGMAS * noise;
  const ridges: number[] = [];
  let [gap, peak] = [cut[0], -1];
  cut.forEach((value, i) => {
    if (peak < 0) {
      if (standsOver(value, gap)) peak = i;
      else if (!(value >= gap)) gap = value;
    } else if (value > cut[peak]) peak = i;
    else if (standsOver(cut[peak], value)) {
      ridges.push(middleOf(cut, peak, Math.max(gap, value)));
      [gap, peak] = [value, -1];
    }
  });
  return ridges;
}

/** The longest run of ridges whose spacing changes as smoothly as a cross-disperser's, if it is most of them. */
function countOrders(ridges: readonly number[]): number {
  const spacings = ridges.slice(1).map((place, k) => place - ridges[k]);
  let [run, start]: [number[], number] = [[], 0];
  spacings.forEach((spacing, k) => {
    if (!(Math.abs(Math.log(spacing / spacings[k - 1])) < Math.log(SPACING_STEP))) start = k;
    if (k + 1 - start > run.length) run = spacings.slice(start, k + 1);
  });
  if (run.length + 1 < Math.max(FEWEST_ORDERS, ridges.length / 2)) return 0;
  const curve = fitPolynomial([...run.keys()], run, 2);
  const scatter = rms(run.map((spacing, k) => spacing - evaluatePolynomial(curve, k)));
  const trend = Math.abs(Math.log(evaluatePolynomial(curve, 0) / evaluatePolynomial(curve, run.length - 1)));
  const isSmooth = scatter < SPACING_SCATTER.share * median(run) + SPACING_SCATTER.pixels;
  return isSmooth && trend > Math.log(SPACING_TREND) ? run.length + 1 : 0;
}

function addLine(sums: Float64Array, data: Float32Array, first: number, along: number, low: number): void {
  for (let k = 0; k < sums.length; k++) sums[k] += data[first + k * along] - low;
}

function roughnessOf({ data, length, breadth, along, across }: View, low: number, noise: number): number {
  const [first, step] = [length >> 2, Math.ceil(breadth / SUMMED_LINES)];
  const sums = new Float64Array(Math.min(512, length >> 1));
  const start = first + (((length >> 1) - sums.length) >> 1);
  for (let line = 0; line < breadth; line += step) addLine(sums, data, line * across + start * along, along, low);
  const bends = new Float64Array(Math.max(0, sums.length - 2 * ROUGHNESS_LAG));
  for (let k = 0; k < bends.length; k++)
    bends[k] = Math.abs(sums[k + ROUGHNESS_LAG] - (sums[k] + sums[k + 2 * ROUGHNESS_LAG]) / 2);
  const [bend, level] = [median(bends), median(sums)];
  return bend > 5 * noise * Math.sqrt(breadth / step) && level > 0 ? bend / level : 0;
}

/** `low` and `noise` are those of the frame's dark parts. */
export function measureOrderSigns(
  { width, height, data }: Image,
  { low, noise }: { low: number; noise: number },
): Record<Axis, OrderSigns> {
  const signsOf = (view: View): OrderSigns => ({
    orders: median(CUTS.map((at) => countOrders(ridgesOf(cutAt(view, Math.floor(at * view.length), low), noise)))),
    roughness: roughnessOf(view, low, noise),
  });
  return {
    x: signsOf({ data, length: width, breadth: height, along: 1, across: width }),
    y: signsOf({ data, length: height, breadth: width, along: width, across: 1 }),
  };
}
