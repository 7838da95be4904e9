const RUN = 4096;

/**
 * Cuts a long loop into calls. V8 compiles a function that is called often once, on another thread; a loop that is
 * entered once is compiled from its middle while the work waits, and again for each way out of it.
 */
export function inRuns(length: number, run: (from: number, to: number) => void): void {
  for (let from = 0; from < length; from += RUN) run(from, Math.min(length, from + RUN));
}
