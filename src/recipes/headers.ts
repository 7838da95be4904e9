import { Type } from 'typebox';
import { FitsError } from '../formats/fits-error.js';
import { parseFileNumbers } from '../formats/listing/file-numbers.js';
import { keywordFile } from '../formats/listing/keyword-file.js';
import { KEYWORD_FORMAT_NAMES, KEYWORD_FORMATS } from '../formats/listing/keyword-formats.js';
import { type KeywordRow, keywordRows } from '../formats/listing/keyword-table.js';
import { type ListedFile, listFiles } from '../formats/listing/list-files.js';
import { convertedBase, splitFits } from '../formats/listing/split-fits.js';
import { commentLines, formatSummary, printable, summaryHeading } from '../formats/listing/summary.js';
import { judge, type Reason, Refusal } from '../spectro/verdict.js';
import { defineRecipe, type RecipeContext } from './recipe.js';

const reasonOf = (name: string, { code, message }: { code: string; message: string }): Reason => ({
  code: `fits-${code}`,
  message: printable(`${name}: ${message}`),
});

/** Gives the reasons for what was left out. */
async function convertFile(file: ListedFile, base: string, context: Pick<RecipeContext<object>, 'write'>) {
  try {
    const { parts, skipped } = splitFits(file.bytes ?? new Uint8Array(), base);
    for (const { name, kind, bytes } of parts) {
      const tag = `CONVERTED_${kind.toUpperCase()}`;
      await context.write({ name, bytes, tag, mediaType: 'application/fits', ...judge([]), quality: {} });
    }
    const message = 'It is neither an image nor a table, and is not converted.';
    return skipped.map((index) => reasonOf(`${file.name}[${index}]`, { code: 'unsupported', message }));
  } catch (error) {
    if (error instanceof FitsError) return [reasonOf(file.name, error)];
    throw error;
  }
}

export const headersRecipe = defineRecipe({
  name: 'headers',
  version: 1,
  summary: 'List FITS headers, tabulate chosen keywords, and split files into their images and tables',
  description:
    'Gives a one-line summary of each image and table, in the format of ltape. Files are numbered from 1 in the order given, and each member of a tar archive counts as a file. One that is damaged or not FITS is listed as such, with a warning.',
  keywords: ['ltape', 'dfits', 'fitsort', 'fitsheader', 'log', 'cards', 'tar', 'MIDAS'],
  inputs: [
    {
      tag: 'FILE',
      description: 'A FITS file or a tar archive, plain or compressed.',
      role: 'raw',
      required: true,
      multiple: true,
    },
  ],
  parameters: Type.Object({
    full: Type.Boolean({ default: false, description: 'Add every card to the listing.' }),
    numbers: Type.Optional(
      Type.String({ maxLength: 2000, description: 'Only the files of these numbers: 1-100,234,400..600.' }),
    ),
    comment: Type.Optional(Type.String({ maxLength: 2000, description: 'A line to print above the listing.' })),
    keywords: Type.Optional(
      Type.Array(Type.String({ minLength: 1, maxLength: 80 }), {
        maxItems: 500,
        description: 'Keywords to tabulate: OBJECT,EXPTIME,DPR.TYPE.',
      }),
    ),
    rows: Type.Enum(['file', 'hdu'], {
      default: 'file',
      description: 'What a row of the table of keywords stands for.',
    }),
    format: Type.Enum(KEYWORD_FORMAT_NAMES, { default: 'csv', description: 'The form of the table of keywords.' }),
    convert: Type.Optional(
      Type.String({
        maxLength: 100,
        description: 'Write each image and table as a FITS file of its own, with this start to its name.',
      }),
    ),
  }),
  products: [
    { tag: 'HEADER_LISTING', description: 'The listing, as text.' },
    { tag: 'KEYWORD_TABLE', description: 'With keywords: their values.' },
    { tag: 'CONVERTED_IMAGE', description: 'With convert: each image, as NAME.bdf, NAMEa.bdf and so on.' },
    { tag: 'CONVERTED_TABLE', description: 'With convert: each table, as NAME.tbl, NAMEa.tbl and so on.' },
  ],
  quality: { files: 'Files listed.' },
  example: 'slitworks run headers files.sof --out log --keywords=OBJECT,EXPTIME',

  check({ numbers, convert }) {
    if (convert !== undefined && !/^\w[\w.+-]*$/.test(convert)) {
      return ['The parameter "convert" must be a plain name, of letters, digits and _ . + -.'];
    }
    try {
      if (numbers !== undefined) parseFileNumbers(numbers);
      return [];
    } catch (error) {
      return [(error as RangeError).message];
    }
  },

  async run(context) {
    const { full, comment = '', keywords = [], format, convert } = context.parameters;
    const numbers = context.parameters.numbers === undefined ? undefined : parseFileNumbers(context.parameters.numbers);
    const texts: string[] = [];
    const rows: KeywordRow[] = [];
    const reasons: Reason[] = [];
    let next = 1;
    for (const [i, input] of context.inputs.entries()) {
      const bytes = await input.read();
      const given = { name: input.name, number: next, open: () => bytes };
      const onNumber = (number: number) => (next = number + 1);
      for (const file of listFiles([given], { numbers, read: convert ? 'both' : 'headers', onNumber })) {
        texts.push(formatSummary(file, { names: true, full }));
        rows.push(...keywordRows(file, keywords, { eachHdu: context.parameters.rows === 'hdu' }));
        const number = context.inputs.length === 1 && !file.inArchive ? undefined : file.number;
        if (file.error) reasons.push(reasonOf(file.name, file.error));
        else if (convert) reasons.push(...(await convertFile(file, convertedBase(convert, number), context)));
      }
      context.progress((i + 1) / context.inputs.length, `Listed ${input.name}`);
    }
    if (texts.length === 0)
      throw new Refusal('no-files', 'No file is left to list. Check the numbers and the archives.');

    const outcome = { ...judge(reasons), quality: { files: texts.length } };
    const listing = commentLines({ comments: [comment] }) + summaryHeading({ names: true }) + texts.join('');
    const bytes = new TextEncoder().encode(listing);
    const { mediaType } = KEYWORD_FORMATS.text;
    await context.write({ name: 'header_listing.txt', tag: 'HEADER_LISTING', mediaType, bytes, ...outcome });
    if (keywords.length > 0) {
      const { suffix, mediaType } = KEYWORD_FORMATS[format];
      const table = { name: `keyword_table.${suffix}`, mediaType, bytes: keywordFile(rows, keywords, format) };
      await context.write({ ...table, tag: 'KEYWORD_TABLE', ...outcome });
    }
    return { ...outcome, refused: [] };
  },
});
