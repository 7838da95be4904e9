import { clamp, median } from '../../../numeric/index.js';
import type { Arc } from './arc.js';
import type { Match } from './grower.js';

const KNOTS = 24;
/** The stretch of the detector over which the response is taken as even, in knots. */
const SMOOTHING = 2.2;
/** Other emitters share the instrument's response but not the errors of a list. */
const OTHERS_WEIGHT = 0.3;
const KERNEL = Float64Array.from({ length: KNOTS + 1 }, (_, k) => 1 / (1 + 0.5 * (k / SMOOTHING) ** 2) ** 2);

/** Predicts log heights from strengths: a level for each emitter, plus a smooth response along the detector. */
export class Brightness {
  /** The scatter of log heights about the prediction. */
  readonly scatter: number;
  /** By emitter, with their sum last; then by knot. */
  private readonly sums: Float64Array[];
  private readonly weights: Float64Array[];
  private readonly own = new Map<number, { emitter: number; residual: number }>();

  /** `levels` is log height minus log strength for each emitter, NaN for one that is not lit. */
  constructor(
    private readonly arc: Arc,
    matches: readonly Match[],
    readonly levels: Float64Array,
  ) {
    [this.sums, this.weights] = [0, 1].map(() =>
      Array.from({ length: levels.length + 1 }, () => new Float64Array(KNOTS + 1)),
    );
    for (const { peak, feature } of matches) {
      const { emitter } = feature;
      const residual = clamp(arc.peaks[peak].logHeight - feature.logStrength - levels[emitter], -6, 6);
      if (Number.isNaN(residual) || (arc.peaks[peak].saturated && residual < 0)) continue;
      this.own.set(peak, { emitter, residual });
      const centre = this.knotOf(arc.peaks[peak].position);
      for (const row of [emitter, levels.length]) {
        for (let knot = 0; knot <= KNOTS; knot++) {
          this.sums[row][knot] += KERNEL[Math.abs(knot - centre)] * residual;
          this.weights[row][knot] += KERNEL[Math.abs(knot - centre)];
        }
      }
    }
    const misses = [...this.own].map(([peak, { emitter, residual }]) =>
      Math.abs(residual - this.responseAtPeak(emitter, peak)),
    );
    const typical = 1.35 * (median(misses) || 0);
    this.scatter = Math.max(0.45, (misses.length * typical + 5 * 0.8) / (misses.length + 5));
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
    const all = this.levels.length;
    const sum = (1 - OTHERS_WEIGHT) * this.sums[emitter][knot] + OTHERS_WEIGHT * this.sums[all][knot];
    const weight = (1 - OTHERS_WEIGHT) * this.weights[emitter][knot] + OTHERS_WEIGHT * this.weights[all][knot];
    return (sum - withoutSum) / (weight - withoutWeight + 0.5);
  }

  /** The response as the other peaks show it, so that a peak cannot vouch for itself. */
  responseAtPeak(emitter: number, peak: number): number {
    const own = this.own.get(peak);
    const weight = !own ? 0 : own.emitter === emitter ? 1 : OTHERS_WEIGHT;
    return this.responseAt(emitter, this.arc.peaks[peak].position, weight * (own?.residual ?? 0), weight);
  }

  private knotOf(pixel: number): number {
    return clamp(Math.round((KNOTS * pixel) / this.arc.length), 0, KNOTS);
  }
}
