export type Values = ArrayLike<number>;

/** The standard deviation of a normal distribution over its median absolute deviation. */
export const MAD_TO_SIGMA = 1.4826;

// Loops here see only Float64Array. One that has seen five kinds of array looks up every element the slow way, and
// is compiled again for each new kind, whereas the engine's own copy is quick for all.

/** The values themselves if they are a Float64Array, or else a copy. */
export function asFloat64(values: Values): Float64Array {
  return values instanceof Float64Array ? values : copyOf(values);
}

export function copyOf(values: Values): Float64Array {
  const copy = new Float64Array(values.length);
  copy.set(values);
  return copy;
}

const SCRATCH = new Float64Array(1 << 16);

/** A copy at the start of a buffer that the next call may overwrite. */
function briefCopy(values: Values): Float64Array {
  if (values.length > SCRATCH.length) return copyOf(values);
  SCRATCH.set(values);
  return SCRATCH;
}

function sumOfFirst(values: Float64Array, count: number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += values[i];
  return total;
}

export function sum(values: Values): number {
  return sumOfFirst(values instanceof Float64Array ? values : briefCopy(values), values.length);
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

/** Moves the values below the pivot to the front, and returns where they end. It has no branch to mispredict. */
function partitionBelow(values: Float64Array, from: number, to: number, pivot: number): number {
  let split = from;
  for (let i = from; i < to; i++) {
    const value = values[i];
    values[i] = values[split];
    values[split] = value;
    split += +(value < pivot);
  }
  return split;
}

/** The same for the values that are not above it. */
function partitionTies(values: Float64Array, from: number, to: number, pivot: number): number {
  let split = from;
  for (let i = from; i < to; i++) {
    const value = values[i];
    values[i] = values[split];
    values[split] = value;
    split += 1 - +(value > pivot);
  }
  return split;
}

/** Reorders the first `count` values, none NaN, so that the one of this rank is in its sorted place. */
function select(values: Float64Array, count: number, rank: number): void {
  let low = 0;
  let end = count;
  while (end - low > 1) {
    const quarter = (end - low) >> 2;
    const a = values[low + quarter];
    const b = values[(low + end) >> 1];
    const c = values[end - 1 - quarter];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    let split = partitionBelow(values, low, end, pivot);
    if (split === low) {
      split = partitionTies(values, low, end, pivot);
      if (rank < split) return;
    }
    if (rank < split) end = split;
    else low = split;
  }
}

function least(values: Float64Array, from: number, to: number): number {
  let lowest = Infinity;
  for (let i = from; i < to; i++) if (values[i] < lowest) lowest = values[i];
  return lowest;
}

/** Moves the finite ones of the first `length` values to the front, and counts them. */
function keepFinite(values: Float64Array, length: number): number {
  let count = 0;
  for (let i = 0; i < length; i++) if (Number.isFinite(values[i])) values[count++] = values[i];
  return count;
}

function toDeviations(values: Float64Array, count: number, centre: number): void {
  for (let i = 0; i < count; i++) values[i] = Math.abs(values[i] - centre);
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
  const scratch = briefCopy(values);
  return quantileInPlace(scratch, keepFinite(scratch, values.length), fraction);
}

export function median(values: Values): number {
  return quantile(values, 0.5);
}

/** A standard deviation that ignores outliers, from the median absolute deviation. */
export function robustSigma(values: Values, centre = median(values)): number {
  const scratch = briefCopy(values);
  toDeviations(scratch, values.length, centre);
  return MAD_TO_SIGMA * quantileInPlace(scratch, keepFinite(scratch, values.length), 0.5);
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
  const scratch = briefCopy(values);
  const count = keepNear(scratch, values.length, centre, reach);
  return count > 0 ? sumOfFirst(scratch, count) / count : centre;
}

function keepNear(values: Float64Array, length: number, centre: number, reach: number): number {
  let count = 0;
  for (let i = 0; i < length; i++) if (Math.abs(values[i] - centre) <= reach) values[count++] = values[i];
  return count;
}

/** Puts a value among the first `count` of a sorted window, if it is finite, and returns the new count. */
function enterWindow(window: Float64Array, count: number, value: number): number {
  if (!Number.isFinite(value)) return count;
  let i = count;
  for (; i > 0 && window[i - 1] > value; i--) window[i] = window[i - 1];
  window[i] = value;
  return count + 1;
}

function leaveWindow(window: Float64Array, count: number, value: number): number {
  if (!Number.isFinite(value)) return count;
  let i = 0;
  while (window[i] < value) i++;
  for (i++; i < count; i++) window[i - 1] = window[i];
  return count - 1;
}

function slideMedian(values: Float64Array, radius: number, window: Float64Array, result: Float64Array): void {
  let count = 0;
  for (let i = -radius; i < values.length; i++) {
    if (i > radius) count = leaveWindow(window, count, values[i - radius - 1]);
    if (i + radius < values.length) count = enterWindow(window, count, values[i + radius]);
    if (i < 0) continue;
    const below = count > 0 ? window[(count - 1) >> 1] : NaN;
    result[i] = below + 0.5 * (window[count >> 1] - below);
  }
}

/** The median of each window of `2 * radius + 1` values, shortened at the ends, skipping NaN. */
export function runningMedian(values: Values, radius: number): Float64Array {
  const result = new Float64Array(values.length);
  const reach = Math.min(Math.floor(radius), values.length);
  slideMedian(asFloat64(values), reach, new Float64Array(2 * reach + 1), result);
  return result;
}

/** The index of the largest value, ignoring NaN; -1 if there is none. */
export function argMax(values: Values): number {
  return argMaxOfFirst(values instanceof Float64Array ? values : briefCopy(values), values.length);
}

function argMaxOfFirst(values: Float64Array, count: number): number {
  let best = -1;
  let largest = -Infinity;
  for (let i = 0; i < count; i++) {
    if (values[i] > largest) {
      largest = values[i];
      best = i;
    }
  }
  return best;
}
