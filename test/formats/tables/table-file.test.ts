import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  addColumnToFile,
  type Column,
  convertTable,
  Header,
  openTable,
  readFits,
  type Table,
  tableOf,
  writeFits,
  writeTable,
} from '../../../src/formats/index.js';
import { cellsOf } from '../../../src/formats/text-tables/cells.js';
import { hasPython, PYTHON, scratchFolder } from '../../support/outside.js';

const bytes = (text: string) => new TextEncoder().encode(text);
const cells = ({ rows, columns }: Table) =>
  columns.map((column) =>
    Array.from({ length: rows }, (_, row) => cellsOf(column).at(row))
      .flat()
      .map((element) => (element === undefined || Number.isNaN(element) ? null : String(element))),
  );
const labels = ({ columns }: Table) => columns.map(({ name, unit, format, width }) => ({ name, unit, format, width }));

const plain: Column[] = [
  { name: 'note', values: ['=SUM(A1)', `'=x, "y" <&>`, '#1 @a'] },
  { name: 'v', unit: 'km s-1', values: Float32Array.of(0.1, NaN, -Infinity) },
  { name: 'n', unit: 'adu', values: Int16Array.of(7, -99, -32768), nullValue: -99 },
  { name: 'ok', values: [true, false, false], nullMask: Uint8Array.of(0, 1, 0) },
];
const table = tableOf([
  ...plain,
  { name: 'ra', unit: 'deg', format: 'R11.6', values: Float64Array.of(187.70593, NaN, 1e-300) },
  { name: 'id', values: BigInt64Array.of(2n ** 62n + 1n, -1n, 0n), nullValue: -1n },
  { name: 'i1', values: Int8Array.of(-128, 127, 0), nullValue: 0 },
  { name: 'u4', values: Uint32Array.of(4e9, 0, 2 ** 32 - 1), nullValue: 2 ** 32 - 1 },
  { name: 'grid', width: 6, dimensions: [3, 2], values: Int32Array.from({ length: 18 }, (_, i) => i), nullValue: 4 },
  { name: 'ragged', values: [Float64Array.of(1.5, 2), Float64Array.of(), Float64Array.of(3)] },
]);

it.each(['fits', 'starbase', 'ecsv', 'votable'] as const)('keeps values, units, formats and NULLs in %s', (format) => {
  const written = writeTable(table, format, { warn: expect.fail });
  const back = openTable(convertTable(written, 'fits')).table;
  expect(cells(back)).toEqual(cells(table));
  expect(labels(back)).toEqual(labels(table));
});

it('keeps units, NULLs and formulas as text in CSV', () => {
  const written = writeTable(tableOf(plain), 'csv', { warn: expect.fail });
  expect(new TextDecoder().decode(written)).toContain("note,v [km s-1],n [adu],ok\r\n'=SUM(A1),0.1,7,true");
  expect(cells(openTable(written).table)).toEqual(cells(tableOf(plain)));
  expect(labels(openTable(written).table)).toEqual(labels(tableOf(plain)));
});

it('keeps any text in ECSV and VOTable, and warns where a format cannot', () => {
  const odd = tableOf([{ name: 'the "name"', values: [' é\tα ', 'a\r\nb', '', '007'] }]);
  for (const format of ['ecsv', 'votable'] as const) expect(openTable(writeTable(odd, format)).table).toEqual(odd);
  const warnings: string[] = [];
  writeTable(odd, 'fits', { warn: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('will not read back')]);
});

it('adds a column to FITS, and keeps its heap, cards and other HDUs', () => {
  const image = { width: 2, height: 1, data: Float32Array.of(1, 2) };
  const file = writeFits([{ image }, { table, header: new Header().set('TUCD2', 'spect') }, { image }]);
  const result = addColumnToFile(file, { label: ':S', type: 'C*20' }).bytes;
  const hdus = readFits(result);
  expect(hdus.map((hdu) => hdu.verifyChecksum())).toEqual([true, true, true]);
  expect([hdus[1].header.get('TUCD2'), hdus[1].header.get('TFORM11')]).toEqual(['spect', '20A']);
  expect(cells(openTable(result).table)).toEqual([...cells(table), ['', '', '']]);
  expect(result.slice(-5760)).toEqual(file.slice(-5760));
});

it.each([
  ['# %ECSV 1.0\n# ---\n# datatype:\n# - {name: a, datatype: int8}\na\n1\n300\n', /Line 7, column a: 300 is outside/],
  ['# %ECSV 1.0\n# ---\n# datatype: [\na\n', /not YAML/],
  ['<VOTABLE><RESOURCE>', /not well-formed/],
  ['<VOTABLE><TABLE><DATA><BINARY><STREAM href="rows.bin"/></BINARY></DATA></TABLE></VOTABLE>', /another file/],
])('names the fault in %j', (text, message) => {
  expect(() => openTable(bytes(text))).toThrow(message);
});

const ASTROPY = `
import numpy as np
from astropy.io import votable
from astropy.table import MaskedColumn, Table
for name in ['ours.fits', 'ours.ecsv', 'ours.vot']:
    t = Table.read(name)
    assert t['v'].unit == 'km/s' and t['ra'][0] == 187.70593 and t['note'][0] == '=SUM(A1)', name
    assert list(t['n'].mask) == [False, True, False] and t['id'][0] == 2**62 + 1 and t['u4'][0] == 4e9, name
    assert t['grid'][2, 1, 0] == 15 and list(t['ragged'][0]) == [1.5, 2], name
    str(t)
t = Table({'s': ['a "b", <c>', 'é'], 'n': MaskedColumn([1, 2], mask=[0, 1], dtype='i2', unit='nm'),
  'x': MaskedColumn([1.5, 2], mask=[1, 0], dtype='f4'), 'b': [True, False], 'big': [2**62 + 1, 0],
  'grid': np.arange(8.).reshape(2, 2, 2), 'z': [1 + 2j, -3e-9 - 4j]})
t.write('space.ecsv'); t.write('comma.ecsv', delimiter=',')
v = votable.from_table(t)
v.get_first_table().fields[1].values.null = -1
for form in ['tabledata', 'binary2']: v.to_xml(form + '.vot', tabledata_format=form)`;

it.skipIf(!hasPython('astropy'))('exchanges tables with astropy', () => {
  const cwd = scratchFolder();
  for (const [end, format] of Object.entries({ fits: 'fits', ecsv: 'ecsv', vot: 'votable' } as const))
    writeFileSync(join(cwd, `ours.${end}`), writeTable(table, format));
  execFileSync(PYTHON, ['-X', 'utf8', '-W', 'ignore', '-c', ASTROPY], { cwd });
  for (const name of ['space.ecsv', 'comma.ecsv', 'tabledata.vot', 'binary2.vot']) {
    const read = openTable(readFileSync(join(cwd, name))).table;
    expect(cells(read), name).toEqual([
      ['a "b", <c>', 'é'],
      ['1', null],
      [null, '2'],
      ['true', 'false'],
      ['4611686018427387905', '0'],
      [...'01234567'],
      ['1', '2', '-3e-9', '-4'],
    ]);
    expect([read.columns[1].unit, read.columns[5].dimensions]).toEqual(['nm', [2, 2]]);
  }
});
