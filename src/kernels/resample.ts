import { checkImage, checkInteger, checkLength, type Pixels } from './checks.js';
import { inBands, runJob, type PoolOption } from './job.js';

const BAND_PIXELS = 1 << 15;
// Beyond this, float32 cannot tell the edges of a pixel from its centre.
const WIDEST_ROW = 1 << 22;

export interface Resampled {
  data: Float32Array;
  variance?: Float32Array;
}

/**
 * Shares the flux of each row among new bins. `edges` holds `outWidth + 1` rising or falling coordinates for each row,
 * where pixel i spans i - 0.5 to i + 0.5. A bin is NaN if it reaches outside the row or overlaps a NaN.
 * The variance is that of each bin alone: bins that share a pixel are correlated.
 */
export function resampleRows(
  image: Pixels & { variance?: Float32Array },
  edges: Float32Array,
  outWidth: number,
  { pool }: PoolOption = {},
): Resampled {
  const { width, height } = image;
  checkImage(image);
  checkInteger('width', width, 1, WIDEST_ROW);
  checkInteger('outWidth', outWidth, 0);
  checkLength('edges', edges, (outWidth + 1) * height);
  if (image.variance) checkLength('variance', image.variance, width * height);
  const data = new Float32Array(outWidth * height);
  const variance = image.variance && new Float32Array(data.length);
  const bands = inBands(height, Math.ceil(BAND_PIXELS / Math.max(width, outWidth)), (slot, start, end) => {
    const rows = (values: Float32Array, length: number) => values.subarray(start * length, end * length);
    const inputs = [slot.put(rows(image.data, width)), image.variance ? slot.put(rows(image.variance, width)) : 0];
    const into = rows(data, outWidth);
    const out = slot.reserve(into.byteLength, into);
    const outVariance = variance ? slot.reserve(into.byteLength, into) : 0;
    return {
      args: [...inputs, width, end - start, slot.put(rows(edges, outWidth + 1)), outWidth, out, outVariance],
      collect() {
        slot.take(out, into);
        if (variance) slot.take(outVariance, rows(variance, outWidth));
      },
    };
  });
  runJob({ kernel: 'resample', nanoseconds: 2 * data.length, ...bands }, pool);
  return variance ? { data, variance } : { data };
}
