// Some CCDs make less dark current in a pixel that fills with light, so a dark frame takes too much from a bright one.
import type { Image } from '../../numeric/image.js';
import { robustSigma } from '../../numeric/statistics.js';
import type { Frame } from './frame.js';

/** Pixels on each side, along the dispersion, that give a pixel's light and the dark's level. */
const LIGHT_REACH = 7;
const DARK_REACH = 32;
/** Classes of brightness: up to the first limit in adu, then in factors of two. */
const FAINTEST = 250;
const CLASSES = 9;
const LEAST_PIXELS = 200;
const MOST_ROWS = 600;
const LEAST_SIGNIFICANCE = 10;

/** How the pattern of the dark shows in the pixels of one brightness, after it has been subtracted. */
interface Echo {
  light: number;
  slope: number;
  weight: number;
}

function runningMean(row: Float32Array, reach: number, means: Float32Array): void {
  let [total, low, high] = [0, 0, 0];
  for (let x = 0; x < row.length; x++) {
    for (; high < Math.min(row.length, x + reach + 1); high++) total += row[high];
    for (; low < x - reach; low++) total -= row[low];
    means[x] = total / (high - low);
  }
}

const rowOf = ({ data, width }: Image, y: number): Float32Array => data.subarray(y * width, (y + 1) * width);

const excessAt = (data: Float32Array, i: number): number => data[i] - 0.5 * (data[i - 1] + data[i + 1]);

/** Regresses each pixel's excess over its two neighbours on the same in the dark. */
function echoesOf(frame: Frame, dark: Image, seconds: number): Echo[] {
  const { width, height, data, mask } = frame;
  const sums = Array.from({ length: CLASSES }, () => ({ count: 0, light: 0, dd: 0, df: 0, ff: 0 }));
  const light = new Float32Array(width);
  const middle = rowOf(dark, height >> 1);
  const hot = 3.5 * seconds * robustSigma(middle.subarray(2).map((_, x) => excessAt(middle, x + 1)));
  for (let y = 0; y < height; y += Math.ceil(height / MOST_ROWS)) {
    runningMean(rowOf(frame, y), LIGHT_REACH, light);
    for (let x = 1, i = y * width + 1; x < width - 1; x++, i++) {
      if (mask[i - 1] | mask[i] | mask[i + 1]) continue;
      const f = excessAt(data, i);
      const d = seconds * excessAt(dark.data, i);
      // Hot pixels would rule the fit, and each follows a law of its own.
      if (!(Math.abs(d) < hot)) continue;
      const sum = sums[Math.min(CLASSES - 1, 32 - Math.clz32(Math.max(0, light[x]) / FAINTEST))];
      sum.count++;
      sum.light += light[x];
      sum.dd += d * d;
      sum.df += d * f;
      sum.ff += f * f;
    }
  }
  return sums
    .filter(({ count, dd }) => count >= LEAST_PIXELS && dd > 0)
    .map(({ count, light, dd, df, ff }) => ({
      light: light / count,
      slope: df / dd,
      weight: (dd * count) / (ff - (df * df) / dd),
    }));
}

const lostShare = (light: number, rate: number): number => -Math.expm1(-rate * Math.max(0, light));

/** Chi-square about the best constant, which a drift of temperature or the master's own noise gives at any brightness. */
function misfitOf(echoes: readonly Echo[], rate: number): number {
  let [weights, first, second] = [0, 0, 0];
  for (const { light, slope, weight } of echoes) {
    const miss = slope + lostShare(light, rate);
    weights += weight;
    first += weight * miss;
    second += weight * miss * miss;
  }
  return second - (first * first) / weights;
}

/** The rate in exp(-rate × adu) at which light quenches the dark's pattern, or 0 where the frame shows none. */
function quenchingRate(echoes: readonly Echo[]): number {
  if (echoes.length < 4) return 0;
  const none = misfitOf(echoes, 0);
  let best = { rate: 0, misfit: none };
  for (let rate = 1e-6; rate < 3e-4; rate *= 1.02) {
    const misfit = misfitOf(echoes, rate);
    if (misfit < best.misfit) best = { rate, misfit };
  }
  return none - best.misfit > LEAST_SIGNIFICANCE ** 2 && best.misfit < 0.2 * none ? best.rate : 0;
}

/**
 * Gives back what a dark, already subtracted for `seconds`, took too much from bright pixels. Only its pattern from
 * pixel to pixel is treated, since only that can be told from the light.
 */
export function restoreQuenchedDark(frame: Frame, dark: Image, seconds: number): void {
  const rate = quenchingRate(echoesOf(frame, dark, seconds));
  if (rate === 0) return;
  const level = new Float32Array(frame.width);
  for (let y = 0; y < frame.height; y++) {
    const [row, current] = [rowOf(frame, y), rowOf(dark, y)];
    runningMean(current, DARK_REACH, level);
    for (let x = 0; x < row.length; x++) {
      const pattern = seconds * (current[x] - level[x]);
      const light = row[x] + pattern * lostShare(row[x], rate);
      row[x] += pattern * lostShare(light, rate);
    }
  }
}
