import type { Image } from '../numeric/image.js';
import { inRuns } from '../numeric/runs.js';

/** Takes some words into the two halves of a digest. */
function mix(halves: Int32Array, words: Int32Array, from: number, to: number): void {
  let first = halves[0];
  let second = halves[1];
  for (let i = from; i < to; i++) {
    first = Math.imul(first ^ words[i], 0x9e3779b1);
    first ^= first >>> 15;
    second = Math.imul((second + words[i]) | 0, 0x85ebca6b);
    second ^= second >>> 13;
  }
  halves[0] = first;
  halves[1] = second;
}

/** 64 bits that tell one image's values from another's, however the file stores them. No defence against forgery. */
export function pixelDigest({ width, data }: Image): string {
  const words = new Int32Array(data.buffer, data.byteOffset, data.byteLength / 4);
  const halves = Int32Array.of(width, words.length);
  inRuns(words.length, (from, to) => mix(halves, words, from, to));
  return [...halves].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}
