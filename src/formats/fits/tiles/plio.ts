import { FitsError } from '../../fits-error.js';
import { readBigEndian } from '../byte-order.js';

const [ZEROS, SET_LEVEL, RAISE, LOWER, LEVEL_RUN, ZEROS_THEN_LEVEL, RAISE_AND_PUT, LOWER_AND_PUT] = [
  0, 1, 2, 3, 4, 5, 6, 7,
];

/** An IRAF line list: 16-bit instructions that move a level and write runs of it or of zero. */
export function decodePlio(bytes: Uint8Array, count: number): Int32Array {
  const words = readBigEndian(bytes.subarray(0, bytes.length - (bytes.length % 2)), Int16Array);
  const hasOldHeader = words[2] > 0;
  const [first, end] = hasOldHeader ? [3, words[2]] : [words[1], words[4] * 2 ** 15 + words[3]];
  if (!(first >= 3 && end >= first && end <= words.length))
    throw new FitsError('corrupt', 'A PLIO tile has an impossible length.');
  const pixels = new Int32Array(count);
  let level = 1;
  for (let i = first, at = 0; i < end && at < count; i++) {
    const operation = words[i] >> 12;
    const amount = words[i] & 0xfff;
    if (operation === ZEROS) at += amount;
    else if (operation === SET_LEVEL) level = (words[++i] << 12) + amount;
    else if (operation === RAISE) level += amount;
    else if (operation === LOWER) level -= amount;
    else if (operation === LEVEL_RUN) pixels.fill(level, at, (at += amount));
    else if (operation === ZEROS_THEN_LEVEL) pixels[(at += amount) - 1] = level;
    else if (operation === RAISE_AND_PUT) pixels[at++] = level += amount;
    else if (operation === LOWER_AND_PUT) pixels[at++] = level -= amount;
    else throw new FitsError('corrupt', 'A PLIO tile has an unknown instruction.');
  }
  return pixels;
}
