import { clamp, median, quantileInPlace } from '../../../numeric/index.js';
import type { Arc } from './arc.js';
import type { Match } from './grower.js';

const KNOTS = 24;
/** The stretch of the detector over which the response is taken as even, in knots. */
const SMOOTHING = 2.2;
/** Other emitters share the instrument's response but not the errors of a list. */
const OTHERS_WEIGHT = 0.3;
const KERNEL = Float64Array.from({ length: KNOTS + 1 }, (_, k) => 1 / (1 + 0.5 * (k / SMOOTHING) ** 2) ** 2);

function spread(sums: Float64Array, weights: Float64Array, row: number, centre: number, residual: number): void {
  for (let knot = 0, i = row * (KNOTS + 1); knot <= KNOTS; knot++, i++) {
    const share = KERNEL[Math.abs(knot - centre)];
    sums[i] += share * residual;
    weights[i] += share;
  }
}

/** Predicts log heights from strengths: a level for each emitter, plus a smooth response along the detector. */
export class Brightness {
  /** The scatter of log heights about the prediction. */
  readonly scatter: number;
  /** By emitter, with their sum last; then by knot. */
  private readonly sums: Float64Array;
  private readonly weights: Float64Array;
  /** By peak: the emitter that it was counted for, or -1, and with what residual. */
  private readonly owners: Int32Array;
  private readonly residuals: Float64Array;

  /** `levels` is log height minus log strength for each emitter, NaN for one that is not lit. */
  constructor(
    private readonly arc: Arc,
    matches: readonly Match[],
    readonly levels: Float64Array,
  ) {
    this.sums = new Float64Array((levels.length + 1) * (KNOTS + 1));
    this.weights = new Float64Array(this.sums.length);
    this.owners = new Int32Array(arc.peaks.length).fill(-1);
    this.residuals = new Float64Array(arc.peaks.length);
    for (let i = 0; i < matches.length; i++) this.add(matches[i]);
    const misses = new Float64Array(matches.length);
    const count = this.measureMisses(misses);
    const typical = 1.35 * (quantileInPlace(misses, count, 0.5) || 0);
    this.scatter = Math.max(0.45, (count * typical + 5 * 0.8) / (count + 5));
  }

  /** The median levels of the matched emitters. */
  static levelsOf(arc: Arc, matches: readonly Match[], emitterCount: number): Float64Array {
    return Float64Array.from({ length: emitterCount }, (_, emitter) => {
      const own = matches.filter(({ feature }) => feature.emitter === emitter);
      return median(own.map(({ peak, feature }) => arc.peaks[peak].logHeight - feature.logStrength));
    });
  }

  responseAt(emitter: number, pixel: number, withoutSum = 0, withoutWeight = 0): number {
    const knot = this.knotOf(pixel);
    const own = emitter * (KNOTS + 1) + knot;
    const all = this.levels.length * (KNOTS + 1) + knot;
    const sum = (1 - OTHERS_WEIGHT) * this.sums[own] + OTHERS_WEIGHT * this.sums[all];
    const weight = (1 - OTHERS_WEIGHT) * this.weights[own] + OTHERS_WEIGHT * this.weights[all];
    return (sum - withoutSum) / (weight - withoutWeight + 0.5);
  }

  /** The response as the other peaks show it, so that a peak cannot vouch for itself. */
  responseAtPeak(emitter: number, peak: number): number {
    const owner = this.owners[peak];
    const weight = owner < 0 ? 0 : owner === emitter ? 1 : OTHERS_WEIGHT;
    return this.responseAt(emitter, this.arc.peaks[peak].position, weight * this.residuals[peak], weight);
  }

  private add({ peak, feature }: Match): void {
    const { logHeight, saturated, position } = this.arc.peaks[peak];
    const residual = clamp(logHeight - feature.logStrength - this.levels[feature.emitter], -6, 6);
    if (Number.isNaN(residual) || (saturated && residual < 0)) return;
    this.owners[peak] = feature.emitter;
    this.residuals[peak] = residual;
    const centre = this.knotOf(position);
    spread(this.sums, this.weights, feature.emitter, centre, residual);
    spread(this.sums, this.weights, this.levels.length, centre, residual);
  }

  /** Writes how far the other peaks mispredict each counted one, and returns their number. */
  private measureMisses(misses: Float64Array): number {
    const { owners, residuals } = this;
    let count = 0;
    for (let peak = 0; peak < owners.length; peak++)
      if (owners[peak] >= 0) misses[count++] = Math.abs(residuals[peak] - this.responseAtPeak(owners[peak], peak));
    return count;
  }

  private knotOf(pixel: number): number {
    return clamp(Math.round((KNOTS * pixel) / this.arc.length), 0, KNOTS);
  }
}
