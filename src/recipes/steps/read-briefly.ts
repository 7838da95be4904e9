import type { ImageHdu } from '../../formats/index.js';
import type { Image } from '../../numeric/image.js';

/** Held weakly, so that an idle process gives it back. */
let kept: WeakRef<Float32Array> | undefined;

/** The pixels of an image, in memory that the next call overwrites: fresh memory costs more than the decoding. */
export function readBriefly(hdu: ImageHdu): Image {
  const size = hdu.shape.reduce((count, length) => count * length, Math.min(1, hdu.shape.length));
  let memory = kept?.deref();
  if (!memory || memory.length < size) kept = new WeakRef((memory = new Float32Array(size)));
  return hdu.readImage(undefined, memory.subarray(0, size));
}
