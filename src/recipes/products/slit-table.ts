import { findColumn, numericColumn, tableOf, type Column, type Table } from '../../formats/index.js';
import type { Polynomial } from '../../numeric/polynomial.js';
import { constantWidths } from '../../spectro/lsf/line-widths.js';
import type { Slit } from '../../spectro/slits/slit.js';
import type { SlitSolution } from '../../spectro/wavelength/slit-solution.js';

/** A cell holds a polynomial's centre, its scale, and then its coefficients in rising powers. */
function polynomialColumn(name: string, polynomials: readonly (Polynomial | undefined)[], description: string): Column {
  const width = 2 + Math.max(1, ...polynomials.map((polynomial) => polynomial?.coefficients.length ?? 0));
  const values = new Float64Array(width * polynomials.length);
  polynomials.forEach((polynomial, row) => {
    values.set(polynomial ? [polynomial.centre, polynomial.scale, ...polynomial.coefficients] : [0, 1], row * width);
  });
  return { name, width, values, description };
}

function readPolynomials(table: Table, name: string): Polynomial[] {
  const values = numericColumn(table, name);
  const width = values.length / table.rows;
  return Array.from({ length: table.rows }, (_, row) => {
    const [centre, scale, ...coefficients] = values.subarray(row * width, (row + 1) * width);
    return { centre, scale, coefficients };
  });
}

export function slitTable(slits: readonly Slit[]): Table {
  return tableOf([
    { name: 'SLITID', values: Int32Array.from(slits, ({ id }) => id) },
    { name: 'START', values: Int32Array.from(slits, ({ start }) => start), description: 'first column' },
    { name: 'STOP', values: Int32Array.from(slits, ({ end }) => end), description: 'last column plus 1' },
    polynomialColumn(
      'LOWER',
      slits.map(({ lower }) => lower),
      'y of the lower edge against x',
    ),
    polynomialColumn(
      'UPPER',
      slits.map(({ upper }) => upper),
      'y of the upper edge against x',
    ),
  ]);
}

export function readSlits(table: Table): Slit[] {
  const [ids, starts, ends] = ['SLITID', 'START', 'STOP'].map((name) => numericColumn(table, name));
  const [lower, upper] = ['LOWER', 'UPPER'].map((name) => readPolynomials(table, name));
  return Array.from(ids, (id, row) => ({
    id,
    start: starts[row],
    end: ends[row],
    lower: lower[row],
    upper: upper[row],
  }));
}

export function solutionTable(solutions: readonly SlitSolution[]): Table {
  const powers = Math.max(0, ...solutions.map(({ tilt }) => tilt.terms.length));
  const widths = solutions.map((solution) => solution.widths ?? constantWidths(solution));
  return tableOf([
    ...slitTable(solutions.map(({ slit }) => slit)).columns,
    polynomialColumn(
      'DISPERSION',
      solutions.map(({ dispersion }) => dispersion),
      'air Angstrom against x, at the centre',
    ),
    {
      name: 'VALID',
      width: 2,
      values: Float64Array.from(solutions.flatMap(({ valid }) => valid)),
      description: 'trusted span of x',
    },
    { name: 'FWHM', unit: 'pixel', values: Float64Array.from(solutions, ({ fwhm }) => fwhm) },
    { name: 'TILTSCALE', unit: 'pixel', values: Float64Array.from(solutions, ({ tilt }) => tilt.yScale) },
    ...Array.from({ length: powers }, (_, power) =>
      polynomialColumn(
        `TILT${power}`,
        solutions.map(({ tilt }) => tilt.terms.at(power)),
        `of (s / TILTSCALE)^${power}, against x`,
      ),
    ),
    polynomialColumn(
      'WIDTH',
      widths.map(({ fwhm }) => fwhm),
      'FWHM in pixels against x',
    ),
    {
      name: 'WIDTHSPAN',
      width: 2,
      values: Float64Array.from(widths.flatMap(({ span }) => span)),
      description: 'x of its outermost lines',
    },
  ]);
}

export function readSolutions(table: Table): SlitSolution[] {
  const dispersion = readPolynomials(table, 'DISPERSION');
  const [valid, fwhm, yScale] = ['VALID', 'FWHM', 'TILTSCALE'].map((name) => numericColumn(table, name));
  const tilts: Polynomial[][] = [];
  while (findColumn(table, `TILT${tilts.length}`)) tilts.push(readPolynomials(table, `TILT${tilts.length}`));
  const widths = findColumn(table, 'WIDTH') && readPolynomials(table, 'WIDTH');
  const spans = widths && numericColumn(table, 'WIDTHSPAN');
  return readSlits(table).map((slit, row) => ({
    slit,
    tilt: { terms: tilts.map((term) => term[row]), yScale: yScale[row] },
    dispersion: dispersion[row],
    valid: [valid[2 * row], valid[2 * row + 1]],
    fwhm: fwhm[row],
    widths: spans
      ? { fwhm: widths[row], span: [spans[2 * row], spans[2 * row + 1]] }
      : constantWidths({ slit, fwhm: fwhm[row] }),
  }));
}
