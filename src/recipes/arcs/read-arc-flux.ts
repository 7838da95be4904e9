import { decompress, findColumn, numericColumn, readFits, readNumericColumn } from '../../formats/index.js';
import { tableFormatOf } from '../../formats/read-table.js';
import { Refusal } from '../../spectro/verdict.js';

/** A 1-D arc: a FITS image of one row, or the column `flux` of a table in any format. */
export function readArcFlux(stored: Uint8Array): Float64Array {
  const bytes = decompress(stored);
  if (tableFormatOf(bytes) !== 'fits') return readNumericColumn(bytes, 'flux');
  for (const hdu of readFits(bytes)) {
    if (hdu.type === 'image' && hdu.shape.filter((length) => length > 1).length === 1) return hdu.readValues();
    const table = hdu.type === 'table' ? hdu.readTable() : undefined;
    if (table && findColumn(table, 'flux')) return numericColumn(table, 'flux');
  }
  throw new Refusal(
    'not-a-spectrum',
    'It has no 1-D image and no table with a "flux" column. For a 2-D arc, use the wavecal recipe.',
  );
}
