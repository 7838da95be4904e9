export type Values = ArrayLike<number>;

/** The standard deviation of a normal distribution over its median absolute deviation. */
export const MAD_TO_SIGMA = 1.4826;

export function sum(values: Values): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: Values): number {
  return sum(values) / values.length;
}

export function rms(values: Values): number {
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += values[i] * values[i];
  return Math.sqrt(squares / values.length);
}

/** The sample standard deviation. */
export function standardDeviation(values: Values): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return Math.sqrt(squares / (values.length - 1));
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

// Each long loop here has a function to itself that does nothing after it. V8 compiles a running loop without
// knowing the code that follows, and would fall out of the compiled code there on every later call.

/** Reorders the first `count` values, none NaN, so that the one of this rank is in its sorted place. */
function select(values: Float64Array, count: number, rank: number): void {
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i <= j) {
        const swapped = values[i];
        values[i++] = values[j];
        values[j--] = swapped;
      }
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
}

function least(values: Float64Array, from: number, to: number): number {
  let lowest = Infinity;
  for (let i = from; i < to; i++) if (values[i] < lowest) lowest = values[i];
  return lowest;
}

function copyFinite(values: Values, into: Float64Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) into[count++] = values[i];
  return count;
}

function deviationsFrom(values: Values, centre: number): Float64Array {
  const deviations = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) deviations[i] = Math.abs(values[i] - centre);
  return deviations;
}

/** The interpolated quantile of the first `count` values of a scratch buffer, which it reorders. */
export function quantileInPlace(scratch: Float64Array, count: number, fraction: number): number {
  if (count === 0) return NaN;
  const position = fraction * (count - 1);
  const rank = Math.floor(position);
  select(scratch, count, rank);
  const below = scratch[rank];
  return position === rank ? below : below + (position - rank) * (least(scratch, rank + 1, count) - below);
}

/** The interpolated quantile of the finite values; NaN if there are none. */
export function quantile(values: Values, fraction: number): number {
  const scratch = new Float64Array(values.length);
  return quantileInPlace(scratch, copyFinite(values, scratch), fraction);
}

export function median(values: Values): number {
  return quantile(values, 0.5);
}

/** A standard deviation that ignores outliers, from the median absolute deviation. */
export function robustSigma(values: Values, centre = median(values)): number {
  return MAD_TO_SIGMA * median(deviationsFrom(values, centre));
}

function areCounts(values: Values): boolean {
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i]) && !Number.isInteger(values[i])) return false;
  return true;
}

/** The mean of the values near the median. Unlike a median it resolves fractions of an integer count. */
export function clippedMean(values: Values, kappa = 4): number {
  const centre = median(values);
  // When most counts are equal their median deviation is zero, yet their noise can be over half a count.
  const reach = kappa * (robustSigma(values, centre) || (areCounts(values) ? 0.5 : 0));
  let total = 0;
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i] - centre) <= reach) {
      total += values[i];
      count++;
    }
  }
  return count > 0 ? total / count : centre;
}

/** The median of each window of `2 * radius + 1` values, shortened at the ends, skipping NaN. */
export function runningMedian(values: Values, radius: number): Float64Array {
  const result = new Float64Array(values.length);
  const scratch = new Float64Array(2 * radius + 1);
  for (let i = 0; i < values.length; i++) {
    let count = 0;
    const last = Math.min(values.length - 1, i + radius);
    for (let k = Math.max(0, i - radius); k <= last; k++) if (Number.isFinite(values[k])) scratch[count++] = values[k];
    result[i] = quantileInPlace(scratch, count, 0.5);
  }
  return result;
}

/** The index of the largest value, ignoring NaN; -1 if there is none. */
export function argMax(values: Values): number {
  let best = -1;
  let largest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] > largest) {
      largest = values[i];
      best = i;
    }
  }
  return best;
}
