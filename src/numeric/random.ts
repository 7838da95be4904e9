/** A repeatable stream of random numbers. Not for secrets. */
export interface Random {
  /** From `low` (0) up to, but never, `high` (1). */
  uniform(low?: number, high?: number): number;
  /** From 0 to `count - 1`. */
  integer(count: number): number;
  normal(mean?: number, sigma?: number): number;
  /** Exact for any mean; a mean of zero or less gives zero. */
  poisson(mean: number): number;
}

/** One seed gives an independent stream for each `stream` name, so that a new use of chance leaves the others alone. */
export function createRandom(seed: number, stream = ''): Random {
  const next = smallFastCounter(`${seed}/${stream}`);
  let spare = NaN;

  /** Marsaglia's polar method, which yields two values at a time. */
  function standardNormal(): number {
    if (!Number.isNaN(spare)) {
      const value = spare;
      spare = NaN;
      return value;
    }
    for (;;) {
      const a = 2 * next() - 1;
      const b = 2 * next() - 1;
      const square = a * a + b * b;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      spare = b * scale;
      return a * scale;
    }
  }

  return {
    uniform: (low = 0, high = 1) => low + (high - low) * next(),
    integer: (count) => Math.floor(count * next()),
    normal: (mean = 0, sigma = 1) => mean + sigma * standardNormal(),
    poisson: (mean) => {
      if (!Number.isFinite(mean)) throw new RangeError(`A Poisson mean must be finite, not ${mean}.`);
      if (mean <= 0) return 0;
      return mean < 10 ? poissonByInversion(mean, next) : poissonByRejection(mean, next);
    },
  };
}

/** The sfc32 generator, with the text stirred into its state. */
function smallFastCounter(text: string): () => number {
  const state = Int32Array.of(0x243f6a88, 0x13198a2e, 0x299f31d0, 1);
  function next(): number {
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return (result >>> 0) / 2 ** 32;
  }
  for (let i = 0; i < text.length; i++) {
    state[0] ^= Math.imul(text.charCodeAt(i), 0x9e3779b1);
    next();
  }
  for (let i = 0; i < 20; i++) next();
  return next;
}

function poissonByInversion(mean: number, next: () => number): number {
  let probability = Math.exp(-mean);
  let left = next() - probability;
  let count = 0;
  while (left > 0 && probability > 0) {
    probability *= mean / ++count;
    left -= probability;
  }
  return count;
}

/** Transformed rejection with a squeeze (Hörmann 1993), for means of 10 and more. */
function poissonByRejection(mean: number, next: () => number): number {
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  for (;;) {
    const u = next() - 0.5;
    const v = next();
    const margin = 0.5 - Math.abs(u);
    const count = Math.floor(((2 * a) / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
    if (count < 0 || (margin < 0.013 && v > margin)) continue;
    const envelope = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (margin * margin) + b);
    if (Math.log(envelope) <= count * Math.log(mean) - mean - logFactorial(count)) return count;
  }
}

/** Stirling's series, where it is good to 1e-8. */
function logFactorial(n: number): number {
  if (n < 10) return n < 2 ? 0 : Math.log(n) + logFactorial(n - 1);
  return (n + 0.5) * Math.log(n) - n + 0.5 * Math.log(2 * Math.PI) + 1 / (12 * n) - 1 / (360 * n * n * n);
}
