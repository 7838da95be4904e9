import { fitPolynomialBestDegree } from '../../numeric/polynomial.js';
import { median, rms, sum } from '../../numeric/statistics.js';
import { Refusal, type Reason } from '../verdict.js';
import { profileSamples, type ArcLinePixels } from './arc-pixels.js';
import { fitLsfImage } from './fit-image.js';
import { applyLsf, axisValue, lsfImageFwhm, type LsfGrid, type LsfImage } from './lsf-image.js';

export interface MeasuredLsf {
  image: LsfImage;
  /** The pixel table, with the lines that disagree with the others marked. */
  lines: ArcLinePixels[];
  /** The wavelengths of the outermost used lines. */
  span: [number, number];
  /** The rms of the used lines about the image, over its peak. */
  residual: number;
  warnings: Reason[];
}

const LEAST_LINES = 2;
const ENOUGH_LINES = 5;
/** Samples in each pixel of the profile. A tilted line gives up to eight, an upright one a single one. */
const ENOUGH_PHASES = 30;
/** An rms residual above this share of the peak earns a warning. */
export const POOR_LSF_FIT = 0.02;

const usedOf = (lines: readonly ArcLinePixels[]): ArcLinePixels[] => lines.filter(({ status }) => status === 'used');
export const countUsedLines = (lines: readonly ArcLinePixels[]): number =>
  new Set(usedOf(lines).map(({ wavelength }) => wavelength)).size;

function tally(lines: readonly ArcLinePixels[]): string {
  const causes = [...new Set(lines.map(({ status }) => status))].filter((status) => status !== 'used').sort();
  const counts = causes.map((cause) => `${lines.filter(({ status }) => status === cause).length} ${cause}`);
  return counts.length > 0 ? ` (left out: ${counts.join(', ')})` : '';
}

function checkCount(lines: readonly ArcLinePixels[]): void {
  if (countUsedLines(lines) >= LEAST_LINES) return;
  throw new Refusal(
    'too-few-lines',
    `Fewer than ${LEAST_LINES} arc lines can show the line-spread function${tally(lines)}. Add arcs of other lamps or exposure times, or change lsf_range.`,
  );
}

/** A close blend shows only as a line that is wider than its neighbours, or out of place. */
function compareLines(lines: readonly ArcLinePixels[]): void {
  const trend = (valueOf: (line: ArcLinePixels) => number, minScatter: number) => {
    const used = usedOf(lines);
    const wavelengths = used.map(({ wavelength }) => wavelength);
    const maxDegree = Math.min(3, Math.floor((countUsedLines(used) - 1) / 3));
    const fit = fitPolynomialBestDegree(wavelengths, used.map(valueOf), { maxDegree, kappa: 3, minScatter });
    return used.map((line, k) => ({ line, residual: fit.residuals[k], fits: fit.used[k] === 1 }));
  };
  const fwhm = median(usedOf(lines).map((line) => line.fwhm));
  for (const { line, residual, fits } of trend((each) => each.fwhm, 0.005 * fwhm))
    if (!fits) line.status = residual > 0 ? 'blended' : 'bad-width';
  for (const { line, residual, fits } of trend((each) => each.centre, 0.002 * fwhm)) {
    if (fits || Math.abs(residual) < 0.12 * fwhm) line.shift = residual;
    else line.status = 'misplaced';
  }
}

/** The rms of a line's samples about a model, beyond their noise, over the model's peak. */
export function lineMisfit(
  line: ArcLinePixels,
  apply: (offsets: number[], wavelength: number) => Float64Array,
): number {
  const samples = profileSamples(line, 0.25);
  const model = apply(
    samples.map(({ offset }) => offset),
    line.wavelength,
  );
  const excess = sum(samples.map(({ value, variance }, i) => (value - model[i]) ** 2 - variance));
  return Math.sqrt(Math.max(0, excess) / samples.length) / Math.max(...model);
}

function fitUsed(lines: readonly ArcLinePixels[], grid: LsfGrid, window?: number) {
  checkCount(lines);
  const used = usedOf(lines);
  const fwhm = median(used.map((line) => line.fwhm));
  const asked = window ?? 0.2 * fwhm;
  const samples = used.flatMap((line) => profileSamples(line));
  const phases =
    (samples.length * median(used.map((line) => line.pixelWidth))) / (grid.offset.step * grid.offset.count);
  // Sparse samples cannot tell a change with wavelength from the shape, and along one order there is little change.
  const isNarrow = grid.wavelength.step * grid.wavelength.count < 0.08 * grid.wavelength.start;
  const maxDegree = phases >= ENOUGH_PHASES ? 3 : isNarrow ? 0 : 2;
  const { reaches, ...image } = fitLsfImage(samples, grid, asked, maxDegree);
  const core = reaches.filter((_, i) => Math.abs(axisValue(grid.offset, i)) < fwhm);
  if (core.some(Number.isNaN)) {
    throw new Refusal(
      'lsf-undersampled',
      'The arc lines fall on too few different parts of a pixel to trace the line-spread function. Add lamps, or bin less.',
    );
  }
  const { count, step } = grid.offset;
  for (let start = 0; start < image.data.length; start += count) {
    const row = image.data.subarray(start, start + count);
    row.forEach((value, i) => (row[i] = value || 0));
    const area = sum(row) * step;
    row.forEach((value, i) => (row[i] = value / area));
  }
  const misfits = used.map((line) => lineMisfit(line, (offsets, at) => applyLsf(image, offsets, at)));
  const smoothed = phases < ENOUGH_PHASES || Math.max(...core) > Math.max(asked, 0.3 * fwhm);
  return { image, used, misfits, smoothed };
}

/** One slit's LSF from its arc pixel table, with a verdict. `window` is that of `fitLsfImage`: by default 0.2 FWHM. */
export function measureLsf(table: readonly ArcLinePixels[], grid: LsfGrid, window?: number): MeasuredLsf {
  const lines = table.map((line) => ({ ...line }));
  checkCount(lines);
  compareLines(lines);
  let fit = fitUsed(lines, grid, window);
  for (let pass = 0; pass < 3; pass++) {
    const { used, misfits } = fit;
    const limit = Math.max(0.004, 3 * median(misfits), 0.6 * Math.max(...misfits));
    const odd = used.filter((_, k) => misfits[k] > limit);
    if (odd.length === 0 || countUsedLines(lines) - odd.length < ENOUGH_LINES) break;
    for (const line of odd) line.status = 'blended';
    fit = fitUsed(lines, grid, window);
  }
  const { image, used, misfits, smoothed } = fit;
  const wavelengths = used.map(({ wavelength }) => wavelength);
  const span: [number, number] = [Math.min(...wavelengths), Math.max(...wavelengths)];
  const residual = rms(misfits);
  const pixels = median(used.map(({ wavelength, pixelWidth }) => lsfImageFwhm(image, wavelength) / pixelWidth));
  const warnings: Reason[] = [];
  const warn = (code: string, message: string) => warnings.push({ code, message });
  if (countUsedLines(lines) < ENOUGH_LINES)
    warn(
      'few-lsf-lines',
      `Fewer than ${ENOUGH_LINES} lines are usable, so the change of the line-spread function with wavelength is poorly known. Add arcs of other lamps or exposure times.`,
    );
  if (span[1] - span[0] < 0.5 * grid.wavelength.step * (grid.wavelength.count - 1))
    warn(
      'lsf-partial-range',
      'The usable lines span less than half the wavelengths; beyond them the line-spread function is that of the last line. Add lamps.',
    );
  if (!(pixels >= 2))
    warn(
      'lsf-undersampled',
      'The lines are narrower than 2 pixels, so their look in a spectrum depends on where they fall on a pixel. Widen the slit, or bin less.',
    );
  if (smoothed)
    warn(
      'lsf-smoothed',
      'The lines fall on few different parts of a pixel, so the line-spread function is coarsely traced and its width may be a few percent off. Add lamps.',
    );
  if (residual > POOR_LSF_FIT)
    warn(
      'lsf-poor-fit',
      'The lines differ from the fitted line-spread function by over 2% of its peak. Check the arc for blends, and the wavelength solution.',
    );
  return { image, lines, span, residual, warnings };
}
