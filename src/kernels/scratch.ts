/** Held weakly, so that an idle process gives them back. */
const spare: WeakRef<Float32Array>[] = [];

/** Lends `count` arrays of any content for the length of a call: fresh memory costs more than filling it. */
export function withScratch<T>(length: number, count: number, use: (arrays: Float32Array[]) => T): T {
  const lent = Array.from({ length: count }, () => {
    const kept = spare.pop()?.deref();
    // Room that is never touched costs nothing, and the next slit may be longer.
    return kept && kept.length >= length ? kept : new Float32Array(Math.ceil(1.5 * length));
  });
  try {
    return use(lent.map((memory) => memory.subarray(0, length)));
  } finally {
    for (const memory of lent.reverse()) spare.push(new WeakRef(memory));
  }
}
