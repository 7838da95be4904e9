import { findColumn, type Hdu, type Table } from '../../formats/index.js';
import { isVariableLength } from '../../formats/table.js';
import type { CatalogueStar } from '../../spectro/echelle/response/index.js';
import type { StandardFlux } from '../../spectro/flux/tables.js';
import { Refusal } from '../../spectro/verdict.js';
import { standardFluxIn } from '../eso/flux-tables.js';
import { firstTable, requiredColumn } from '../eso/read-product.js';

export interface CataloguedStar extends CatalogueStar {
  aliases: string[];
  flux(): StandardFlux;
}

const COLUMNS = { LAMBDA: 'WAVE', F_LAMBDA: 'FLUX', BIN_WIDTH: 'BIN' };

/** One row's arrays as a table of their own, in the layout of a STD_FLUX_TABLE. */
function spectrumInRow(catalogue: Table, row: number, name: string): Table {
  const rows = findColumn(catalogue, 'NDATA') ? requiredColumn(catalogue, 'NDATA')[row] : undefined;
  const columns = Object.entries(COLUMNS).flatMap(([title, usual]) => {
    const column = findColumn(catalogue, title);
    if (!column && title === 'BIN_WIDTH') return [];
    const all = requiredColumn(catalogue, title);
    const { values, width = 1, unit } = column ?? { values: all };
    const cell = isVariableLength(values)
      ? new Float64Array([...values[row]].map(Number))
      : all.subarray(row * width, (row + 1) * width);
    if (rows !== undefined && !(rows >= 0 && rows <= cell.length))
      throw new Refusal('bad-table', `NDATA of ${name} is ${rows}, but its ${title} holds ${cell.length} values.`);
    return { name: usual, unit, values: cell.subarray(0, rows) };
  });
  if (columns.some(({ values }) => values.length !== columns[0].values.length))
    throw new Refusal('bad-table', `The arrays of ${name} differ in length.`);
  return { rows: columns[0].values.length, columns };
}

/** UVES's FLUX_STD_TABLE: a row for each star, with its spectrum in arrays. Only the spectrum that is asked for is read. */
export function readCatalogue(hdus: readonly Hdu[]): CataloguedStar[] {
  const table = firstTable(hdus);
  const [ras, decs] = ['RA_DEG', 'DEC_DEG'].map((name) => requiredColumn(table, name));
  const names = findColumn(table, 'OBJECT')?.values;
  return Array.from({ length: table.rows }, (_, row) => {
    const name = String(names?.[row] ?? '').trim() || `row ${row + 1}`;
    const flux = () => standardFluxIn(spectrumInRow(table, row, name), hdus[0].header);
    return { name, aliases: [], ra: ras[row], dec: decs[row], flux };
  });
}
