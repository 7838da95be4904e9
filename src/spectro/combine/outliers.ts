import { runningMedian } from '../../numeric/statistics.js';
import type { Layer } from './levels.js';

export interface JudgedLayer extends Layer {
  error: Float64Array;
  binnedError: Float64Array;
}

/** In rows of independent noise: the reach of the continuum, of a line's core and wings, and the widest hit. */
const CONTINUUM_RADIUS = 20;
const CORE_RADIUS = 2;
const WING_RADIUS = 8;
const WIDEST_HIT = 5;

const varianceAt = ({ error, expectedVariance }: JudgedLayer, i: number) =>
  Math.max(error[i] * error[i], expectedVariance[i]);

/** For each layer, the median of the others and its variance. */
function othersOf(layers: readonly JudgedLayer[]): Layer[] {
  const rows = layers[0].flux.length;
  const others = layers.map(() => ({
    flux: new Float64Array(rows).fill(NaN),
    expectedVariance: new Float64Array(rows),
  }));
  const scratch = new Float64Array(layers.length);
  for (let i = 0; i < rows; i++) {
    let count = 0;
    let variance = 0;
    for (const layer of layers) {
      if (Number.isNaN(layer.flux[i])) continue;
      scratch[count++] = layer.flux[i];
      variance += varianceAt(layer, i);
    }
    if (count < 2) continue;
    const sorted = scratch.subarray(0, count).sort();
    const low = (count - 2) >> 1;
    const high = (count - 1) >> 1;
    for (let k = 0; k < layers.length; k++) {
      const own = layers[k].flux[i];
      if (Number.isNaN(own)) continue;
      others[k].flux[i] =
        (sorted[sorted[low] < own ? low : low + 1] + sorted[sorted[high] < own ? high : high + 1]) / 2;
      others[k].expectedVariance[i] =
        ((count > 3 ? Math.PI / 2 : 1) * (variance - varianceAt(layers[k], i))) / (count - 1) ** 2;
    }
  }
  return others;
}

function lessContinuum(values: Float64Array, radius: number): Float64Array {
  const result = runningMedian(values, radius);
  for (let i = 0; i < values.length; i++) result[i] = values[i] - result[i];
  return result;
}

/** How far the others stand from their continuum near a row, beyond what their noise explains. */
function lineHeight(lines: Float64Array, variance: Float64Array, row: number, radius: number): number {
  let height = 0;
  for (let i = Math.max(0, row - radius); i <= row + radius && i < lines.length; i++) {
    const excess = Math.abs(lines[i]) - 2 * Math.sqrt(variance[i]);
    if (excess > height) height = excess;
  }
  return height;
}

function sumAbout(values: Float64Array, row: number, radius: number): number {
  let total = 0;
  for (let i = Math.max(0, row - radius); i <= row + radius && i < values.length; i++) total += values[i] || 0;
  return total;
}

/** Rows that stand out from the others by more than noise, or than a change in one of their lines, could make them. */
function suspects(layer: JudgedLayer, others: Layer, kappa: number, stretch: number): Uint8Array {
  const difference = layer.flux.map((value, i) => value - others.flux[i]);
  const residual = lessContinuum(difference, CONTINUUM_RADIUS * stretch);
  const lines = lessContinuum(others.flux, CONTINUUM_RADIUS * stretch);
  const found = new Uint8Array(residual.length);
  for (let i = 0; i < residual.length; i++) {
    const excess = Math.abs(residual[i]) - kappa * Math.sqrt(varianceAt(layer, i) + others.expectedVariance[i]);
    if (!(excess > 0)) continue;
    const height = lineHeight(lines, others.expectedVariance, i, CORE_RADIUS * stretch);
    // A line that is sharper here, or shifted, moves light about and adds none.
    const onlyMoved =
      height > 2 * Math.sqrt(others.expectedVariance[i]) &&
      sumAbout(residual, i, WING_RADIUS * stretch) / sumAbout(residual, i, 1) < 0.5;
    if (excess > height && !onlyMoved) found[i] = 1;
  }
  return found;
}

/** Keeps the narrow runs, and widens them by the rows that a hit spills into. */
function narrowRuns(found: Uint8Array, stretch: number): Uint8Array {
  const rejected = new Uint8Array(found.length);
  for (let start = 0, end = 0; start < found.length; start = end + 1) {
    for (end = start; found[end];) end++;
    if (end > start && end - start <= WIDEST_HIT * stretch) rejected.fill(1, Math.max(0, start - 1), end + 1);
  }
  return rejected;
}

/** Rows of the grid to each of the layer's own pixels, at least 1. */
function stretchOf({ error, binnedError }: JudgedLayer): number {
  let total = 0;
  let count = 0;
  for (let i = 0; i < error.length; i++) {
    if (Number.isNaN(error[i])) continue;
    total += (binnedError[i] / error[i]) ** 2;
    count++;
  }
  return Math.min(20, Math.max(1, Math.floor(total / count) || 1));
}

/** For each layer, 1 in the rows to leave out. The layers must be at one level. No row loses all of its layers. */
export function findOutliers(layers: readonly JudgedLayer[], kappa: number): Uint8Array[] {
  const stretches = layers.map(stretchOf);
  // A line is as wide as the coarsest layer shows it, and a hit as wide as its own layer does.
  const widest = Math.max(...stretches);
  const rejected = othersOf(layers).map((others, k) =>
    narrowRuns(suspects(layers[k], others, kappa, widest), stretches[k]),
  );
  for (let i = 0; i < rejected[0].length; i++) {
    let left = 0;
    for (let k = 0; k < layers.length; k++) if (!rejected[k][i] && !Number.isNaN(layers[k].flux[i])) left++;
    for (let k = 0; k < layers.length; k++) if (left === 0 || Number.isNaN(layers[k].flux[i])) rejected[k][i] = 0;
  }
  return rejected;
}
