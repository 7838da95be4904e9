import { createHash } from 'node:crypto';
import { mutate } from './mutate.js';
import type { Target } from './targets.js';

export class Finding extends Error {
  constructor(
    readonly input: Uint8Array,
    cause: unknown,
  ) {
    super(`A mutated input gave ${cause}`, { cause });
  }
}

/** Reads mutated samples and counts those refused. Any error but the parser's own is a `Finding`. */
export function fuzz(
  target: Target,
  samples: Uint8Array[],
  { seed, trials }: { seed: number; trials: number },
): number {
  // Hashed, because neighbouring seeds of this generator begin alike.
  let state = createHash('sha256').update(String(seed)).digest().readUInt32BE();
  const below = (count: number) =>
    Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count);
  let refused = 0;
  for (let trial = 0; trial < trials; trial++) {
    const input = mutate(samples[below(samples.length)], below);
    try {
      target.read(input);
    } catch (error) {
      if (!(error instanceof target.error)) throw new Finding(input, error);
      refused++;
    }
  }
  return refused;
}
