import { Type } from 'typebox';
import { FitsError } from '../formats/fits-error.js';
import { DelimitedError, StarbaseError } from '../formats/index.js';
import type { Table } from '../formats/table.js';
import { columnNumber, planColumn } from '../formats/tables/column-definition.js';
import { createTable } from '../formats/tables/create-table.js';
import { printTable } from '../formats/tables/print-table.js';
import { addColumnToFile, openTable, writeTable } from '../formats/tables/table-file.js';
import { TABLE_FORMATS, type TableFormat } from '../formats/tables/table-formats.js';
import { TableError } from '../formats/text-tables/build-column.js';
import { judge, Refusal } from '../spectro/verdict.js';
import { defineRecipe, type InputDeclaration, type QualityFigures, type RecipeResult } from './recipe.js';
import { inputsTagged, type StepContext } from './steps/inputs.js';

interface Made {
  table: Table;
  bytes: Uint8Array;
  format: TableFormat | 'text';
  quality?: QualityFigures;
}

const TABLE_INPUT: InputDeclaration = {
  tag: 'TABLE',
  role: 'calibration',
  required: true,
  description: 'FITS, starbase, CSV, ECSV or VOTable.',
};
const HDU = Type.Optional(Type.String({ description: 'The number or name of a table in FITS. Unset: the first.' }));
const TO = Type.Enum(['fits', 'starbase', 'csv', 'ecsv', 'votable'], {
  default: 'fits',
  description: 'What to write.',
});
const SIZES = { rows: 'Rows of the table.', columns: 'Columns of the table.' };
const LISTING = { suffixes: ['txt'], mediaType: 'text/plain; charset=utf-8' };
const text = (description: string) => Type.Optional(Type.String({ maxLength: 200, description }));

/** Makes one product of the input with this tag, and names it after that input. */
async function deliver(
  context: StepContext,
  tag: string,
  make: (bytes: Uint8Array, warn: (message: string) => void) => Made,
): Promise<RecipeResult> {
  const input = inputsTagged(context, tag).at(0);
  const reasons = [...context.warnings];
  let made;
  try {
    made = make((await input?.read()) ?? new Uint8Array(), (message) =>
      reasons.push({ code: 'table-changed', message }),
    );
  } catch (error) {
    if (![TableError, DelimitedError, StarbaseError, FitsError, RangeError].some((kind) => error instanceof kind))
      throw error;
    throw new Refusal('bad-table', `${input?.name ?? 'The table'}: ${(error as Error).message}`);
  }
  const { table, bytes, format } = made;
  const { suffixes, mediaType } = format === 'text' ? LISTING : TABLE_FORMATS[format];
  const stem = input?.name.split('.')[0].replace(/[^\w+-]/g, '_') || 'table';
  const quality = { rows: table.rows, columns: table.columns.length, ...made.quality };
  const name = `${stem}.table.${suffixes[0]}`;
  await context.write({
    name,
    tag: format === 'text' ? 'LISTING' : 'TABLE',
    mediaType,
    bytes,
    ...judge(reasons),
    quality,
  });
  return { ...judge(reasons), quality, refused: [] };
}

export const tableCreate = defineRecipe({
  name: 'table_create',
  version: 1,
  summary: "Create a table from text, as MIDAS's CREATE/TABLE does",
  description:
    'Each line that is no comment becomes a row. Without a format file the columns are numbers labelled LAB001 and on, and without data the table is empty.',
  keywords: ['MIDAS', 'fmt', 'DEFINE/FIELD', 'ASCII', 'free format'],
  inputs: [
    { tag: 'DATA', role: 'calibration', required: false, description: 'The text.' },
    { tag: 'FORMAT', role: 'calibration', required: false, description: 'A MIDAS .fmt file.' },
  ],
  parameters: Type.Object({
    columns: Type.Optional(
      Type.Integer({ minimum: 1, maximum: 999, description: 'In free format: the numbers in a row.' }),
    ),
    rows: Type.Optional(
      Type.Integer({ minimum: 0, description: 'Rows to allow for. Every line becomes a row all the same.' }),
    ),
    organization: Type.Optional(Type.Enum(['record', 'transposed'], { description: 'Noted in the FITS header.' })),
    to: TO,
  }),
  products: [{ tag: 'TABLE', description: 'The table.' }],
  quality: SIZES,
  example: 'slitworks run table_create galaxies.sof --out tables',
  async run(context) {
    const { columns, organization, to } = context.parameters;
    const format = await inputsTagged(context, 'FORMAT').at(0)?.read();
    const hasData = inputsTagged(context, 'DATA').length > 0;
    return deliver(context, 'DATA', (data, warn) => {
      const table = createTable(hasData ? data : undefined, { format, columns, warn });
      return { table, bytes: writeTable(table, to, { organization, warn }), format: to };
    });
  },
});

export const tableAddColumn = defineRecipe({
  name: 'table_add_column',
  version: 1,
  summary: "Add a column of NULLs to a table, as MIDAS's CREATE/COLUMN does",
  description: 'The product has the format of the input. A FITS file keeps its other HDUs and cards.',
  keywords: ['MIDAS', 'unit', 'display format', 'array'],
  inputs: [TABLE_INPUT],
  parameters: Type.Object({
    label: text("The column's label, with or without a colon. It must be given."),
    unit: text('Its unit.'),
    format: text("Its display format, such as F8.3, R11.6 or T19.6. Unset: the type's own."),
    type: text('R*4, R*8, I*1, I*2, I*4, U*4 or C*n, with a depth as in R*4(12). Unset: R*4.'),
    hdu: HDU,
  }),
  products: [{ tag: 'TABLE', description: 'The table with the new column.' }],
  quality: SIZES,
  example: 'slitworks run table_add_column table.sof --out tables --label=RADVEL --unit=km/s --format=E12.3',
  check({ label, ...definition }) {
    if (label === undefined) return ['Give the new column a label.'];
    try {
      planColumn({ ...definition, label });
      return [];
    } catch (error) {
      return [(error as Error).message];
    }
  },
  run: (context) =>
    deliver(context, 'TABLE', (bytes, warn) => {
      const { label = '', hdu, ...definition } = context.parameters;
      return addColumnToFile(bytes, { ...definition, label }, { hdu, warn });
    }),
});

export const tablePrint = defineRecipe({
  name: 'table_print',
  version: 1,
  summary: 'List a table in its display formats, and ask whether it has a column',
  description: 'Shows labels, units and rows as text. A NULL is *.',
  keywords: ['MIDAS', 'READ/TABLE', 'M$EXISTC', 'exists', 'sexagesimal'],
  inputs: [TABLE_INPUT],
  parameters: Type.Object({ label: text('A column to look for.'), hdu: HDU }),
  products: [{ tag: 'LISTING', description: 'The table as text.' }],
  quality: { ...SIZES, column: 'The number of the column with the label, from 1, or -1 if there is none.' },
  example: 'slitworks run table_print table.sof --out tables --label=RA',
  run: (context) =>
    deliver(context, 'TABLE', (bytes, warn) => {
      const { label, hdu } = context.parameters;
      const { table } = openTable(bytes, { hdu, warn });
      const quality = label === undefined ? undefined : { column: columnNumber(table, label) };
      return { table, bytes: new TextEncoder().encode(printTable(table)), format: 'text', quality };
    }),
});

export const tableConvert = defineRecipe({
  name: 'table_convert',
  version: 1,
  summary: 'Convert a table among FITS, starbase, CSV, ECSV and VOTable',
  description: 'Units and NULLs are kept. Text or array cells that the format cannot hold are named in a warning.',
  keywords: ['line list', 'spreadsheet', 'astropy', 'TOPCAT'],
  inputs: [TABLE_INPUT],
  parameters: Type.Object({ to: TO, hdu: HDU }),
  products: [{ tag: 'TABLE', description: 'The converted table.' }],
  quality: SIZES,
  example: 'slitworks run table_convert table.sof --out tables --to=ecsv',
  run: (context) =>
    deliver(context, 'TABLE', (bytes, warn) => {
      const { to, hdu } = context.parameters;
      const { table } = openTable(bytes, { hdu, warn });
      return { table, bytes: writeTable(table, to, { warn }), format: to };
    }),
});
