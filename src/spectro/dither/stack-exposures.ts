import { stackFrames } from '../../kernels/index.js';
import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { sum } from '../../numeric/statistics.js';
import { evaluateSurface } from '../../numeric/surface.js';
import { Flag } from '../detector/mask.js';
import { medianInefficiency, type StackOptions } from '../detector/stack.js';
import type { Cutout } from '../slits/cutout.js';
import { sampleImage } from './shift-image.js';
import type { SlitExposure } from './slit-exposure.js';

export interface DitherOptions extends Omit<StackOptions, 'scales'> {
  /** Move by whole pixels, which keeps the noise of neighbours independent, or interpolate. */
  alignment?: 'integer' | 'float';
}

/** An exposure on the pixels of the first, scaled to the time of all together. */
interface Layer {
  /** Less the sky; NaN where it has nothing. */
  value: Float32Array;
  /** The variance without the objects' light, and what an adu of that light adds to it. */
  background: Float32Array;
  shot: Float32Array;
  mask: Uint16Array;
  weight: number;
}

/** How much an object's light may differ between exposures, from seeing and clouds, before clipping takes it. */
const CHANGE_OF_LIGHT = 0.15;

/** For each pixel of the first exposure, where another shows the same point of the sky at the same wavelength. */
function sourcePixels(first: SlitExposure, other: SlitExposure, whole: boolean): [Float32Array, Float32Array] {
  const { slit, columns, rows, s, sOrigin, sStep } = first.survey.scene.cut;
  const { tilt } = first.survey.solution;
  const [fromColumn, fromRow] = [new Float32Array(s.length), new Float32Array(s.length)];
  const offset = whole ? Math.round(other.offset) : other.offset;
  for (let column = 0; column < columns; column++) {
    const x = slit.start + column;
    const flexure = evaluatePolynomial(other.shift, x) - evaluatePolynomial(first.shift, x);
    const slideAt = (along: number): number =>
      flexure + evaluateSurface(tilt, x, along + offset) - evaluateSurface(tilt, x, along);
    // The lines' curvature is of second order, so the slide changes linearly along the slit.
    const bottom = slideAt(sOrigin[column]);
    const slope = (slideAt(sOrigin[column] + rows * sStep[column]) - bottom) / rows;
    for (let row = 0, i = column * rows; row < rows; row++, i++) {
      const exact = column + bottom + slope * row;
      const nearest = Math.min(columns - 1, Math.max(0, Math.round(exact)));
      const along = (s[i] + offset - sOrigin[nearest]) / sStep[nearest];
      // Where the grid steps by a row between two columns, interpolating across them would mix places on the slit.
      const beside = Math.min(columns - 1, Math.max(0, exact < nearest ? nearest - 1 : nearest + 1));
      const stepped = Math.abs(sOrigin[beside] - sOrigin[nearest]) > 0.5;
      fromColumn[i] = whole || stepped ? Math.round(exact) : exact;
      fromRow[i] = whole ? Math.round(along) : along;
    }
  }
  return [fromColumn, fromRow];
}

function layerOf(first: SlitExposure, exposure: SlitExposure, seconds: number, whole: boolean): Layer {
  const { cut, sky } = exposure.survey.scene;
  const { columns, rows } = cut;
  const scale = seconds / exposure.seconds;
  const [value, background, shot] = [0, 1, 2].map(() => new Float32Array(sky.length));
  for (let i = 0; i < sky.length; i++) {
    value[i] = cut.mask[i] === 0 ? scale * (cut.data[i] - sky[i]) : NaN;
    background[i] = scale * scale * (cut.floor[i] + cut.shot[i] * Math.max(0, sky[i]));
    shot[i] = scale * cut.shot[i];
  }
  const weight = 1 / scale;
  if (exposure === first) return { value, background, shot, mask: cut.mask, weight };

  const [fromColumn, fromRow] = sourcePixels(first, exposure, whole);
  // Variances are interpolated like values: too large for one pixel, but right for the sums that extraction takes.
  const move = (data: Float32Array): Float32Array => {
    const image = { width: rows, height: columns, data };
    const moved = new Float32Array(data.length);
    for (let i = 0; i < moved.length; i++) moved[i] = sampleImage(image, fromRow[i], fromColumn[i]);
    return moved;
  };
  const mask = new Uint16Array(sky.length);
  for (let i = 0; i < mask.length; i++) mask[i] = cut.mask[Math.round(fromColumn[i]) * rows + Math.round(fromRow[i])];
  return { value: move(value), background: move(background), shot: move(shot), mask, weight };
}

/** Stacks by rank. Values go in over their noise, so that one limit clips on and between the sky lines. */
function rankedStack(layers: readonly Layer[], mean: Cutout, light: Float32Array, options: DitherOptions): void {
  const { method = 'mean', rejectLow = 1, rejectHigh = 1 } = options;
  const present = new Uint16Array(light.length);
  for (const { value } of layers) for (let i = 0; i < value.length; i++) if (!Number.isNaN(value[i])) present[i]++;
  const sigma = light.map((level, i) =>
    Math.sqrt(present[i] * (mean.floor[i] + mean.shot[i] * Math.max(0, level)) + (CHANGE_OF_LIGHT * level) ** 2),
  );
  const { data, count } = stackFrames(
    layers.map(({ value }) => value.map((level, i) => level / sigma[i])),
    { ...options, method, noise: { floor: 1, gain: 1e30 } },
  );
  for (let i = 0; i < data.length; i++) {
    if (present[i] === 0) continue;
    const trimmed = method === 'median' ? 1 : Math.min(1, (rejectLow + rejectHigh) / Math.max(1, present[i] - 1));
    const loss = method === 'ksigma' ? present[i] / count[i] : 1 + trimmed * (medianInefficiency(present[i]) - 1);
    mean.data[i] = data[i] * sigma[i];
    mean.floor[i] *= loss;
    mean.shot[i] *= loss;
  }
}

/** The mean weighted by exposure time, without sky, and with the sky's noise in its floor. */
function meanStack(layers: readonly Layer[], grid: Cutout): Cutout {
  const [data, floor, shot] = [0, 1, 2].map(() => new Float32Array(grid.data.length));
  const mask = new Uint16Array(data.length);
  for (let i = 0; i < data.length; i++) {
    let total = 0;
    let flags = 0;
    for (let k = 0; k < layers.length; k++) {
      const layer = layers[k];
      flags |= layer.mask[i];
      if (Number.isNaN(layer.value[i])) continue;
      total += layer.weight;
      data[i] += layer.weight * layer.value[i];
      floor[i] += layer.weight ** 2 * layer.background[i];
      shot[i] += layer.weight ** 2 * layer.shot[i];
    }
    if (total === 0) mask[i] = flags || Flag.badPixel;
    data[i] /= total || 1;
    floor[i] = floor[i] / total ** 2 || 1;
    shot[i] = shot[i] / total ** 2 || grid.shot[i];
  }
  return { ...grid, data, floor, shot, mask };
}

/**
 * One slit's exposures, each less its own sky, moved onto the first and combined as one exposure of their total time.
 * The first one's sky model is added back, so the result is surveyed and extracted like any cut-out.
 */
export function stackExposures(exposures: readonly SlitExposure[], options: DitherOptions = {}): Cutout {
  const { method = 'mean', alignment = 'integer' } = options;
  const [first] = exposures;
  const { cut, sky, light } = first.survey.scene;
  const seconds = sum(exposures.map((exposure) => exposure.seconds));
  const scale = seconds / first.seconds;
  const layers = exposures.map((exposure) => layerOf(first, exposure, seconds, alignment === 'integer'));
  const stack = meanStack(layers, cut);
  if (method !== 'mean') {
    const expected = light.map((level) => scale * level);
    rankedStack(layers, stack, expected, options);
  }
  for (let i = 0; i < sky.length; i++) {
    const level = scale * sky[i];
    stack.data[i] += level;
    stack.floor[i] = Math.max(0.01 * stack.floor[i], stack.floor[i] - stack.shot[i] * Math.max(0, level));
  }
  // Dithered objects fall on other pixels of the flat in each exposure, whose errors average out.
  const places = new Set(exposures.map(({ offset }) => Math.round(offset))).size;
  return { ...stack, responseVariance: cut.responseVariance.map((variance) => variance / places) };
}
