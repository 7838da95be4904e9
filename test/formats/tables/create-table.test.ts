import { describe, expect, it } from 'vitest';
import { addColumn, columnNumber, createTable, displayValue, type Table } from '../../../src/formats/index.js';
import { definitionOfWords } from '../../../src/formats/tables/column-definition.js';
import { cellsOf } from '../../../src/formats/text-tables/cells.js';

const bytes = (text: string) => new TextEncoder().encode(text);
const create = (data: string, format?: string, columns?: number) =>
  createTable(bytes(data), { format: format === undefined ? undefined : bytes(format), columns });
const rowsOf = ({ rows, columns }: Table) =>
  Array.from({ length: rows }, (_, row) => columns.flatMap((column) => cellsOf(column).at(row)));
const layoutOf = ({ columns }: Table) =>
  columns.map((column) => [column.name, column.unit, column.format, cellsOf(column).kind].join('|'));

describe('a table from text', () => {
  it('takes fields by position, with the values, NULLs and formats that ESO-MIDAS gave', () => {
    const format = `! galaxies
      DEFINE/FIELD 5 8 I :NAME "NGC"
      DEFINE/FIELD 10 14 R F5.2 :RA "HOUR"
      def/field 16 20 R F5.2 :DEC "DEGREE"
      DEFINE/FIELD 22 22 C :TYPE
      DEFINE/FIELD 24 26 I :RV
      END`;
    const table = create('NGC 3379 10.75 12.85 E 893\n# note\n! note\nNGC   12   175   *   S\n', format);
    expect(layoutOf(table)).toEqual([
      'NAME|NGC|I11|int32',
      'RA|HOUR|F5.2|float32',
      'DEC|DEGREE|F5.2|float32',
      'TYPE||A1|string',
      'RV||I11|int32',
    ]);
    expect(rowsOf(table)).toEqual([
      [3379, 10.75, 12.85, 'E', 893],
      [12, 175, NaN, 'S', undefined],
    ]);
  });

  it('splits at the separators of FS, and lets ROWS grow', () => {
    const format = 'ROWS 1\nCOLUMNS 3\nFS = "\\t,"\nDEFINE/FIELD R :RA\nDEFINE/FIELD D :DEC\nDEFINE/FIELD C*13 :NAME';
    expect(rowsOf(create('0.5,-35.25\tQ 0001-01\n1,,"a,""b"\n2,3 Q 2\n4\t\t5\t\tx\n', format))).toEqual([
      [0.5, -35.25, 'Q 0001-01'],
      [1, NaN, 'a,"b'],
      [2, 3, 'Q 2'],
      [4, 5, 'x'],
    ]);
  });

  it('keeps quoted blanks, and reads arrays', () => {
    const table = create('"M 87" 1 2\nM1 3\n', 'DEFINE/FIELD C*8 :NAME\nDEFINE/FIELD I*2(2) :N');
    expect(rowsOf(table)).toEqual([
      ['M 87', 1, 2],
      ['M1', 3, undefined],
    ]);
  });

  it('reads free format, in double precision only where digits would be lost', () => {
    const table = create('1.5D2, 5875.62113\t3 4\n\n* 2 2*7\n');
    expect(layoutOf(table).slice(0, 2)).toEqual(['LAB001||E12.6|float32', 'LAB002||D24.17|float64']);
    expect(rowsOf(table)).toEqual([
      [150, 5875.62113, 3, 4],
      [NaN, 2, 7, 7],
    ]);
    expect(rowsOf(create('1,5 2,25\n', undefined, 2))).toEqual([[1.5, 2.25]]);
    expect(createTable(undefined)).toEqual({ rows: 0, columns: [] });
  });

  it('reads a field in its display format, to the values that ESO-MIDAS gave', () => {
    const format = ['D R11.6', 'D S11.6', 'D T19.6', 'I T19.6', 'I X8', 'I O8'].map(
      (each, k) => `DEFINE/FIELD ${each} :C${k}`,
    );
    expect(rowsOf(create('12:30:00 -00:30:00 2000-01-01 2000-01-01:12:00:00 ff 17', format.join('\n')))).toEqual([
      [187.5, -0.5, 2451544.5, 946728000, 255, 15],
    ]);
  });

  it.each([
    ['1 2\n3\n', undefined, /Line 2 of the data has 1 fields, not 2/],
    ['1 x\n', undefined, /Line 1 of the data, column LAB002: "x" is not a number/],
    ['1,5 2,5\n', undefined, /decimal mark or a separator/],
    ['M1;2\n', 'DEFINE/FIELD C*8 :N\nDEFINE/FIELD I :V', /separator in FS/],
    ['300\n', 'DEFINE/FIELD I*1 :N', /outside int8/],
    ['1,234\n', 'DEFINE/FIELD R :N', /ambiguous/],
    ['M 87\n', 'DEFINE/FIELD C*8 :N', /double quotes/],
    ['1\n', '\nDEFINE/FIELD Q :N', /Line 2 of the format file: "Q" is not a type/],
    ['1\n', 'DEFINE/FIELD R :N\nDEFINE/FIELD R :n', /used twice/],
    ['1\n', 'DEFINE/FIELD 3 2 R :N', /no range/],
  ])('refuses %j with the format %j', (data, format, message) => {
    expect(() => create(data, format)).toThrow(message);
  });
});

describe('a new column', () => {
  const table = create('1\n2\n');
  const added = (...words: string[]) => addColumn(table, definitionOfWords(':X', words));

  it.each([
    [[], 'X||E12.6|float32', [NaN]],
    [['"KM.SEC-1"', 'E12.3'], 'X|KM.SEC-1|E12.3|float32', [NaN]],
    [['R*4(12)', 'Jy', 'E12.3'], 'X|Jy|E12.3|float32', new Array(12).fill(NaN)],
    [['m2', 'F8.2', 'R*8'], 'X|m2|F8.2|float64', [NaN]],
    [['', '', 'I*1'], 'X||I4|int8', [undefined]],
    [['s', '?', 'I*2(2)'], 'X|s|I6|int16', [undefined, undefined]],
    [['U*4', 'X8'], 'X||Z8|uint32', [undefined]],
    [['I*4', 'Z6'], 'X||I6.6|int32', [undefined]],
    [['C*20'], 'X||A20|string', ['']],
  ])('is NULL for %j', (words, layout, cell) => {
    expect(layoutOf(added(...words))[1]).toBe(layout);
    expect(rowsOf(added(...words))[1]).toEqual([2, ...cell]);
  });

  it('is found by label, and refused if it exists or makes no sense', () => {
    expect([':x', 'LAB001', '#2', 'Y'].map((label) => columnNumber(added(), label))).toEqual([2, 1, 2, -1]);
    expect(() => addColumn(table, { label: 'lab001' })).toThrow(/already has/);
    expect(() => added('I*3')).toThrow(/not a type/);
    expect(() => added('C*4', 'F8.2')).toThrow(/does not suit/);
    expect(() => added('R*8(999999999)')).toThrow(/limit/);
  });
});

// As READ/TABLE of Debian's ESO-MIDAS printed them.
it.each<[number, string, string, 'int32'?]>([
  [187.70593, 'R11.6', '12 30 49.42'],
  [187.70593, 'R11.3', '000012 30.8'],
  [187.70593, 'r13.6', '+012 30 49.42'],
  [14.9999999, 'R8.4', '01 00 00'],
  [-0.508333, 'S11.6', '-0 30 30.00'],
  [-0.508333, 's9.4', '-00 30 30'],
  [14.9999999, 's12.6', '+15 00 00.00'],
  [187.70593, 'S12.1', '0000000187.7'],
  [2451545.25, 'T10.0', '2000-01-01'],
  [2451545.25, 'T19.6', '2000-01-01:18:00:00'],
  [187.70593, 'T20.12', '-4712-05-30:04:56:32'],
  [2451545.25, 't24.6', 'Sat:01-Jan-2000:18:00:00'],
  [2451545.25, 't20.6', '01-Jan-2000:18:00:00'],
  [187.70593, 'z9.2', '+00187.71'],
  [-0.508333, 'Z9.2', '-00000.51'],
  [187.70593, 'f9.2', '  +187.71'],
  [187.70593, 'e12.3', '   +1.88e+02'],
  [-0.508333, 'E12.6', '-5.08333e-01'],
  [-0.508333, 'D24.17', ' -5.0833300000000003e-01'],
  [2451545.25, 'G12.4', '   2.452E+06'],
  [14.9999999, 'G12.4', '          15'],
  [255, 'i6', '  +255', 'int32'],
  [-42, 'X8', 'FFFFFFD6', 'int32'],
  [255, 'O8', '     377', 'int32'],
  [255, 'z6', '+00255', 'int32'],
  [-42, 'I6.6', '-00042', 'int32'],
  [-42, 'T19.6', '1969-12-31:23:59:18', 'int32'],
  [1e9, 'T16.4', '2001-09-09:01:46', 'int32'],
])('shows %d as %s', (value, format, shown, kind) => {
  expect(displayValue(value, format, kind)).toBe(shown);
});
