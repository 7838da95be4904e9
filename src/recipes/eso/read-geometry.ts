import { findColumn, type Hdu, type Header, type Table } from '../../formats/index.js';
import { polynomialOf, type Polynomial } from '../../numeric/polynomial.js';
import { median } from '../../numeric/statistics.js';
import { solutionFromRows, type RowDispersion } from '../../spectro/rectify/from-rows.js';
import { slitLength } from '../../spectro/slits/slit.js';
import { Refusal, type Reason } from '../../spectro/verdict.js';
import { readSolutions } from '../products/slit-table.js';
import type { RefusedPart } from '../recipe.js';
import { ESO_X_OFFSET, esoAxisAcross, rowsAreReversed, type Dialect } from './dialect.js';
import { dispersionBinning, stepsBetween, type EsoGrid } from './eso-product.js';
import type { EsoSlit } from './geometry-tables.js';
import { requiredColumn } from './read-product.js';

export interface GeometryTables {
  dispersion: Table;
  /** Absent: one slit from the first row of the detector on. */
  slits?: Table;
  /** Absent: straight edges. */
  curvature?: Table;
}

/** ESO's tables do not hold the width of an arc line. This is that of a slit of an arcsecond, in pixels. */
const TYPICAL_FWHM = 4;
const MOST_BINS = 100_000;

export function readGrid(header: Header): EsoGrid {
  const [reference, increment, start, end] = ['CEN', 'INC', 'START', 'END'].map(
    (key) => header.number(`ESO PRO WLEN ${key}`) ?? NaN,
  );
  const step = increment * dispersionBinning(header);
  const count = stepsBetween(start, end, step);
  if (reference > 0 && step > 0 && count > 1 && count <= MOST_BINS) return { start, step, count, reference };
  throw new Refusal('wrong-product', 'Its cards ESO PRO WLEN CEN, INC, START and END give no range of wavelengths.');
}

function textColumn(table: Table, name: string): string[] {
  return (findColumn(table, name)?.values ?? []) as string[];
}

/** The solutions that our own DISP_COEFF carries; undefined for ESO's. */
export function readExactSlits(dialect: Dialect, hdus: readonly Hdu[]): EsoSlit[] | undefined {
  const [table, reasons] = ['SLITS', 'WARNINGS'].map((name) => {
    const hdu = hdus.find((each) => each.name === name);
    return hdu?.type === 'table' ? hdu.readTable() : undefined;
  });
  if (!table) return undefined;
  const [position, length, lines, rms] = ['POSITION', 'LENGTH', 'NLINES', 'RMS'].map((name) =>
    requiredColumn(table, name),
  );
  const warningsOf = (row: number): Reason[] => {
    if (!reasons) return [];
    const [codes, messages] = ['CODE', 'MESSAGE'].map((name) => textColumn(reasons, name));
    return [...requiredColumn(reasons, 'ROW')].flatMap((owner, k) =>
      owner === row ? { code: codes[k], message: messages[k] } : [],
    );
  };
  const degree = hdus[1].type === 'table' ? coefficientRows(hdus[1].readTable())[0].length - 1 : 3;
  return readSolutions(table).map((solution, row) => ({
    ...solution,
    rows: { position: position[row], length: length[row], reversed: rowsAreReversed(dialect) },
    warnings: warningsOf(row),
    beam: (['ordinary', 'extraordinary'] as const).find((beam) => beam === textColumn(table, 'BEAM')[row]),
    fit: { lines: lines[row], rmsPixels: rms[row], degree },
  }));
}

function coefficientRows(table: Table): number[][] {
  const columns = [requiredColumn(table, 'c0')];
  while (findColumn(table, `c${columns.length}`)) columns.push(requiredColumn(table, `c${columns.length}`));
  return Array.from({ length: table.rows }, (_, row) => columns.map((column) => column[row]));
}

function locationsOf({ slits, dispersion }: GeometryTables, dialect: Dialect) {
  if (!slits) return [{ id: 0, position: 0, length: dispersion.rows, bottom: 1, top: dispersion.rows }];
  const axis = dialect.instrument === 'vimos' ? 'x' : 'y';
  const [id, position, length, bottom, top] = ['slit_id', 'position', 'length', `${axis}bottom`, `${axis}top`].map(
    (name) => requiredColumn(slits, name),
  );
  return Array.from(id, (_, k) => ({
    id: id[k],
    position: position[k],
    length: length[k],
    bottom: bottom[k],
    top: top[k],
  }));
}

/** The slits of ESO's own tables. `size` is that of the turned frame. */
export function convertEsoSlits(
  dialect: Dialect,
  tables: GeometryTables,
  { start, step, count, reference }: EsoGrid,
  size: { width: number; height: number },
): { slits: EsoSlit[]; refused: RefusedPart[] } {
  const locations = locationsOf(tables, dialect);
  const polynomials = coefficientRows(tables.dispersion);
  const [errors, lines] = ['error', 'nlines'].map((name) => requiredColumn(tables.dispersion, name));
  const curves = tables.curvature && coefficientRows(tables.curvature);
  const curveIds = tables.curvature ? [...requiredColumn(tables.curvature, 'slit_id')] : [];
  if (locations.some(({ position, length }) => !(position >= 0 && position + length <= polynomials.length))) {
    throw new Refusal('calibration-mismatch', 'SLIT_LOCATION has rows that DISP_COEFF lacks. Use tables of one run.');
  }
  const { offset, sign } = esoAxisAcross(dialect, size.height);
  const edgeOf = (coefficients: number[]): Polynomial =>
    polynomialOf(coefficients.map((value, power) => sign * (value - (power === 0 ? offset : 0))));
  const reversed = rowsAreReversed(dialect);
  const slits: EsoSlit[] = [];
  const refused: RefusedPart[] = [];

  locations.forEach(({ id, position, length, bottom, top }, index) => {
    // In polarimetry two beams may share an ID, so the order of the rows counts first.
    const at = curveIds[2 * index] === id ? 2 * index : curveIds.indexOf(id);
    const straight = [top, bottom].map((y) => polynomialOf([reversed ? y : y - 1]));
    const ends = curves ? (at < 0 ? [] : curves.slice(at, at + 2).map(edgeOf)) : straight;
    const [upper, lower] = reversed ? ends.toReversed() : ends;
    try {
      const span = ends.length === 2 ? slitLength({ id, lower, upper, start: 0, end: size.width }) : NaN;
      if (!(span > 1 && span < 1.1 * size.height)) throw new Refusal('no-trace', `Slit ${id} has no traced edges.`);
      const options = { range: [start, start + count * step] as const, width: size.width, fwhm: TYPICAL_FWHM };
      const solve = (extent: number) => {
        const rows = polynomials.slice(position, position + length).flatMap(([c0, ...rest], row): RowDispersion[] => {
          const s = sign * extent * (row / (length - 1) - 0.5);
          const known = Number.isFinite(c0 + rest[0]) && rest[0] !== 0;
          return known ? [{ s, column: polynomialOf([c0 - ESO_X_OFFSET, ...rest], reference) }] : [];
        });
        return solutionFromRows({ id, lower, upper }, rows, options);
      };
      // The slit coordinate is scaled at mid-spectrum, which only the solution tells.
      const rough = solve(span);
      const extent = slitLength(rough.slit);
      const typical = (values: Float64Array): number => median(values.subarray(position, position + length));
      slits.push({
        ...(Math.abs(extent / span - 1) > 1e-3 ? solve(extent) : rough),
        rows: { position, length, reversed },
        warnings: [],
        fit: { lines: typical(lines), rmsPixels: typical(errors), degree: polynomials[0].length - 1 },
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refused.push({ ...error.reason, slit: id });
    }
  });
  return { slits, refused };
}
