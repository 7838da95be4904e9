import { createRandom } from '../../numeric/random.js';
import { quantileInPlace, rms } from '../../numeric/statistics.js';

const TRIALS = 4096;
/** Beyond this many values the formula for large samples is good to 3%. */
const MOST_SIMULATED = 12;
/** Errors within a factor of 2^(1/6) share one simulation. */
const STEPS_PER_OCTAVE = 6;

/**
 * Makes a function that gives the variance of the median of values with these errors, over that of their mean.
 * No formula holds for a few values with unequal errors, so it is measured on fixed draws.
 */
export function medianPenalty(): (errors: Float64Array) => number {
  const random = createRandom(1, 'median');
  const draws = Float64Array.from({ length: TRIALS * MOST_SIMULATED }, () => random.normal());
  const scratch = new Float64Array(MOST_SIMULATED);
  const known = new Map<string, number>();

  function simulate(errors: Float64Array): number {
    const count = errors.length;
    let ofMedian = 0;
    let ofMean = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      let total = 0;
      for (let k = 0; k < count; k++) total += scratch[k] = errors[k] * draws[trial * count + k];
      ofMean += (total / count) ** 2;
      ofMedian += quantileInPlace(scratch, count, 0.5) ** 2;
    }
    return ofMedian / ofMean;
  }

  return (errors) => {
    const count = errors.length;
    if (count < 3) return 1;
    const typical = rms(errors);
    if (count > MOST_SIMULATED) {
      const precision = errors.reduce((total, error) => total + typical / error, 0) / count;
      return ((Math.PI / 2) * (1 - (count % 2 ? 0.43 : 1.2) / count)) / precision ** 2;
    }
    const steps = errors.map((error) => Math.round(STEPS_PER_OCTAVE * Math.log2(error / typical))).sort();
    const key = steps.join();
    const penalty = known.get(key) ?? simulate(steps.map((step) => 2 ** (step / STEPS_PER_OCTAVE)));
    known.set(key, penalty);
    return penalty;
  };
}
