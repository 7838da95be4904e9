import { FWHM_PER_SIGMA, normalCdf } from '../../numeric/gaussian.js';
import { fitLinear, predictionVariance, type LinearFit } from '../../numeric/least-squares.js';
import { median } from '../../numeric/statistics.js';
import type { FluxKind } from '../combine/resample.js';
import { isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { Refusal } from '../verdict.js';

export interface Measured {
  value: number;
  error: number;
}

/** Errors are 1 sigma, and are raised where the reduced chi-square is above 1. */
export interface LineFit {
  centre: Measured;
  fwhm: Measured;
  /** Counts in all, or the density summed over Angstrom. Negative in absorption. */
  flux: Measured;
  /** Angstrom, positive in absorption. Absent where the continuum is not above zero by 3 sigma. */
  equivalentWidth?: Measured;
  reducedChiSquare: number;
  /** Masked rows within one FWHM of the centre. */
  maskedInCore: number;
  /** The fit at each row of the range, in the spectrum's own unit. */
  curve: { wave: Float64Array; model: Float64Array; continuum: Float64Array };
}

/** The continuum's level and slope, and the line's flux, centre and sigma. Wavelengths count from mid-range. */
type Parameters = Float64Array;
const TERMS = 5;
const LEAST_ROWS = 8;
const MOST_ROWS = 5000;

interface Rows {
  offset: Float64Array;
  width: Float64Array;
  /** Per Angstrom. */
  density: Float64Array;
  weight: Float64Array;
}

const normalDensity = (z: number): number => Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);

/** The model, averaged over row `i`. `slopes` takes its derivatives. */
function modelAt(
  { offset, width }: Rows,
  [level, slope, flux, centre, sigma]: Parameters,
  i: number,
  slopes?: Float64Array,
): number {
  const [from, to] = [-0.5, 0.5].map((side) => (offset[i] + side * width[i] - centre) / sigma);
  const share = (normalCdf(to) - normalCdf(from)) / width[i];
  const [left, right, scale] = [normalDensity(from), normalDensity(to), flux / (sigma * width[i])];
  slopes?.set([1, offset[i], share, scale * (left - right), scale * (from * left - to * right)]);
  return level + slope * offset[i] + flux * share;
}

function chiSquare(rows: Rows, parameters: Parameters): number {
  const miss = (i: number) => rows.density[i] - modelAt(rows, parameters, i);
  return rows.weight.reduce((total, weight, i) => (weight > 0 ? total + weight * miss(i) ** 2 : total), 0);
}

/** The Gauss-Newton step in the first `terms` parameters. */
function stepFrom(rows: Rows, parameters: Parameters, terms: number): LinearFit {
  const slopes = new Float64Array(TERMS);
  const basis = (i: number, row: Float64Array) => {
    modelAt(rows, parameters, i, slopes);
    row.set(slopes.subarray(0, terms));
  };
  const misses = rows.density.map((value, i) => value - modelAt(rows, parameters, i));
  return fitLinear(basis, terms, misses, rows.weight);
}

/** The best of several widths, at the row that stands out most above and most below the median. */
function firstGuess(rows: Rows): Parameters {
  const { offset, width, density, weight } = rows;
  const level = median(density.filter((_, i) => weight[i] > 0));
  const excess = (i: number) => (weight[i] > 0 ? (density[i] - level) * Math.sqrt(weight[i]) : 0);
  const smoothed = Array.from(offset, (_, i) => excess(i - 1) + 2 * excess(i) + excess(i + 1));
  const centres = [Math.max(...smoothed), Math.min(...smoothed)].map((extreme) => offset[smoothed.indexOf(extreme)]);
  let best = { parameters: new Float64Array(TERMS), cost: Infinity };
  for (const centre of [...centres, 0]) {
    for (let pixels = 0.7; pixels < offset.length / 4; pixels *= 1.8) {
      const parameters = Float64Array.of(0, 0, 0, centre, pixels * width[0]);
      parameters.set(stepFrom(rows, parameters, 3).coefficients);
      const cost = chiSquare(rows, parameters);
      if (cost < best.cost) best = { parameters, cost };
    }
  }
  return best.parameters;
}

function converge(rows: Rows): { parameters: Parameters; covariance: Float64Array; cost: number } {
  let parameters = firstGuess(rows);
  let cost = chiSquare(rows, parameters);
  for (let round = 0; ; round++) {
    const { coefficients, covariance } = stepFrom(rows, parameters, TERMS);
    const before = cost;
    for (let share = 1; share > 1e-3 && cost === before; share /= 2) {
      const trial = parameters.map((value, k) => value + share * coefficients[k]);
      const trialCost = trial[4] > 0 ? chiSquare(rows, trial) : Infinity;
      if (trialCost < cost) [parameters, cost] = [trial, trialCost];
    }
    if (!(before - cost > 1e-6) || round === 100) return { parameters, covariance, cost };
  }
}

/** Fits one Gaussian on a straight continuum to the unmasked rows between two wavelengths. */
export function fitLine(
  spectrum: Omit<Spectrum, 'sky'>,
  [low, high]: readonly [number, number],
  kind: FluxKind,
): LineFit {
  const { wave, flux, error, quality } = spectrum;
  const indices = [...wave.keys()].filter((i) => wave[i] >= low && wave[i] <= high);
  const usable = indices.filter((i) => !isBad(quality[i])).length;
  if (usable < LEAST_ROWS || usable > MOST_ROWS) {
    const message = `The range holds ${usable} usable pixels, and a fit takes ${LEAST_ROWS} to ${MOST_ROWS}. Select one line and some continuum on each side.`;
    throw new Refusal('line-range', message);
  }
  const column = (valueAt: (i: number, k: number) => number) => Float64Array.from(indices, valueAt);
  const middle = (wave[indices[0]] + wave[indices[indices.length - 1]]) / 2;
  const width = column((i) => {
    const [before, after] = [Math.max(0, i - 1), Math.min(wave.length - 1, i + 1)];
    return (wave[after] - wave[before]) / (after - before);
  });
  const unit = width.map((each) => (kind === 'counts' ? each : 1));
  const rows = {
    offset: column((i) => wave[i] - middle),
    width,
    density: column((i, k) => flux[i] / unit[k]),
    weight: column((i, k) => (isBad(quality[i]) ? 0 : (unit[k] / error[i]) ** 2)),
  };

  const { parameters, covariance, cost } = converge(rows);
  const [level, slope, area, centre, sigma] = parameters;
  const reducedChiSquare = cost / (usable - TERMS);
  const measured = (value: number, slopes: number[]): Measured => ({
    value,
    error: Math.sqrt(predictionVariance({ covariance }, slopes) * Math.max(1, reducedChiSquare)),
  });
  const total = measured(area, [0, 0, 1, 0, 0]);
  const fwhm = measured(FWHM_PER_SIGMA * sigma, [0, 0, 0, 0, FWHM_PER_SIGMA]);
  if (
    !(Math.abs(area) > 3 * total.error) ||
    fwhm.value < width[0] ||
    Math.abs(centre) + fwhm.value / 2 > -rows.offset[0]
  ) {
    const message =
      'No line of 3 sigma, and at least a pixel wide, lies within the range. Select one line and some continuum on each side.';
    throw new Refusal('no-line', message);
  }
  const under = measured(level + slope * centre, [1, centre, 0, slope, 0]);
  const perLevel = area / under.value ** 2;
  const equivalentWidth = measured(-area / under.value, [
    perLevel,
    perLevel * centre,
    -1 / under.value,
    perLevel * slope,
    0,
  ]);
  return {
    centre: measured(middle + centre, [0, 0, 0, 1, 0]),
    fwhm,
    flux: total,
    equivalentWidth: under.value > 3 * under.error ? equivalentWidth : undefined,
    reducedChiSquare,
    maskedInCore: rows.offset.filter((at, k) => rows.weight[k] === 0 && Math.abs(at - centre) < fwhm.value).length,
    curve: {
      wave: column((i) => wave[i]),
      model: unit.map((each, k) => each * modelAt(rows, parameters, k)),
      continuum: unit.map((each, k) => each * (level + slope * rows.offset[k])),
    },
  };
}
