import { expect, it } from 'vitest';
import { looksLikeStarbase, readStarbase, tableOf, writeStarbase } from '../../../src/formats/index.js';

const read = (text: string) => readStarbase(Buffer.from(text));

it('keeps types, shapes, units and nulls', () => {
  const table = tableOf([
    { name: 'WAVE', unit: 'Angstrom', format: 'F8.2', description: 'In air', values: Float32Array.of(5875.6, NaN) },
    { name: 'N', values: Int16Array.of(3, -32768), nullValue: -32768 },
    { name: 'ID', values: BigInt64Array.of(5853498713190525697n, 1n) },
    { name: 'OK', values: [true, false], nullMask: Uint8Array.of(0, 1) },
    { name: 'CODE', values: ['12', ''] },
    { name: 'PAIR', width: 2, values: Float64Array.of(1, NaN, 3, 4) },
    { name: 'WORDS', width: 2, values: ['a b', '"', '', 'c'] },
    { name: 'SOME', values: [Int32Array.of(1, 2), new Int32Array()] },
  ]);
  expect(looksLikeStarbase(writeStarbase(table))).toBe(true);
  expect(readStarbase(writeStarbase(table))).toEqual(table);
  const lone = tableOf([{ name: 'X', values: Float64Array.of(NaN, 1, NaN) }]);
  expect(readStarbase(writeStarbase(lone))).toEqual(lone);
});

it('infers the types of a table from elsewhere', () => {
  const { columns } = read('Lines\r\n\r\nn \tw\tra\r\n--\t-\t--\r\n 1\t1,5D3\t1:00:00\r\n\r\n2\t\r\n');
  expect(columns.map(({ values }) => values)).toEqual([
    Int32Array.of(1, 2),
    Float64Array.of(1500, NaN),
    ['1:00:00', ''],
  ]);
});

it('does not take a rule or missing values for its dashes', () => {
  for (const text of ['Lines\n-----\nwave,flux\n1.5,2\n', 'a\tb\n1\t2\n-\t-\n', 'Lines\n-----\n4000 12\n'])
    expect(looksLikeStarbase(Buffer.from(text))).toBe(false);
});

it('names what it cannot read or write', () => {
  expect(() => read('a\tb\n-\t-\n1,234\t1\n')).toThrow(/Line 3.*ambiguous/);
  expect(() => read('a\tb\n-\t-\n1\t2\t3\n')).toThrow(/Line 3 has 3 cells/);
  expect(() => read('t\na_type\tint8\na\n-\n300\n')).toThrow(/Line 5/);
  expect(() => read('a\n-\n1\n\f\nb\n-\n2\n')).toThrow(/Line 4 starts a second table/);
  expect(() => writeStarbase(tableOf([{ name: 'a', values: ['x\ty'] }]))).toThrow(/Row 1 of a holds a tab/);
});
