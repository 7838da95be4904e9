/** The prior width in pixels of the terms of degree 2, 3 and 4, at the edge of the field. */
const DISTORTION = [20, 14, 5];
const TERMS = 15;

/** The powers of x and y up to the fourth: 1, x, y, x², xy, y² and so on. */
export function fieldTerms(x: number, y: number): Float64Array {
  const terms = new Float64Array(TERMS);
  terms[0] = 1;
  for (let degree = 1, next = 1; degree <= 4; degree++) {
    for (let k = 0; k < degree; k++, next++) terms[next] = terms[next - degree] * x;
    terms[next] = terms[next - degree - 1] * y;
    next++;
  }
  return terms;
}

/**
 * One detector coordinate as a smooth function of the place on the mask, learnt one slit at a time (a Kalman filter).
 * It knows its own error, which is small between the slits seen so far and grows away from them.
 */
export class FieldMap {
  private readonly mean = new Float64Array(TERMS);
  private readonly covariance = new Float64Array(TERMS * TERMS);
  private readonly gain = new Float64Array(TERMS);

  /** The expected slopes along x and y, and their errors. The zero point is free. */
  constructor(slopes: readonly [number, number], errors: readonly [number, number]) {
    this.mean.set(slopes, 1);
    const widths = [1e4, ...errors, ...DISTORTION.flatMap((width, k) => new Array<number>(k + 3).fill(width))];
    widths.forEach((width, k) => (this.covariance[k * (TERMS + 1)] = width * width));
  }

  valueAt(terms: Float64Array): number {
    let value = 0;
    for (let k = 0; k < TERMS; k++) value += this.mean[k] * terms[k];
    return value;
  }

  varianceAt(terms: Float64Array): number {
    let variance = 0;
    for (let i = 0; i < TERMS; i++) {
      let total = 0;
      for (let j = 0; j < TERMS; j++) total += this.covariance[i * TERMS + j] * terms[j];
      this.gain[i] = total;
      variance += total * terms[i];
    }
    return Math.max(0, variance);
  }

  learn(terms: Float64Array, value: number, error: number): void {
    const variance = this.varianceAt(terms) + error * error;
    const surprise = value - this.valueAt(terms);
    for (let i = 0; i < TERMS; i++) {
      const share = this.gain[i] / variance;
      this.mean[i] += share * surprise;
      for (let j = 0; j < TERMS; j++) this.covariance[i * TERMS + j] -= share * this.gain[j];
    }
  }
}
