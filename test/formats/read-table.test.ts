import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import {
  numbersIn,
  parseSof,
  readTable,
  tableOf,
  writeCsv,
  writeEcsv,
  writeFits,
  writeVotable,
  type Table,
} from '../../src/formats/index.js';
import { writeStarbase } from '../../src/formats/starbase/write-starbase.js';
import { readFactsTable } from '../../src/cli/read-facts-table.js';
import { FrameOverridesSchema } from '../../src/instruments/profile.js';
import { readArcFlux } from '../../src/recipes/arcs/read-arc-flux.js';
import { loadZeroAngles } from '../../src/recipes/eso/pmos/tables.js';
import { loadSkyLines } from '../../src/recipes/eso/science/sky-lines.js';
import { loadExtinctionTable, loadStandardTable, parseStandardText } from '../../src/recipes/flux/user-tables.js';
import type { ParameterSchema } from '../../src/recipes/parameter-schema.js';
import type { StepContext } from '../../src/recipes/steps/inputs.js';
import { readLineList } from '../../src/recipes/steps/read-line-list.js';

function numbers(text: string): number[][] {
  const table = readTable(Buffer.from(text));
  return table.columns.map((column) => [...numbersIn(table, column)]);
}

describe('delimited text', () => {
  it.each([
    '4000.5 1.5\n4010 -20',
    'Feige 34\n\n4000.5\t 1.5\n4010\t\t-20 # low\n',
    '4000,5 1,5\n4010 -2,0D+01\n',
    'Night of 2024-01-05;\n;\nWave;Flux\nnm;adu\n4.000,5;1,5\n;\n4010;\u221220\n',
    'wave,flux,,\n"4,000.5",1.5,,\n4010,-2.0+001,,\n',
    'wave,flux\n-,-\n4000.5,1.5\n4010,-20\n',
    '| wave | flux |\n|---|---|\n| 4000.5 | 1.5 |\n| 4010 | -20 |\n',
    '# wave [nm] flux (adu)\n4000.5 1.5\n4010 -20\n',
  ])('gives the same numbers from %j', (text) => {
    expect(numbers(text)).toEqual([
      [4000.5, 4010],
      [1.5, -20],
    ]);
  });

  it.each([
    ['4OOO 1.5\n4010 2\n4020 3', /Line 1: "4OOO"/],
    ['x4000 1.5\n4010 2\n4020 3', /Line 1: "x4000"/],
    ['ab 12 5\n3 4 5\n6 7 8', /Line 1: "ab"/],
    ['4000\n4010 2\n4020 3', /Line 1 has 1 cells/],
    ['wave,flux\nabc,def\n4010,2\n4020,3', /Line 2: "abc"/],
    ['wave,flux\n4000,1\n4010,2\nTotal,3', /Line 4: "Total"/],
    ['wave;flux\n4.000;1,5\n4.010;2,5', /Line 2: the point .* ambiguous/],
    ['wave;flux\n4000;1,5\n4010;2.5', /Line 2: the comma .* ambiguous/],
    ['a,b\n1,"2\n3,4', /Line 2 opens a quote/],
    ['PK\x03\x04\0\0', /Save a workbook as CSV/],
  ])('names the line and the cause in %j', (text, message) => {
    expect(() => numbers(text)).toThrow(message);
  });

  it('keeps a row of nulls that we wrote', () => {
    const table = tableOf(['a', 'b'].map((name) => ({ name, values: Float64Array.of(NaN, 1.5, NaN) })));
    expect(readTable(writeCsv(table)).columns).toEqual(table.columns);
  });

  it('reads back the text, flags and identifiers that we write', () => {
    const table = tableOf([
      { name: 'note', values: ['=1+1', 'a, "b"\nc', '#3'] },
      { name: 'id', values: ['007', '010', '011'] },
      { name: 'used', values: [true, false, true] },
      { name: 'x', values: Float64Array.of(1.5, NaN, 3) },
    ]);
    expect(readTable(writeCsv(table)).columns).toEqual(table.columns);
  });
});

const csv = ({ columns, rows }: Table, separator: string, spell: (cell: unknown) => string = String) =>
  [
    columns.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name)),
    ...Array.from({ length: rows }, (_, row) => columns.map(({ values }) => spell(values[row]))),
  ].map((cells) => cells.join(separator));

const SAVED: Record<string, (table: Table) => Uint8Array> = {
  FITS: (table) => writeFits([{}, { table }]),
  starbase: writeStarbase,
  ECSV: writeEcsv,
  VOTable: writeVotable,
  'gzipped CSV': (table) => gzipSync(csv(table, ',').join('\n')),
  'a German spreadsheet in UTF-16': (table) => {
    const [header, ...rows] = csv(table, ';', (cell) =>
      typeof cell === 'number' ? String(cell).replace('.', ',') : String(cell),
    );
    return Buffer.from(['\uFEFFNacht 3;', ';', header, ...rows, ';', ''].join('\r\n'), 'utf16le');
  },
  Fortran: (table) =>
    Buffer.from(
      csv(table, '  ', (cell) =>
        typeof cell === 'number' ? cell.toExponential(6).replace('e', 'D') : String(cell),
      ).join('\n'),
    ),
};

describe.each(Object.entries(SAVED))('a table saved as %s', (_, save) => {
  const angstrom = [4046.5, 4358.25, 5460.75, 5769.5, 5790.5];
  const values = [0.5, 0.25, 0.125, 0.75, 1.5];
  const curve = (wave: string, name: string, unit?: string) =>
    save(
      tableOf([
        { name: wave, unit: 'nm', values: Float64Array.of(404.65, 435.825, 546.075, 576.95, 579.05) },
        { name, unit, values: Float64Array.from(values) },
      ]),
    );
  const input = (bytes: Uint8Array, tag = 'TABLE') => ({ tag, name: 'table', sha256: '', read: async () => bytes });
  const context = {} as StepContext;
  const close = (expected: number[]) => expected.map((value) => expect.closeTo(value, 9));

  it('is a line list, a sky catalogue and an arc', async () => {
    const { list } = readLineList(curve('Wave_Air', 'INTENSITY'), 'lines');
    expect(list.map(({ wavelength }) => wavelength)).toEqual(angstrom);
    expect(list[0].strength / list[1].strength).toBe(2);
    const sky = await loadSkyLines({ ...context, inputs: [input(curve('wlen', 'other'), 'MASTER_SKYLINECAT')] });
    expect(sky.map(({ wavelength }) => wavelength)).toEqual(angstrom);
    expect([...readArcFlux(curve('wave', 'FLUX'))]).toEqual(values);
  });

  it('is a flux table, an extinction curve and a table of zero angles', async () => {
    const star = await loadStandardTable(input(curve('Wave', 'Flux', '1e-16 erg/s/cm2/Angstrom')), context);
    expect([[...star.wave], [...star.value].map((flux) => flux * 1e16)]).toEqual([close(angstrom), close(values)]);
    const extinction = await loadExtinctionTable(input(curve('LAMBDA', 'extinction')), context);
    expect([[...extinction.wave], [...extinction.value]]).toEqual([close(angstrom), values]);
    expect(await loadZeroAngles(input(curve('lambda', 'eps_theta')))).toEqual({ wave: angstrom, angle: values });
  });

  it('is a SOF, and the facts of frames', () => {
    const file = { name: 'File', values: ['a.fits', 'b.fits'] };
    const sof = parseSof(save(tableOf([{ name: 'TAG', values: ['bias', 'ARC'] }, file])));
    expect(sof.map(({ path, tag }) => `${path} ${tag}`)).toEqual(['a.fits BIAS', 'b.fits ARC']);
    const schemas = new Map(Object.entries(FrameOverridesSchema.properties as Record<string, ParameterSchema>));
    const facts = save(tableOf([file, { name: 'Exposure_Time', values: Float64Array.of(1.5, NaN) }]));
    expect(readFactsTable(facts, schemas)).toEqual([
      ['a.fits', { exposureTime: '1.5' }],
      ['b.fits', {}],
    ]);
  });
});

it('converts the wavelengths among facts, and refuses another unit of time', () => {
  const schemas = new Map(Object.entries(FrameOverridesSchema.properties as Record<string, ParameterSchema>));
  const read = (text: string) => readFactsTable(Buffer.from(text), schemas);
  expect(read('frame;central wavelength [nm]\na*;650,5')).toEqual([['a*', { centralWavelength: '6505' }]]);
  expect(() => read('frame;exposure time [min]\na*;5')).toThrow(/"min", but must be in s/);
});

it('refuses a flux table with a damaged first row, or with fluxes that could be magnitudes', () => {
  const read = (text: string) => () => parseStandardText(Buffer.from(text));
  expect(read('# AB\nS000 10.5 50\n5050 10 50\n5100 10 50')).toThrow(/Line 2: "S000"/);
  expect(read('wave,flux,bin\n5000,10,50\n5050,10,50')).toThrow(/does not say/);
});

it('refuses a line list whose commas could be decimal marks, or which is in wavenumbers', () => {
  const read = (text: string) => () => readLineList(Buffer.from(`# medium: air\n${text}`), 'list');
  expect(read('4046,56\n4358,33\n5460,75')).toThrow(/Line 2: the comma/);
  expect(read('wave [cm-1]\n20000.5\n21000.5')).toThrow(/"cm-1"/);
});
