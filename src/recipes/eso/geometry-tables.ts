import { tableOf, type Column, type HduToWrite, type Table } from '../../formats/index.js';
import { evaluatePolynomial, fitPolynomial, rebasePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { clamp } from '../../numeric/statistics.js';
import {
  columnOfWavelength,
  coordinateOfRow,
  placeSlits,
  rectifiedHeight,
  wavelengthAtColumn,
  type PlacedSolution,
} from '../../spectro/rectify/layout.js';
import { slitCoordinate, slitLength } from '../../spectro/slits/slit.js';
import type { Reason } from '../../spectro/verdict.js';
import type { SlitSolution } from '../../spectro/wavelength/slit-solution.js';
import { solutionTable } from '../products/slit-table.js';
import { ESO_X_OFFSET, esoAxisAcross, rowsAreReversed, type Dialect } from './dialect.js';

/** A slit's solution with its rows in rectified images, and what its spectra must be told. */
export interface EsoSlit extends PlacedSolution {
  warnings: Reason[];
  /** On the mask, in millimetres. */
  size?: { length: number; width: number };
  beam?: 'ordinary' | 'extraordinary';
  /** The lines in its wavelength fit, their scatter in pixels, and the degree of the fit. */
  fit?: { lines: number; rmsPixels: number; degree: number };
}

/** In the order of ESO's tables: the last rectified rows first. */
export function placeEsoSlits(dialect: Dialect, slits: readonly Omit<EsoSlit, 'rows'>[]): EsoSlit[] {
  const placed = placeSlits(slits, { reversed: rowsAreReversed(dialect) }) as EsoSlit[];
  // The rows of a long slit are as many as the detector's.
  if (dialect.long && placed.length === 1) placed[0].rows.length = Math.round(slitLength(placed[0].slit)) + 1;
  return placed.sort((a, b) => b.rows.position - a.rows.position);
}

/** Where a slit's two ends show the reference wavelength, or the nearest one that its spectrum has: top, then bottom. */
function endsOf(solution: PlacedSolution, reference: number): { x: number; y: number }[] {
  const { slit, rows } = solution;
  const covered = [slit.start, slit.end - 1].map((x) => wavelengthAtColumn(solution, x));
  const nearest = clamp(reference, Math.min(...covered), Math.max(...covered));
  const ends = [slit.upper, slit.lower].map((edge, k) => {
    const s = (0.5 - k) * slitLength(slit);
    const beyond = columnOfWavelength(solution, reference, s, (slit.end - slit.start) / 2);
    const x = Number.isNaN(beyond) ? columnOfWavelength(solution, nearest, s) : beyond;
    return { x, y: evaluatePolynomial(edge, x) };
  });
  return rows.reversed ? ends.reverse() : ends;
}

/** The columns of a SLIT_LOCATION table, one row for each slit in the order given. */
export function slitLocationColumns(dialect: Dialect, slits: readonly EsoSlit[], reference: number): Column[] {
  const vimos = dialect.instrument === 'vimos';
  const ends = slits.map((slit) =>
    endsOf(slit, reference).map(({ x, y }) => (vimos ? { x: y, y: x } : { x: x + ESO_X_OFFSET, y: y + 1 })),
  );
  const places = ['top', 'bottom'].flatMap((end, k) =>
    (['x', 'y'] as const).map((axis) => ({
      name: axis + end,
      unit: 'pixel',
      values: Float64Array.from(ends, (pair) => pair[k][axis]),
    })),
  );
  const sizes = [
    { name: 'xwidth', unit: 'mm', values: Float64Array.from(slits, ({ size }) => size?.length ?? NaN) },
    { name: 'ywidth', unit: 'mm', values: Float64Array.from(slits, ({ size }) => size?.width ?? NaN) },
    { name: 'curved', values: new Int32Array(slits.length) },
  ];
  return [
    { name: 'slit_id', values: Int32Array.from(slits, ({ slit }) => slit.id) },
    ...places,
    ...(vimos ? sizes : []),
    { name: 'position', unit: 'pixel', values: Int32Array.from(slits, ({ rows }) => rows.position) },
    { name: 'length', unit: 'pixel', values: Int32Array.from(slits, ({ rows }) => rows.length) },
  ];
}

function coefficientColumns(rows: readonly (readonly number[] | undefined)[], least = 1): Column[] {
  const count = rows.reduce((most, row) => Math.max(most, row?.length ?? 0), least);
  return Array.from({ length: count }, (_, power) => ({
    name: `c${power}`,
    values: Float64Array.from(rows, (row) => (row ? (row[power] ?? 0) : NaN)),
  }));
}

/** CURV_COEFF: the top edge of each slit, then its bottom edge. `height` is that of the turned frame. */
export function curvatureTable(dialect: Dialect, slits: readonly PlacedSolution[], height: number): Table {
  const { offset, sign } = esoAxisAcross(dialect, height);
  const converted = (edge: Polynomial): number[] =>
    rebasePolynomial(edge).coefficients.map((value, power) => sign * value + (power === 0 ? offset : 0));
  const edges = slits.flatMap(({ slit }) => (sign > 0 ? [slit.upper, slit.lower] : [slit.lower, slit.upper]));
  return tableOf([
    { name: 'slit_id', values: Int32Array.from(slits.flatMap(({ slit }) => [slit.id, slit.id])) },
    ...coefficientColumns(edges.map(converted), 3),
  ]);
}

const NODES = 24;

/** ESO's polynomial of one row: x against the wavelength less the reference. */
function rowCoefficients(solution: SlitSolution, sAt: (x: number) => number, degree: number, reference: number) {
  const [first, last] = [
    Math.max(solution.slit.start, solution.valid[0]),
    Math.min(solution.slit.end, solution.valid[1]),
  ];
  const columns = Array.from(
    { length: NODES },
    (_, k) => (first + last) / 2 + ((last - first) / 2) * Math.cos((Math.PI * (k + 0.5)) / NODES),
  );
  const wavelengths = columns.map((x) => wavelengthAtColumn(solution, x, sAt(x)));
  const shifted = columns.map((x) => x + ESO_X_OFFSET);
  return rebasePolynomial(fitPolynomial(wavelengths, shifted, degree), reference).coefficients;
}

/** DISP_COEFF: a row for each rectified row, which for a long slit is a row of the detector. */
function dispersionTable(dialect: Dialect, slits: readonly EsoSlit[], reference: number): Table {
  const rows = new Array<number[] | undefined>(rectifiedHeight(slits)).fill(undefined);
  const error = new Float64Array(rows.length).fill(NaN);
  const lines = new Int32Array(rows.length);
  const degree = Math.max(...slits.map(({ fit, dispersion }) => fit?.degree ?? dispersion.coefficients.length - 1));
  for (const solution of slits) {
    const { slit, fit } = solution;
    const { position, length } = solution.rows;
    const bottom = endsOf(solution, reference)[1].y;
    for (let row = position; row < position + length; row++) {
      const s = coordinateOfRow(solution, row);
      const sAt = dialect.long ? (x: number) => slitCoordinate(slit, x, bottom + row - position) : () => s;
      rows[row] = rowCoefficients(solution, sAt, degree, reference);
    }
    error.fill(fit?.rmsPixels ?? NaN, position, position + length);
    lines.fill(fit?.lines ?? 0, position, position + length);
  }
  return tableOf([
    ...coefficientColumns(rows),
    { name: 'error', unit: 'pixel', values: error },
    { name: 'nlines', values: lines },
  ]);
}

/** DISP_COEFF, and after it the solutions as they are, which ESO's table can only approximate. */
export function dispersionHdus(dialect: Dialect, slits: readonly EsoSlit[], reference: number): HduToWrite[] {
  const table = tableOf([
    ...solutionTable(slits).columns,
    { name: 'POSITION', values: Int32Array.from(slits, ({ rows }) => rows.position) },
    { name: 'LENGTH', values: Int32Array.from(slits, ({ rows }) => rows.length) },
    { name: 'BEAM', values: slits.map(({ beam }) => beam ?? '-') },
    { name: 'NLINES', values: Int32Array.from(slits, ({ fit }) => fit?.lines ?? 0) },
    { name: 'RMS', unit: 'pixel', values: Float64Array.from(slits, ({ fit }) => fit?.rmsPixels ?? NaN) },
    { name: 'VERDICT', values: slits.map(({ warnings }) => (warnings.length > 0 ? 'warning' : 'good')) },
  ]);
  const warnings = slits.flatMap(({ warnings }, row) => warnings.map((reason) => ({ ...reason, row })));
  const reasons = tableOf([
    { name: 'ROW', values: Int32Array.from(warnings, ({ row }) => row), description: 'of SLITS, from 0' },
    { name: 'CODE', values: warnings.map(({ code }) => code) },
    { name: 'MESSAGE', values: warnings.map(({ message }) => message) },
  ]);
  return [
    { table: dispersionTable(dialect, slits, reference) },
    { name: 'SLITS', table },
    ...(warnings.length > 0 ? [{ name: 'WARNINGS', table: reasons }] : []),
  ];
}
