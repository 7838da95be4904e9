import { clamp, sum, type Values } from '../statistics.js';
import { checkChoice, checkLength, checkWhole, forbid, illegal } from './checks.js';

export interface CorrelationOptions {
  /**
   * What stands for the part of the second vector that a shift moves past an end of the first. `zeros`, the default,
   * favours small shifts unless the background is zero. `ignore` correlates the overlap alone, whatever the background.
   */
  overhang?: 'zeros' | 'ignore';
}

export interface Correlation {
  /** From -1 to 1, for each shift from `-maxShift` to `maxShift`. */
  values: Float64Array;
  /** Of the largest value. Among equals it is that of the smallest shift, and the negative one first. */
  index: number;
  /** Positive if the features lie further along in the first vector, when the two are centred on each other. */
  shift: number;
}

const isConstant = (values: Float64Array): boolean => values.every((value) => value === values[0]);

/** The correlation of two stretches whose means and norms count `padding` more zeros. */
function coefficient(a: Float64Array, b: Float64Array, padding: number): number {
  // The rounding of a constant's mean would pass for a signal.
  if (a.length < 2 || (padding === 0 && (isConstant(a) || isConstant(b)))) return 0;
  const [meanA, meanB] = [sum(a) / (a.length + padding), sum(b) / (b.length + padding)];
  let [product, squaresA, squaresB] = [0, padding * meanA ** 2, padding * meanB ** 2];
  for (let i = 0; i < a.length; i++) {
    product += (a[i] - meanA) * (b[i] - meanB);
    squaresA += (a[i] - meanA) ** 2;
    squaresB += (b[i] - meanB) ** 2;
  }
  return squaresA > 0 && squaresB > 0 ? clamp(product / (Math.sqrt(squaresA) * Math.sqrt(squaresB)), -1, 1) : 0;
}

/** The normalised cross-correlation of two vectors, of which the second may be the shorter. */
export function correlate(
  first: Values,
  second: Values,
  maxShift: number,
  { overhang = 'zeros' }: CorrelationOptions = {},
): Correlation {
  checkLength(second, 1, 'A correlation');
  checkWhole('largest shift', maxShift, 0);
  checkChoice('overhang', overhang, ['zeros', 'ignore']);
  const spare = first.length - second.length;
  if (spare < 0)
    throw illegal(`The second vector has ${second.length} values, more than the ${first.length} of the first.`);
  if (spare % 2 === 1 && maxShift > spare >> 1) {
    throw illegal(
      `Vectors of ${first.length} and ${second.length} values have no common centre. Drop a value, or shift by at most ${spare >> 1}.`,
    );
  }
  const [a, b] = [Float64Array.from(first), Float64Array.from(second)];
  for (const each of [a, b]) forbid(each, (value) => !Number.isFinite(value), 'A correlation needs finite values');

  const values = new Float64Array(2 * maxShift + 1).map((_, index) => {
    const start = (spare >> 1) + index - maxShift;
    const [from, to] = [Math.max(0, -start), Math.min(b.length, a.length - start)];
    if (to <= from) return 0;
    const padding = overhang === 'zeros' ? b.length - (to - from) : 0;
    return coefficient(a.subarray(start + from, start + to), b.subarray(from, to), padding);
  });
  // A shift that leaves fewer than two values in common cannot win.
  const reach = Math.min(maxShift, (spare >> 1) + b.length - 2);
  let index = maxShift;
  for (let step = 1; step <= reach; step++) {
    for (const other of [maxShift - step, maxShift + step]) if (values[other] > values[index]) index = other;
  }
  return { values, index, shift: index - maxShift };
}
