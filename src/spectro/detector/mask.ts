/** The bits of every mask image and of a spectrum's `QUAL` column. Stored in products: never renumber. */
export const Flag = {
  /** Dead, hot, or not a number. */
  badPixel: 1,
  saturated: 2,
  nonlinear: 4,
  cosmicRay: 8,
  /** The flat shows too little response. */
  lowResponse: 16,
  /** Off the slit, off the detector, or under an object of the other frame of a nod. */
  outsideSlit: 32,
  /** Beyond the span that the arc lines hold. */
  wavelengthUncertain: 64,
  /** No sky pixel was left at this wavelength. */
  noSky: 128,
  /** A note: some pixels of the profile were left out, and the error allows for it. */
  partialProfile: 256,
  /** Beyond the range of the response, the extinction or the flat's spectrum, so that there is no flux. */
  noResponse: 512,
  /** A note: light of half this wavelength may have fallen here too. */
  secondOrder: 1024,
} as const;

const NOTES = Flag.partialProfile | Flag.secondOrder;

/** Whether these bits make a value unusable. */
export function isBad(flags: number): boolean {
  return (flags & ~NOTES) !== 0;
}

/** How many pixels have any of these bits set. */
export function countFlagged(mask: Uint16Array, bits = 0xffff): number {
  let count = 0;
  for (let i = 0; i < mask.length; i++) if ((mask[i] & bits) !== 0) count++;
  return count;
}

/** The first index from `from` on at which one of four words is not `usual`, or at which fewer than four are left. */
function skipUsual(words: Int32Array, usual: number, from: number): number {
  let k = from;
  while (
    k + 4 <= words.length &&
    words[k] === usual &&
    words[k + 1] === usual &&
    words[k + 2] === usual &&
    words[k + 3] === usual
  )
    k += 4;
  return k;
}

/** Visits in order the values that differ from `usual`. It is quick where they are few, as on a whole frame. */
export function forEachUnusual(values: Uint16Array, usual: number, visit: (index: number) => void): void {
  const isAligned = values.byteOffset % 4 === 0;
  const words = isAligned ? new Int32Array(values.buffer, values.byteOffset, values.length >> 1) : new Int32Array(0);
  for (let i = 0; i < values.length;) {
    i = 2 * skipUsual(words, usual | (usual << 16), i >> 1);
    for (const end = Math.min(values.length, i + 8); i < end; i++) if (values[i] !== usual) visit(i);
  }
}

export function forEachFlagged(mask: Uint16Array, visit: (index: number) => void): void {
  forEachUnusual(mask, 0, visit);
}

export function hasFlags(mask: Uint16Array): boolean {
  let found = false;
  forEachFlagged(mask, () => (found = true));
  return found;
}
