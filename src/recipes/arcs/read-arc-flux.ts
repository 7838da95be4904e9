import { findColumn, looksLikeFits, numericColumn, readFits, readNumericColumn } from '../../formats/index.js';
import { Refusal } from '../../spectro/verdict.js';

/** A 1-D arc: a FITS image of one row, or the column `flux` of a FITS or text table. */
export function readArcFlux(bytes: Uint8Array): Float64Array {
  if (!looksLikeFits(bytes)) return readNumericColumn(bytes, 'flux');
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
