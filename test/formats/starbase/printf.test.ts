import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cellFormatter } from '../../../src/formats/starbase/printf.js';
import { hasProgram } from '../../support/outside.js';

it.skipIf(!hasProgram('awk', 'BEGIN {}'))('formats as the C library does under awk', () => {
  const formats = '%f %.0f %#.0f %9.2f %-9.1f %+08.3f %e %.0e %.2E %12.1e %g %.2g %.10G %#g %.0g'.split(' ');
  const random = fc.sample(fc.double({ noNaN: true, min: -1e30, max: 1e30 }), { seed: 8, numRuns: 100 });
  const halves = Array.from({ length: 200 }, (_, i) => (i - 40) / 16);
  const values = [
    ...random.filter((value) => Math.abs(value) > 1e-300),
    ...halves,
    25,
    250,
    1e5,
    1e10,
    1e100,
    999999.4,
    9.9999e-5,
  ];
  const cases = [
    ...formats.flatMap((format) => values.map((value) => [format, String(value)])),
    ...['%d', '%5d', '%-5d', '%05d', '%+.3d'].flatMap((format) => halves.map((value) => [format, String(value)])),
    ...['%x', '%#X', '%o', '%6.2s'].map((format) => [format, '255']),
  ];
  const input = cases.map((each) => `${each.join(' ')}\n`).join('');
  const expected = execFileSync('awk', ['{ printf $1 "\\n", $2 }'], {
    input,
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C' },
  });
  expect(cases.map(([format, value]) => cellFormatter(format)(value))).toEqual(expected.split('\n').slice(0, -1));
});

it.each([
  ['%.1@', '1.99999999', '2:00:00.0'],
  ['%.0@', '-0.5', '-0:30:00'],
  ['%+03.1@', '5.25', '+05:15:00.0'],
  ['%.4f', '-0:30:36', '-0.5100'],
  ['%.1f', ' 1.5D2 ', '150.0'],
  ['%d', '5853498713190525696', '5853498713190525696'],
  ['%.2f', '', ''],
  ['%.2f', 'INDEF', 'INDEF'],
])('writes with %s "%s" as "%s"', (format, cell, expected) => expect(cellFormatter(format)(cell)).toBe(expected));
