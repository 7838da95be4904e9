import { copyOf, type Values } from './statistics.js';

/** The index `i` with `x[i] <= at < x[i + 1]` in a rising array, held between 0 and `length - 2`. */
export function intervalOf(x: Values, at: number): number {
  let low = 0;
  let high = x.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x[middle] <= at) low = middle;
    else high = middle;
  }
  return low;
}

/** Linear interpolation in a table with rising `x`; the end values hold beyond it. */
export function interpolate(x: Values, y: Values, at: number): number {
  if (at <= x[0]) return y[0];
  if (at >= x[x.length - 1]) return y[x.length - 1];
  const i = intervalOf(x, at);
  if (at === x[i]) return y[i];
  return y[i] + ((y[i + 1] - y[i]) * (at - x[i])) / (x[i + 1] - x[i]);
}

/** Linear interpolation at a fractional index; the end values hold beyond the array. */
export function sampleAt(values: Values, index: number): number {
  if (index <= 0) return values[0];
  if (index >= values.length - 1) return values[values.length - 1];
  const below = Math.floor(index);
  if (index === below) return values[below];
  return values[below] + (values[below + 1] - values[below]) * (index - below);
}

/** A copy in which values that are not finite are interpolated from their neighbours, or zero if none is finite. */
export function bridgeGaps(values: Values): Float64Array {
  const result = copyOf(values);
  let previous = -1;
  for (let i = 0; i < result.length; i++) {
    if (!Number.isFinite(result[i])) continue;
    const from = previous < 0 ? result[i] : result[previous];
    for (let k = previous + 1; k < i; k++) result[k] = from + ((result[i] - from) * (k - previous)) / (i - previous);
    previous = i;
  }
  return result.fill(previous < 0 ? 0 : result[previous], previous + 1);
}

/** Where the parabola through three evenly spaced values turns, relative to the middle one. */
export function parabolaVertex(before: number, at: number, after: number): number {
  const curvature = before - 2 * at + after;
  return curvature === 0 ? 0 : (0.5 * (before - after)) / curvature;
}
