// Each kernel in plain TypeScript: the oracle of the tests and the peer of the benchmarks.
import type { DecodeOptions, SplineGrid, SplinePoints, SplineSamples, StackOptions } from '../../src/kernels/index.js';
import type { Image } from '../../src/numeric/image.js';
import { quantileInPlace } from '../../src/numeric/statistics.js';

const single = Math.fround;

export function decodePixels(bytes: Uint8Array, bitpix: number, { scale = 1, zero = 0, blank }: DecodeOptions = {}) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pixels = new Float32Array(bytes.length / Math.abs(bitpix / 8));
  for (let i = 0; i < pixels.length; i++) {
    let stored;
    if (bitpix === 16) stored = view.getInt16(2 * i);
    else if (bitpix === -32) stored = view.getFloat32(4 * i);
    else if (bitpix === 8) stored = bytes[i];
    else if (bitpix === 32) stored = view.getInt32(4 * i);
    else stored = bitpix === 64 ? Number(view.getBigInt64(8 * i)) : view.getFloat64(8 * i);
    pixels[i] = bitpix > 0 && stored === blank ? NaN : stored * scale + zero;
  }
  return pixels;
}

export function encodeFloat32(values: Float32Array, into: Uint8Array) {
  const view = new DataView(into.buffer, into.byteOffset, into.length);
  for (let i = 0; i < values.length; i++) view.setFloat32(4 * i, values[i]);
}

export function checksumWords(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let sum = 0;
  for (let i = 0; i < bytes.length; i += 4) {
    sum += view.getUint32(i);
    if (sum > 0xffffffff) sum -= 0xffffffff;
  }
  return sum;
}

function insert(sorted: Float32Array, count: number, value: number) {
  for (; count > 0 && sorted[count - 1] > value; count--) sorted[count] = sorted[count - 1];
  sorted[count] = value;
}

const middleOf = (sorted: Float32Array, first: number, end: number) =>
  end > first ? single((sorted[(first + end - 1) >> 1] + sorted[(first + end) >> 1]) / 2) : NaN;

/** Limits are rounded to float32 as the kernel rounds them, so that both clip the same values. */
export function stackFrames(frames: Float32Array[], options: StackOptions) {
  const { method, scales, kappaLow = 3, kappaHigh = 3, iterations = 3, rejectLow = 1, rejectHigh = 1, noise } = options;
  const data = new Float32Array(frames[0].length);
  const count = new Uint16Array(data.length);
  const sorted = new Float32Array(frames.length);
  const deviations = new Float32Array(frames.length);
  const sigmaOf = (centre: number, first: number, end: number) => {
    if (noise) return single(Math.sqrt(single(single(noise.floor) + single(Math.max(centre, 0) / single(noise.gain)))));
    for (let k = first; k < end; k++) insert(deviations, k - first, single(Math.abs(sorted[k] - centre)));
    return single(single(1.4826) * middleOf(deviations, 0, end - first));
  };
  for (let i = 0; i < data.length; i++) {
    let first = 0;
    let end = 0;
    for (let k = 0; k < frames.length; k++) {
      const value = scales ? single(frames[k][i] * single(scales[k])) : frames[k][i];
      if (!Number.isFinite(value)) continue;
      if (method === 'mean') sorted[end++] = value;
      else insert(sorted, end++, value);
    }
    if (method === 'minmax' && end > 0) {
      const enough = end > rejectLow + rejectHigh;
      first = enough ? rejectLow : (end - 1) >> 1;
      end = enough ? end - rejectHigh : (end >> 1) + 1;
    }
    for (let round = 0, before = 0; method === 'ksigma' && round < iterations && end - first !== before; round++) {
      before = end - first;
      const centre = middleOf(sorted, first, end);
      const sigma = sigmaOf(centre, first, end);
      const low = Math.min(sorted[(first + end - 1) >> 1], single(centre - single(single(kappaLow) * sigma)));
      const high = single(centre + single(single(kappaHigh) * sigma));
      while (sorted[first] < low) first++;
      while (sorted[end - 1] > high) end--;
    }
    let total = 0;
    for (let k = first; k < end; k++) total += sorted[k];
    data[i] = method === 'median' ? middleOf(sorted, first, end) : total / (end - first);
    count[i] = end - first;
  }
  return { data, count };
}

export function medianFilter({ width, height, data }: Image, radiusX: number, radiusY: number) {
  const result = new Float32Array(data.length);
  const window = new Float64Array((2 * radiusX + 1) * (2 * radiusY + 1));
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let count = 0;
      for (let j = Math.max(0, y - radiusY); j <= Math.min(height - 1, y + radiusY); j++) {
        for (let i = Math.max(0, x - radiusX); i <= Math.min(width - 1, x + radiusX); i++) {
          if (Number.isFinite(data[j * width + i])) window[count++] = data[j * width + i];
        }
      }
      result[y * width + x] = quantileInPlace(window, count, 0.5);
    }
  }
  return result;
}

export function resampleRows(image: Image & { variance?: Float32Array }, edges: Float32Array, outWidth: number) {
  const data = new Float32Array(outWidth * image.height).fill(NaN);
  const variance = image.variance && data.slice();
  for (let y = 0; y < image.height; y++) {
    for (let bin = 0; bin < outWidth; bin++) {
      const edge = y * (outWidth + 1) + bin;
      const low = Math.min(edges[edge], edges[edge + 1]) + 0.5;
      const high = Math.max(edges[edge], edges[edge + 1]) + 0.5;
      if (!(low >= 0 && high <= image.width)) continue;
      let flux = 0;
      let spread = 0;
      for (let x = Math.floor(low); x < high && low < high; x++) {
        const share = Math.min(high, x + 1) - Math.max(low, x);
        flux += share * image.data[y * image.width + x];
        if (image.variance) spread += share * share * image.variance[y * image.width + x];
      }
      data[y * outWidth + bin] = flux;
      if (variance) variance[y * outWidth + bin] = spread;
    }
  }
  return { data, variance };
}

/** Fills `row` with the basis functions that are not zero at a point, and returns the index of the first. */
function splineBasis(
  u: number,
  s: number,
  { origin, spacing, intervals, spatialTerms }: SplineGrid,
  row: Float64Array,
) {
  const position = Math.min(Math.max((u - origin) / spacing, 0), intervals);
  const interval = Math.min(Math.floor(position), intervals - 1);
  const t = position - interval;
  row[0] = ((1 - t) * (1 - t) * (1 - t)) / 6;
  row[spatialTerms] = (3 * t * t * t - 6 * t * t + 4) / 6;
  row[2 * spatialTerms] = (-3 * t * t * t + 3 * t * t + 3 * t + 1) / 6;
  row[3 * spatialTerms] = (t * t * t) / 6;
  for (let k = 0; k < row.length; k += spatialTerms) {
    for (let power = 1; power < spatialTerms; power++) row[k + power] = row[k + power - 1] * s;
  }
  return interval * spatialTerms;
}

export function accumulateSpline({ u, s, value, weight }: SplineSamples, grid: SplineGrid) {
  const width = 4 * grid.spatialTerms;
  const rhs = new Float64Array((grid.intervals + 3) * grid.spatialTerms);
  const band = new Float64Array(rhs.length * width);
  const row = new Float64Array(width);
  for (let i = 0; i < u.length; i++) {
    if (!(weight[i] > 0) || Number.isNaN(u[i]) || !Number.isFinite(value[i])) continue;
    const first = splineBasis(u[i], s[i], grid, row);
    for (let j = 0; j < width; j++) {
      const weighted = weight[i] * row[j];
      rhs[first + j] += weighted * value[i];
      for (let k = j; k < width; k++) band[(first + j) * width + k - j] += weighted * row[k];
    }
  }
  return { band, rhs };
}

export function evaluateSpline({ u, s }: SplinePoints, grid: SplineGrid, coefficients: Float64Array) {
  const result = new Float32Array(u.length);
  const row = new Float64Array(4 * grid.spatialTerms);
  for (let i = 0; i < u.length; i++) {
    const first = splineBasis(u[i], s[i], grid, row);
    let total = 0;
    for (let j = 0; j < row.length; j++) total += row[j] * coefficients[first + j];
    result[i] = total;
  }
  return result;
}
