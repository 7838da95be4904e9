const NOISE_LENGTH = 10_000;
/** With SUBTRACTIVE_DITHER_2, stands for a pixel of exactly zero. */
const EXACT_ZERO = -2147483646;

let noise: Float32Array | undefined;

/** The standard's fixed sequence, from Park and Miller's generator. */
function ditherNoise(): Float32Array {
  let seed = 1;
  return (noise ??= new Float32Array(NOISE_LENGTH).map(() => (seed = (seed * 16807) % 2147483647) / 2147483647));
}

export interface Quantisation {
  scale: number;
  zero: number;
  blank: number;
  /** Where this tile enters the noise sequence; undefined without dithering. */
  ditherSeed?: number;
  keepsZeros: boolean;
}

/** Turns the integers of a tile back into the floats that they approximate, in place. */
export function dequantise(values: Float64Array, { scale, zero, blank, ditherSeed, keepsZeros }: Quantisation): void {
  if (ditherSeed === undefined) {
    for (let i = 0; i < values.length; i++) values[i] = values[i] === blank ? NaN : values[i] * scale + zero;
    return;
  }
  const offsets = ditherNoise();
  for (let i = 0, seed = ditherSeed, next = NOISE_LENGTH; i < values.length; i++, next++) {
    if (next === NOISE_LENGTH) next = Math.floor(Math.fround(offsets[seed++ % NOISE_LENGTH] * 500));
    if (values[i] === blank) values[i] = NaN;
    else values[i] = keepsZeros && values[i] === EXACT_ZERO ? 0 : (values[i] - offsets[next] + 0.5) * scale + zero;
  }
}
