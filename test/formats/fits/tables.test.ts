import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import {
  type Column,
  findColumn,
  numericColumn,
  readFits,
  type TableHdu,
  tableOf,
  writeFits,
} from '../../../src/formats/index.js';
import { hasPython, hasShared, sharedPath } from '../../support/outside.js';
import { filesUnder, FITS_NAME, fitsErrorOf, lastTable, primaryCards, python, rawHdu } from '../support.js';

function tableFile(kind: string, [rowBytes, rows]: number[], cards: string[], data: Buffer) {
  const start = [
    `XTENSION= '${kind}'`,
    ...primaryCards(8, [rowBytes, rows]).slice(1),
    `PCOUNT  = ${data.length - rowBytes * rows}`,
  ];
  return Buffer.concat([rawHdu(primaryCards(8, [])), rawHdu([...start, 'GCOUNT  = 1', ...cards], data)]);
}

it('reads Fortran numbers and nulls in an ASCII table', () => {
  const cards = ['TFIELDS = 2', "TFORM1  = 'E7.2'", 'TBCOL1  = 1', "TFORM2  = 'I3'", 'TBCOL2  = 8', "TNULL2  = '*'"];
  const table = lastTable(
    tableFile('TABLE', [10, 4], cards, Buffer.from('   1234 -5' + ' 1.5D+2  *' + '  1.0-3  7' + '          ')),
  );
  expect([...numericColumn(table, 'col1')]).toEqual([12.34, 150, 0.001, NaN]);
  expect([...numericColumn(table, 'col2')]).toEqual([-5, NaN, 7, NaN]);
});

it('reads bits, scaled nulls and 64-bit descriptors, and refuses a descriptor outside the heap', () => {
  const cards = [
    'TFIELDS = 3',
    "TFORM1  = '3X'",
    "TFORM2  = '2B'",
    'TSCAL2  = 0.5',
    'TNULL2  = 9',
    "TFORM3  = 'QI(1)'",
  ];
  const withCount = (count: string) =>
    tableFile('BINTABLE', [19, 1], cards, Buffer.from(`a00309${count.padStart(16, '0')}${'0'.repeat(16)}fffe`, 'hex'));
  expect(lastTable(withCount('1')).columns.map(({ values }) => values)).toEqual([
    [true, false, true],
    Float64Array.of(1.5, NaN),
    [Int16Array.of(-2)],
  ]);
  expect(fitsErrorOf(() => lastTable(withCount('2'))).code).toBe('corrupt');
});

it('names the columns present, and those of the wrong length', () => {
  const table = tableOf([
    { name: 'Wave', values: Float32Array.of(1) },
    { name: 'Ion', values: ['He'] },
  ]);
  expect(findColumn(table, 'WAVE')).toBe(table.columns[0]);
  expect(() => numericColumn(table, 'flux')).toThrow(/no column flux.*Wave, Ion/);
  expect(() => numericColumn(table, 'ion')).toThrow(/text/);
  expect(() => tableOf([...table.columns, { name: 'Long', values: [true, true] }])).toThrow(/Long has 2/);
});

const DUMP_NUMBERS = `
import sys, json, warnings, numpy as np
from astropy.io import fits
warnings.simplefilter('ignore')
out = []
for path in sys.argv[1:]:
  for index, hdu in enumerate(fits.open(path)):
    if type(hdu) not in (fits.BinTableHDU, fits.TableHDU) or hdu.header['NAXIS2'] == 0: continue
    for n in range(len(hdu.columns)):
      try: cells = np.concatenate([np.ravel(cell) for cell in hdu.data.field(n)])
      except Exception: continue
      if cells.dtype.kind in 'SU': values = [str(c).split('\\0')[0].rstrip() for c in cells]
      elif cells.dtype.kind in 'iuf': values = [float(v) if np.isfinite(v) else None for v in cells]
      else: continue
      out.append([path, index, n, values])
print(json.dumps(out))`;

it.skipIf(!hasShared('data/fits') || !hasPython('astropy'))(
  'reads the cells of public tables as astropy does',
  () => {
    const dumped: [string, number, number, unknown[]][] = python(
      DUMP_NUMBERS,
      ...filesUnder(sharedPath('data/fits'), FITS_NAME),
    );
    const differing: string[] = [];
    let compared = 0;
    for (const [path, index, n, expected] of dumped) {
      const { header, readTable } = readFits(readFileSync(path))[index] as TableHdu;
      const column: Column = readTable().columns[n];
      // astropy gives the stored letters of variable-length logicals and text, not their values.
      if (/[PQ][LA]/.test(header.string(`TFORM${n + 1}`)!)) continue;
      const values =
        typeof column.values[0] === 'string' ? column.values : numericColumn(tableOf([column]), column.name);
      const agrees = (value: any, i: number) => {
        const other: any = expected[i];
        // In ASCII tables it overlooks the decimal point that Fw.d implies where a cell has none.
        const decimals = /^[FED]\d+\.(\d+)/.exec(header.string(`TFORM${n + 1}`)!)?.[1];
        if (decimals && Number.isInteger(other) && Math.abs((value * 10 ** Number(decimals)) / other - 1) < 1e-12)
          return true;
        // It also gives a null as its stored value, or as 0.
        if (Number.isNaN(value) || value === '')
          return other === null || other === '' || other === 0 || header.has(`TNULL${n + 1}`);
        return typeof value === 'string'
          ? value === other
          : other === null
            ? !Number.isFinite(value)
            : Math.abs(value - other) <= 1e-7 * Math.abs(other);
      };
      const wrong = [...values].findIndex((value, i) => !agrees(value, i));
      if (wrong >= 0 || values.length !== expected.length)
        differing.push(
          `${path}[${index}] ${column.name} ${wrong}: ${values[wrong]} against ${expected[wrong]}; ${values.length} ${expected.length}`,
        );
      expect(lastTable(writeFits([{ table: tableOf([column]) }])).columns[0].values).toEqual(column.values);
      compared++;
    }
    expect(differing).toEqual([]);
    expect(compared).toBeGreaterThan(300);
  },
  120_000,
);
