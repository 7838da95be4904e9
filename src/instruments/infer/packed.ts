/** Numbers in 16 bits each: exact to a thousandth of `scale` near `zero`, and to 0.03% far from it. */
export interface Packing {
  zero: number;
  scale: number;
}

const STEPS_PER_FOLD = 2000;
const ABSENT = -32768;

/** Gives base64. What is not finite comes back as NaN. */
export function pack(values: ArrayLike<number>, { zero, scale }: Packing): string {
  const bytes = Buffer.alloc(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    const code = Math.round(STEPS_PER_FOLD * Math.asinh((values[i] - zero) / scale));
    bytes.writeInt16LE(Number.isFinite(code) ? Math.max(-32767, Math.min(32767, code)) : ABSENT, 2 * i);
  }
  return bytes.toString('base64');
}

export function unpack(text: string, { zero, scale }: Packing): Float64Array {
  const bytes = Buffer.from(text, 'base64');
  const values = new Float64Array(bytes.length >> 1);
  for (let i = 0; i < values.length; i++) {
    const code = bytes.readInt16LE(2 * i);
    values[i] = code === ABSENT ? NaN : zero + scale * Math.sinh(code / STEPS_PER_FOLD);
  }
  return values;
}
