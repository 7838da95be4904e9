// The resolution that every spectrum states: cheap, from the collapsed arc that gave its wavelengths.
import { FWHM_PER_SIGMA } from '../../numeric/gaussian.js';
import { evaluatePolynomial, fitPolynomialBestDegree, type Polynomial } from '../../numeric/polynomial.js';
import { clamp, mean, median, type Values } from '../../numeric/statistics.js';
import { surfaceAt } from '../../numeric/surface.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { fullWidth } from './full-width.js';

export interface LineWidths {
  /** The FWHM of an arc line in pixels against x. */
  fwhm: Polynomial;
  /** The x of the outermost lines. Beyond them the width holds. */
  span: [number, number];
}

const STEPS_PER_PIXEL = 4;
const MOST_LINES = 60;

/** Six-point Lagrange interpolation, which unlike a straight line does not blunt a peak. */
function smoothlyAt(flux: Values, at: number): number {
  const base = Math.floor(at);
  let value = 0;
  for (let k = -2; k <= 3; k++) {
    let weight = 1;
    for (let j = -2; j <= 3; j++) if (j !== k) weight *= (at - base - j) / (k - j);
    value += weight * flux[base + k];
  }
  return value;
}

function widthAt(flux: Values, pixel: number, typical: number): number {
  const feet = [-1, 1].map((side) => {
    let lowest = Infinity;
    for (let k = 1; k <= 3 * typical; k++) {
      const i = Math.round(pixel) + side * k;
      const level = (flux[i - 1] + flux[i] + flux[i + 1]) / 3;
      if (level < lowest) lowest = level;
    }
    return lowest;
  });
  const background = Math.min(...feet);
  const half = Math.ceil(1.1 * typical * STEPS_PER_PIXEL);
  const profile = new Float64Array(2 * half + 1).map(
    (_, i) => smoothlyAt(flux, pixel + (i - half) / STEPS_PER_PIXEL) - background,
  );
  const crowded = Math.max(...feet) - background > 0.1 * profile[half];
  return crowded ? NaN : fullWidth(profile) / STEPS_PER_PIXEL;
}

/** The variance in square pixels that was added by interpolating tilted rows onto the centre's columns. */
function collapseBlur({ tilt }: SlitSolution, x: number, reach: number): number {
  const shift = surfaceAt(tilt, x);
  const phases = Array.from({ length: 21 }, (_, k) => Math.abs(evaluatePolynomial(shift, reach * (k / 10 - 1))) % 1);
  return mean(phases.map((phase) => phase * (1 - phase)));
}

/**
 * A smooth curve through the widths of lines at the detector columns `columns`. `flux` starts at `slit.start`, and is
 * the median of the rows within `reach` of the centre. Without a measurable line the solution's typical width serves.
 */
export function measureLineWidths(
  solution: SlitSolution,
  flux: Values,
  columns: readonly number[],
  reach: number,
): LineWidths {
  const { slit, fwhm: typical } = solution;
  const stride = Math.ceil(columns.length / MOST_LINES);
  const lines = columns
    .filter((_, k) => k % stride === 0)
    .map((x) => {
      const blur = FWHM_PER_SIGMA ** 2 * collapseBlur(solution, x, reach);
      return { x, width: Math.sqrt(widthAt(flux, x - slit.start, typical) ** 2 - blur) };
    })
    .filter(({ width }) => width > 0);
  if (lines.length === 0) return constantWidths(solution);
  const [x, widths] = [lines.map((line) => line.x), lines.map(({ width }) => width)];
  const options = { maxDegree: lines.length < 10 ? 1 : 2, kappa: 3, minScatter: 0.005 * median(widths) };
  return { fwhm: fitPolynomialBestDegree(x, widths, options).polynomial, span: [Math.min(...x), Math.max(...x)] };
}

export function constantWidths({ slit, fwhm }: Pick<SlitSolution, 'slit' | 'fwhm'>): LineWidths {
  return { fwhm: { coefficients: [fwhm], centre: 0, scale: 1 }, span: [slit.start, slit.end - 1] };
}

/** Wavelength over FWHM in each column of a spectrum whose first column is `start`. */
export function resolvingPower({ fwhm, span }: LineWidths, wave: Float64Array, start: number): Float64Array {
  return wave.map((at, i) => {
    const [before, after] = [Math.max(0, i - 1), Math.min(wave.length - 1, i + 1)];
    const pixel = Math.abs(wave[after] - wave[before]) / (after - before);
    return at / (pixel * evaluatePolynomial(fwhm, clamp(start + i, span[0], span[1])));
  });
}
