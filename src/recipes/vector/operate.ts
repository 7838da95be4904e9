import { FWHM_PER_SIGMA } from '../../numeric/gaussian.js';
import { bridgeGaps, parabolaVertex } from '../../numeric/interpolate.js';
import * as vector from '../../numeric/vector/index.js';
import { Refusal } from '../../spectro/verdict.js';
import type { VectorOptions } from './options.js';
import type { Series } from './series.js';

export interface Outcome {
  figures: Record<string, number>;
  /** The filtered values, the correlation at each shift, or the fitted curve. */
  series?: Series;
}

/** Values times the width of the window: some seconds of work. */
const MOST_WORK = 5e8;
const MOST_FITTED = 100_000;

function checkWork(length: number, reach: number): void {
  // A reach past the length is the function's own error to name.
  if (length * (2 * Math.min(reach, length) + 1) <= MOST_WORK) return;
  throw new Refusal(
    'too-much-work',
    `${length} values times a window of ${2 * reach + 1} pass the limit of ${MOST_WORK}. Narrow the range or the window.`,
  );
}

function stats({ y }: Series): Outcome {
  const values = y.values.filter(Number.isFinite);
  const figures: Outcome['figures'] = { count: values.length, missing: y.values.length - values.length };
  for (const name of ['min', 'max', 'mean', 'median'] as const) figures[name] = vector[name](values);
  if (values.length > 1) figures.stdev = vector.stdev(values);
  return { figures };
}

function filter(series: Series, { operation, radius = 2, kernel = 'linear' }: VectorOptions): Outcome {
  const given = series.y.values;
  checkWork(given.length, radius);
  const filtered =
    operation === 'median' ? vector.medianFilter(given, radius) : vector.lowPass(bridgeGaps(given), kernel, radius);
  const values = filtered.map((value, i) => (Number.isNaN(given[i]) ? NaN : value));
  return {
    figures: { count: values.filter(Number.isFinite).length },
    series: { ...series, y: { ...series.y, values } },
  };
}

function correlate(series: Series, reference: Series, options: VectorOptions): Outcome {
  const [first, second] = [series, reference].map(({ y }) => bridgeGaps(y.values));
  const { shift: reach = Math.min(1000, Math.ceil(second.length / 4)) } = options;
  // A few values in common correlate well by chance.
  if (reach > first.length / 2)
    throw new Refusal('illegal-input', `The shift may be at most ${first.length >> 1}, half of the vector.`);
  checkWork(second.length, reach);
  const { values, index, shift } = vector.correlate(first, second, reach, { overhang: 'ignore' });
  if (!(values[index] > 0)) throw new Refusal('no-peak', 'The vectors do not correlate at any shift.');
  if (reach > 0 && Math.abs(shift) === reach) {
    throw new Refusal(
      'no-peak',
      `The correlation is highest at the end of the search, ${shift}. Allow a larger shift.`,
    );
  }
  const fraction = reach > 0 ? parabolaVertex(values[index - 1], values[index], values[index + 1]) : 0;
  return {
    figures: { shift, refinedShift: shift + fraction, correlation: values[index] },
    series: {
      x: { name: 'SHIFT', values: values.map((_, i) => i - reach) },
      y: { name: 'CORRELATION', values },
      step: 1,
    },
  };
}

function gaussian(series: Series, { centre, sigma, area, offset }: VectorOptions): Outcome {
  const { x, y, errors } = series;
  const usable = (values: Float64Array) => values.filter((_, i) => !Number.isNaN(y.values[i] + (errors?.[i] ?? 0)));
  if (y.values.length > MOST_FITTED)
    throw new Refusal('too-much-work', `A fit takes at most ${MOST_FITTED} values. Narrow the range.`);
  const [at, fixed] = [usable(x.values), { centre, sigma, area, offset }];
  const fit = vector.fitGaussian(at, usable(y.values), { errors: errors && usable(errors), fixed });
  const isOutside = centre === undefined && (fit.centre < vector.min(at) || fit.centre > vector.max(at));
  if (!fit.converged || isOutside)
    throw new Refusal('no-peak', 'The values define no Gaussian peak. Choose a range around one, or fix a parameter.');
  const figures: Outcome['figures'] = { count: at.length };
  for (const name of ['centre', 'sigma', 'area', 'offset'] as const) {
    figures[name] = fit[name];
    if (fit.errors) figures[`${name}Error`] = fit.errors[name];
  }
  figures.fwhm = FWHM_PER_SIGMA * fit.sigma;
  for (const name of ['meanSquaredError', 'reducedChiSquare'] as const)
    if (fit[name] !== undefined) figures[name] = fit[name];
  return { figures, series: { ...series, y: { ...y, values: x.values.map((each) => vector.gaussianAt(fit, each)) } } };
}

/** Carries out one operation on a series, and for a correlation on its reference. */
export function operate([series, reference]: readonly Series[], options: VectorOptions): Outcome {
  try {
    if (options.operation === 'stats') return stats(series);
    if (options.operation === 'correlate') return correlate(series, reference, options);
    return (options.operation === 'gaussian' ? gaussian : filter)(series, options);
  } catch (error) {
    throw error instanceof vector.VectorError ? new Refusal(error.code, error.message) : error;
  }
}
