import { evaluatePolynomial, solvePolynomial } from '../../numeric/polynomial.js';
import { evaluateSurface } from '../../numeric/surface.js';
import { middleColumn, slitCentreAt, slitLength } from '../slits/slit.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';

/** Even bins of wavelength in Angstrom. `start` is the blue edge of the first. */
export interface WavelengthGrid {
  start: number;
  step: number;
  count: number;
}

/** The rows that a slit takes in a rectified image. The first and the last are centred on its edges. */
export interface SlitRows {
  position: number;
  length: number;
  /** The first row is the upper edge. */
  reversed: boolean;
}

export interface PlacedSolution extends SlitSolution {
  rows: SlitRows;
}

export function binCentre({ start, step }: WavelengthGrid, bin: number): number {
  return start + (bin + 0.5) * step;
}

/** Stacks the slits in the order of their y, or against it. The result keeps the order of the list. */
export function placeSlits(solutions: readonly SlitSolution[], { reversed = false } = {}): PlacedSolution[] {
  const placed = solutions.map((solution) => ({
    ...solution,
    rows: { position: 0, length: Math.ceil(slitLength(solution.slit) - 1e-6) + 2, reversed },
  }));
  const height = ({ slit }: SlitSolution): number => (reversed ? -1 : 1) * slitCentreAt(slit, middleColumn(slit));
  let position = 0;
  for (const { rows } of placed.toSorted((a, b) => height(a) - height(b))) {
    rows.position = position;
    position += rows.length;
  }
  return placed;
}

/** Slits that have their rows keep them. */
export function withRows(solutions: readonly SlitSolution[]): readonly PlacedSolution[] {
  return solutions.every((solution): solution is PlacedSolution => 'rows' in solution)
    ? solutions
    : placeSlits(solutions);
}

export function rectifiedHeight(solutions: readonly PlacedSolution[]): number {
  return Math.max(0, ...solutions.map(({ rows }) => rows.position + rows.length));
}

/** The change of the slit coordinate from one rectified row to the next. */
export function rowStep({ slit, rows }: PlacedSolution): number {
  return ((rows.reversed ? -1 : 1) * slitLength(slit)) / (rows.length - 1);
}

/** The slit coordinate of a row of the rectified image. */
export function coordinateOfRow(solution: PlacedSolution, row: number): number {
  return (row - solution.rows.position - (solution.rows.length - 1) / 2) * rowStep(solution);
}

/** The fractional row of the rectified image at a slit coordinate. */
export function rowOfCoordinate(solution: PlacedSolution, s: number): number {
  return solution.rows.position + (solution.rows.length - 1) / 2 + s / rowStep(solution);
}

/** The wavelength at a detector x and a slit coordinate. */
export function wavelengthAtColumn({ dispersion, tilt }: SlitSolution, x: number, s = 0): number {
  return evaluatePolynomial(dispersion, x - evaluateSurface(tilt, x, s));
}

/** The detector x of a wavelength at a slit coordinate; NaN if it lies over `reach` pixels beyond the spectrum. */
export function columnOfWavelength(solution: SlitSolution, wavelength: number, s = 0, reach = 0.5): number {
  const { slit, dispersion, tilt } = solution;
  const u = solvePolynomial(dispersion, wavelength, slit.start - reach, slit.end - 1 + reach);
  let x = u;
  for (let pass = 0; pass < 3; pass++) x = u + evaluateSurface(tilt, x, s);
  return x;
}

/** Only what places a slit's pixels, to be sent to another thread. */
export function bareSolution({ slit, tilt, dispersion, valid, fwhm, rows }: PlacedSolution): PlacedSolution {
  return { slit, tilt, dispersion, valid, fwhm, rows };
}
