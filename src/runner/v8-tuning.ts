import { setFlagsFromString } from 'node:v8';

/**
 * Sets V8 up for a process that spends its life in a few long loops over pixels. By default such a loop is compiled
 * from its middle on another thread, without knowing what follows it, and is thrown out and compiled again many times.
 */
export function tuneForPixelLoops(): void {
  setFlagsFromString('--no-lazy-feedback-allocation');
  setFlagsFromString('--no-concurrent-osr');
  // A run is over in seconds and each thread compiles for itself, so smaller units of compiling pay.
  setFlagsFromString('--max-inlined-bytecode-size=200');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=400');
  // Pixels count towards the limit of a heap that is small itself, which would be marked after every few images.
  setFlagsFromString('--heap-growing-percent=400');
}
