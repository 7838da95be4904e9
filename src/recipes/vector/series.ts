import { decompress } from '../../formats/compression/decompress.js';
import { Header } from '../../formats/fits/header.js';
import type { ImageHdu } from '../../formats/fits/hdu.js';
import { readFits } from '../../formats/fits/read-fits.js';
import { writeFits } from '../../formats/fits/write-fits.js';
import { readTable, tableFormatOf } from '../../formats/read-table.js';
import { findColumn, numericColumn, type Table, tableOf } from '../../formats/table.js';
import { numbersIn, type SavedTable } from '../../formats/text-tables/saved-table.js';
import { writeCsv } from '../../formats/text-tables/write-csv.js';
import { decodeText } from '../../formats/text.js';
import { isVectorHdu, writeVectorFits } from '../../formats/vector-fits.js';
import { readVectorText, writeVectorText } from '../../formats/vector-text.js';
import { Refusal } from '../../spectro/verdict.js';
import type { VectorOptions } from './options.js';

export interface Quantity {
  name: string;
  unit?: string;
  values: Float64Array;
}

/** Values at positions. One that is missing is NaN. */
export interface Series {
  x: Quantity;
  y: Quantity;
  errors?: Float64Array;
  /** The positions are evenly spaced by this step, so that an image can hold the series. */
  step?: number;
}

const noVector = (message: string): Refusal => new Refusal('no-vector', message);

function counted(y: Quantity): Series {
  return { x: { name: 'INDEX', values: y.values.map((_, i) => i + 1) }, y, step: 1 };
}

function seriesOfImage(hdu: ImageHdu): Series {
  const { header, shape } = hdu;
  const y = { name: 'VALUE', unit: header.string('BUNIT'), values: hdu.readValues() };
  const axis = shape.indexOf(y.values.length) + 1;
  const step = header.number(`CD${axis}_${axis}`) ?? header.number(`CDELT${axis}`);
  const isLinear =
    header.number('DC-FLAG') !== 1 && !/log|multispe|^.{4}-\w{3}$/i.test(header.string(`CTYPE${axis}`) ?? '');
  if (!step || !isLinear) return counted(y);
  const [start, pixel] = [header.number(`CRVAL${axis}`) ?? 0, header.number(`CRPIX${axis}`) ?? 1];
  const values = y.values.map((_, i) => start + (i + 1 - pixel) * step);
  return { x: { name: 'X', unit: header.string(`CUNIT${axis}`), values }, y, step };
}

function seriesOfTable(table: Table | SavedTable, options: VectorOptions): Series {
  if (table.rows === 0) throw noVector('It has no values.');
  const present = (...names: string[]) => names.find((name) => findColumn(table, name));
  const quantity = (name: string): Quantity => {
    const column = findColumn(table, name);
    // A column of text is read cell by cell, so that the message names the line that is no number.
    const isText = column && 'source' in table && typeof column.values[0] === 'string';
    const values = isText ? numbersIn(table, column) : numericColumn(table, name);
    return { name: column?.name ?? name, unit: column?.unit, values };
  };
  const numeric = table.columns
    .filter(({ values }) => !['string', 'boolean'].includes(typeof values[0]))
    .map(({ name }) => name);
  // Text may be a column of numbers with one mistyped, so it counts: the wrong column must not be taken for it.
  const isPlain = table.columns.length <= 2 && numeric.length === table.columns.length;
  const name = options.column ?? present('FLUX') ?? (isPlain ? numeric.at(-1) : undefined);
  if (name === undefined)
    throw noVector(`Name the column to use: ${table.columns.map((each) => each.name).join(', ')}.`);
  const y = quantity(name);
  const xName =
    options.x ?? present('WAVE', 'WAVELENGTH') ?? (isPlain && numeric[0] !== y.name ? numeric[0] : undefined);
  const errorName =
    options.errors ?? (/^flux$/i.test(name) && options.operation === 'gaussian' ? present('ERR', 'ERROR') : undefined);
  const series = xName === undefined ? counted(y) : { x: quantity(xName), y };
  const errors = errorName === undefined ? undefined : quantity(errorName).values;
  if (errors?.every(Number.isNaN)) throw noVector(`The column ${errorName} is empty.`);
  if ([series.x.values, errors].some((other) => other && other.length !== y.values.length))
    throw noVector('The columns differ in length.');
  if (present('mask') && !/^mask$/i.test(name)) {
    numericColumn(table, 'mask').forEach((bad, i) => bad && (y.values[i] = NaN));
  }
  return { ...series, errors };
}

function withoutColumns(series: Series, { column, x, errors }: VectorOptions): Series {
  if ((column ?? x ?? errors) !== undefined) throw noVector('It holds one vector, and no columns to choose from.');
  return series;
}

function wholeSeries(bytes: Uint8Array, options: VectorOptions): Series {
  if (tableFormatOf(bytes) !== 'fits') {
    if (options.hdu !== undefined) throw noVector('It is not a FITS file, so it has no HDU.');
    const isDump = /^#Index\s+X\s*$/m.test(decodeText(bytes.subarray(0, 200)));
    const values = isDump ? readVectorText(bytes) : undefined;
    return values
      ? withoutColumns(counted({ name: 'VALUE', values }), options)
      : seriesOfTable(readTable(bytes), options);
  }
  for (const hdu of readFits(bytes).filter(({ index }) => index === (options.hdu ?? index))) {
    if (hdu.type === 'table') return seriesOfTable(hdu.readTable(), options);
    if (isVectorHdu(hdu)) return withoutColumns(seriesOfImage(hdu), options);
  }
  throw noVector(`It has no 1-D image or table${options.hdu === undefined ? '' : ` in HDU ${options.hdu}`}.`);
}

/** The part of a file's vector that the options choose. Whatever is wrong with the file is refused by its name. */
export function readSeries(bytes: Uint8Array, name: string, options: VectorOptions): Series {
  try {
    const { x, y, errors, step } = wholeSeries(decompress(bytes), options);
    const { from = -Infinity, to = Infinity } = options;
    const chosen = (values: Float64Array) => values.filter((_, i) => x.values[i] >= from && x.values[i] <= to);
    const values = chosen(y.values).map((value) => (Number.isFinite(value) ? value : NaN));
    if (!values.some(Number.isFinite))
      throw noVector(`It has no values${from > -Infinity || to < Infinity ? ' in that range' : ''}.`);
    return { x: { ...x, values: chosen(x.values) }, y: { ...y, values }, errors: errors && chosen(errors), step };
  } catch (error) {
    if (!(error instanceof Error) || error instanceof TypeError) throw error;
    throw new Refusal(error instanceof Refusal ? error.code : 'unreadable-vector', `${name}: ${error.message}`);
  }
}

export type SeriesFormat = 'csv' | 'fits' | 'text';

/** FITS is a 1-D image where the positions are evenly spaced by declaration, and else a table. */
export function writeSeries({ x, y, step }: Series, format: SeriesFormat, header = new Header()): Uint8Array {
  if (format === 'text') return new TextEncoder().encode(writeVectorText(y.values));
  const table = tableOf(x.name === y.name ? [y] : [x, y]);
  if (format === 'csv') return writeCsv(table);
  if (step === undefined) return writeFits([{ header }, { table }]);
  header.set('CRPIX1', 1).set('CRVAL1', x.values[0]).set('CDELT1', step).set('CTYPE1', 'LINEAR');
  return writeVectorFits(y.values, { header: header.set('CUNIT1', x.unit).set('BUNIT', y.unit) });
}
