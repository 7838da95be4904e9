import { checkImage, checkInteger, type Pixels } from './checks.js';
import { inBands, runJob } from './job.js';

const BAND_PIXELS = 1 << 15;

/** The least and greatest number in each run of `4 * vectors` pixels of each row, row by row. NaN is passed over. */
export function blockExtremes(image: Pixels, vectors: number): { lows: Float32Array; highs: Float32Array } {
  checkImage(image);
  checkInteger('vectors', vectors, 1);
  const { width, height, data } = image;
  const blocks = Math.ceil(width / 4 / vectors);
  const [lows, highs] = [new Float32Array(blocks * height), new Float32Array(blocks * height)];
  const bands = inBands(height, Math.ceil(BAND_PIXELS / width), (slot, start, end) => {
    const pixels = slot.put(data.subarray(start * width, end * width));
    const [lowsAt, highsAt] = [slot.reserve(4 * blocks * (end - start)), slot.reserve(4 * blocks * (end - start))];
    return {
      args: [pixels, width, end - start, 4 * vectors, lowsAt, highsAt],
      collect() {
        slot.take(lowsAt, lows.subarray(start * blocks, end * blocks));
        slot.take(highsAt, highs.subarray(start * blocks, end * blocks));
      },
    };
  });
  runJob({ kernel: 'blockExtremes', nanoseconds: 0, ...bands });
  return { lows, highs };
}
