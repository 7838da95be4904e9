import { tableOf, writeCsv, writeEcsv, writeFits, writeVotable, type Hdu, type Table } from '../../formats/index.js';
import { oneRowHdus } from '../products/one-row-file.js';
import { readSpectrumProduct, type StoredSpectrum } from '../products/read-spectrum.js';
import { fluxKindOf, inConvention } from '../products/spectrum-convention.js';
import { spectrumHdus } from '../products/spectrum-file.js';
import { EXPORT_FORMATS, type ExportFormat } from './formats.js';
import { linearImage } from './linear-image.js';
import type { ExportOptions } from './parameters.js';

export interface Exported {
  name: string;
  mediaType: string;
  bytes: Uint8Array;
}

const OF_THE_FILE = /^(SIMPLE|BITPIX|NAXIS|EXTEND|CHECKSUM|DATASUM|LONGSTRN)$/;

/** A row for each pixel, with any columns that the product has beyond the usual ones. */
function rowsOf({ spectrum, header, unit, table }: StoredSpectrum): Table {
  const usual = spectrumHdus(spectrum, header, unit)[1].table?.columns ?? [];
  const hasSky = table.columns.some(({ name }) => name === 'SKY');
  const more = table.columns.filter(({ name }) => !usual.some((column) => column.name === name));
  return tableOf([
    ...usual.filter(({ name }) => hasSky || name !== 'SKY'),
    ...(table.rows === spectrum.wave.length ? more : []),
  ]);
}

const metaOf = ({ header }: StoredSpectrum) =>
  Object.fromEntries(Object.entries(header.toJSON()).filter(([key]) => !OF_THE_FILE.test(key)));

/** CSV has no place for facts about the whole table, so they are columns. */
function csvOf(stored: StoredSpectrum): Uint8Array {
  const { header, unit } = stored;
  const { rows, columns } = rowsOf(stored);
  const constant = (name: string, text = header.string(name) ?? '') => ({ name, values: Array(rows).fill(text) });
  const numeric = columns.map((column) =>
    column.name === 'mask' ? { ...column, values: Uint8Array.from(column.values as boolean[], Number) } : column,
  );
  const facts = [constant('WAVE_UNIT', 'Angstrom'), constant('FLUX_UNIT', unit)];
  return writeCsv(tableOf([...numeric, ...facts, constant('AIRORVAC'), constant('SPECSYS'), constant('OBJECT')]));
}

function votableOf(stored: StoredSpectrum): Uint8Array {
  const flux = fluxKindOf(stored.unit) === 'density' ? 'phot.flux.density;em.wl' : 'phot.count';
  const ucds = {
    WAVE: stored.medium === 'air' ? 'em.wl;obs.atmos' : 'em.wl',
    FLUX: flux,
    ERR: `stat.error;${flux}`,
    QUAL: 'meta.code.qual',
  };
  return writeVotable(rowsOf(stored), { name: 'SPECTRUM', meta: metaOf(stored), ucds });
}

const WRITERS: Record<ExportFormat, (stored: StoredSpectrum, options: ExportOptions) => Uint8Array> = {
  csv: csvOf,
  ecsv: (stored) => writeEcsv(rowsOf(stored), metaOf(stored)),
  votable: votableOf,
  iraf: (stored, options) => writeFits([linearImage(stored, options)]),
  eso: ({ spectrum, header, unit }) =>
    writeFits(oneRowHdus(spectrum, header.clone().set('PRODTAG', 'IDP_SPECTRUM'), unit)),
  fits: (stored) =>
    writeFits([
      { header: stored.header },
      { name: 'SPECTRUM', table: rowsOf(stored) },
      ...spectrumHdus(stored.spectrum, stored.header, stored.unit).slice(2),
    ]),
};

/** A spectrum in another format, medium or frame of rest. It keeps the header, and with it the provenance and verdict. */
export function exportSpectrum(hdus: readonly Hdu[], name: string, options: ExportOptions): Exported {
  const { format = 'fits', column = 'flux' } = options;
  const { suffix, mediaType } = EXPORT_FORMATS[format];
  const stem = name.replace(/(\.(fits?|fts|fz|gz|bz2))+$/i, '');
  return {
    name: [stem, ...(column === 'flux' ? [] : [column]), suffix].join('.'),
    mediaType,
    bytes: WRITERS[format](inConvention(readSpectrumProduct(hdus), options), options),
  };
}
