import type { Image } from '../numeric/image.js';

/** 64 bits that tell one image's values from another's, however the file stores them. No defence against forgery. */
export function pixelDigest({ width, data }: Image): string {
  const words = new Int32Array(data.buffer, data.byteOffset, data.byteLength / 4);
  let first = width;
  let second = words.length;
  for (let i = 0; i < words.length; i++) {
    first = Math.imul(first ^ words[i], 0x9e3779b1);
    first ^= first >>> 15;
    second = Math.imul((second + words[i]) | 0, 0x85ebca6b);
    second ^= second >>> 13;
  }
  return [first, second].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}
