import { findColumn, numericColumn, tableOf, type Column, type Header, type Table } from '../../formats/index.js';
import { polynomialOf, rebasePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import type { ExpectedOrder, TraceSetup } from '../../spectro/echelle/trace/complete-traces.js';
import type { Decker } from '../../spectro/echelle/trace/slit-fraction.js';
import { straightSlit, type TraceWave } from '../../spectro/echelle/trace/trace-wave.js';
import { Refusal } from '../../spectro/verdict.js';

/** A cell that is absent holds NaN, which is how CPL stores one. */
function arrayColumn(
  name: string,
  cells: readonly (readonly number[] | undefined)[],
  least: number,
  description: string,
): Column {
  const width = Math.max(least, ...cells.map((cell) => cell?.length ?? 0));
  const values = new Float64Array(width * cells.length);
  cells.forEach((cell, row) => values.set(cell ?? new Array<number>(width).fill(NaN), row * width));
  return { name, width, values, description };
}

/** CRIRES+'s layout: a polynomial is its coefficients in rising powers of the column, counted from 1. */
export function traceWaveTable(traces: readonly TraceWave[]): Table {
  const polynomials = (
    name: string,
    pick: (trace: TraceWave) => Polynomial | undefined,
    least: number,
    description: string,
  ): Column =>
    arrayColumn(
      name,
      traces.map(pick).map((each) => each && rebasePolynomial(each).coefficients),
      least,
      description,
    );
  return tableOf([
    polynomials('All', ({ all }) => all, 2, 'centre against column, pixels from 1'),
    polynomials('Upper', ({ upper }) => upper, 2, 'upper edge'),
    polynomials('Lower', ({ lower }) => lower, 2, 'lower edge'),
    { name: 'Order', values: Int32Array.from(traces, ({ order }) => order) },
    { name: 'TraceNb', values: Int32Array.from(traces, ({ traceNumber }) => traceNumber) },
    polynomials('Wavelength', ({ wavelength }) => wavelength, 2, 'nm against column'),
    arrayColumn(
      'Wavelength_Error',
      traces.map(({ wavelengthError }) => wavelengthError),
      2,
      'nm',
    ),
    polynomials('SlitPolyA', ({ slitA }) => slitA, 3, 'slit image: x = A + B y + C y^2'),
    polynomials('SlitPolyB', ({ slitB }) => slitB, 3, 'B against column'),
    polynomials('SlitPolyC', ({ slitC }) => slitC, 3, 'C against column'),
    arrayColumn(
      'SlitFraction',
      traces.map(({ slitFraction }) => slitFraction),
      3,
      'of Lower, All and Upper',
    ),
  ]);
}

/** The rows of one detector's table, from here or from the CRIRES+ pipeline. A row without its three curves is left out. */
export function readTraceWaveTable(table: Table): TraceWave[] {
  const missing = ['All', 'Upper', 'Lower', 'Order', 'TraceNb'].filter((name) => !findColumn(table, name));
  if (missing.length > 0)
    throw new Refusal('wrong-product', `It is no TRACE_WAVE table: it lacks ${missing.join(', ')}.`);
  const columns = new Map<string, Float64Array>();
  const cell = (name: string, row: number): number[] | undefined => {
    if (!findColumn(table, name)) return undefined;
    const values = columns.get(name) ?? numericColumn(table, name);
    columns.set(name, values);
    const width = values.length / table.rows;
    const numbers = [...values.subarray(row * width, (row + 1) * width)];
    return Number.isFinite(numbers[0]) ? numbers.map((value) => (Number.isNaN(value) ? 0 : value)) : undefined;
  };
  return Array.from({ length: table.rows }, (_, row): TraceWave[] => {
    const [all, upper, lower, wavelength, slitA, slitB, slitC] = [
      'All',
      'Upper',
      'Lower',
      'Wavelength',
      'SlitPolyA',
      'SlitPolyB',
      'SlitPolyC',
    ]
      .map((name) => cell(name, row))
      .map((coefficients) => coefficients && polynomialOf(coefficients));
    const [order, traceNumber, error, fraction] = ['Order', 'TraceNb', 'Wavelength_Error', 'SlitFraction'].map((name) =>
      cell(name, row),
    );
    if (!all || !upper || !lower || !order || !traceNumber) return [];
    return [
      {
        all,
        upper,
        lower,
        order: order[0],
        traceNumber: traceNumber[0],
        wavelength,
        wavelengthError: error && [error[0], error[1] ?? error[0]],
        ...(slitA && slitB && slitC ? { slitA, slitB, slitC } : straightSlit()),
        // The pipeline marks an unknown fraction with -1.
        slitFraction: fraction?.length === 3 && fraction[0] >= 0 ? [fraction[0], fraction[1], fraction[2]] : undefined,
      },
    ];
  }).flat();
}

const DECKERS: Partial<Record<number, Decker>> = { 1: '1_3', 2: '2_4', 3: 'none' };

/** The decker and the expected orders, from a CRIRES+ frame's primary header and that of one detector. Other frames give neither. */
export function readTraceSetup(primary: Header, detector: Header, size: number): TraceSetup {
  const expected = Array.from({ length: 20 }, (_, order): ExpectedOrder[] => {
    const [y = 0, first = 0, last = 0] = ['CENY', 'BEGIN', 'END'].map((key) =>
      detector.number(`ESO INS WLEN ${key}${order}`),
    );
    return y > 0 ? [{ order, y, wavelengths: first > 0 && last > 0 ? [first, last] : undefined }] : [];
  }).flat();
  const crires = /^CRIRES/i.test(primary.string('INSTRUME') ?? '');
  return { size, expected, decker: crires ? DECKERS[primary.number('ESO INS OPTI8 NO') ?? 3] : undefined };
}
