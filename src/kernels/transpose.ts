import { checkImage, checkLength, type Pixels } from './checks.js';
import { inBands, runJob } from './job.js';

/** No power of two, so that the rows of the turned band do not compete for the same cache lines. */
const BAND_ROWS = 208;

/** Swaps x and y. */
export function transposeImage(image: Pixels, into?: Float32Array): Pixels {
  checkImage(image);
  const { width, height } = image;
  const data = into ?? new Float32Array(image.data.length);
  checkLength('into', data, image.data.length);
  const bands = inBands(height, BAND_ROWS, (slot, start, end) => {
    const padded = 4 * Math.ceil((end - start) / 4);
    const source = slot.reserve(4 * padded * width);
    const out = slot.reserve(4 * padded * (width + 3));
    slot.view(Float32Array, source, (end - start) * width).set(image.data.subarray(start * width, end * width));
    return {
      args: [source, out, width, padded],
      collect() {
        const turned = slot.view(Float32Array, out, padded * width);
        for (let x = 0; x < width; x++)
          data.set(turned.subarray(x * padded, x * padded + end - start), x * height + start);
      },
    };
  });
  runJob({ kernel: 'transpose', nanoseconds: 0, ...bands });
  return { width: height, height: width, data };
}
