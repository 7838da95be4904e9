import { Type } from 'typebox';
import { looksLikeStarbase, parseColumnCall, projectColumns, readTable, writeStarbase } from '../formats/index.js';
import { judge, Refusal } from '../spectro/verdict.js';
import { defineRecipe } from './recipe.js';

const wordsOf = (text: string): string[] =>
  (text.match(/("[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));

function columnRecipe(name: string, summary: string, example: string) {
  return defineRecipe({
    name,
    version: 1,
    summary,
    description: `Writes what the command ${name} prints. A table of another format is converted to starbase first.`,
    keywords: ['starbase', 'table', 'select', 'rename', 'format', 'sexagesimal'],
    inputs: [{ tag: 'TABLE', role: 'calibration', required: true, description: 'A table of any format.' }],
    parameters: Type.Object({
      columns: Type.String({
        default: '',
        maxLength: 4000,
        description: `The options and columns of the command ${name}, with blanks between them, but for -i and -o.`,
      }),
    }),
    products: [{ tag: 'STARBASE_TABLE', description: 'The resulting table.' }],
    quality: { bytes: 'Size of the result.' },
    example: `slitworks run ${name} table.sof --out tables --columns='${example}'`,

    check({ columns }) {
      try {
        const { input, output } = parseColumnCall(wordsOf(columns));
        return (input ?? output) === undefined ? [] : ['A recipe names no files: leave out -i and -o.'];
      } catch (error) {
        return [(error as Error).message];
      }
    },

    async run({ inputs: [input], parameters, write }) {
      const stored = await input.read();
      let bytes;
      try {
        const table = looksLikeStarbase(stored) ? stored : writeStarbase(readTable(stored));
        bytes = await projectColumns(table, wordsOf(parameters.columns), { justify: name === 'justify' });
      } catch (error) {
        throw new Refusal('bad-table', `${input.name}: ${(error as Error).message}`);
      }
      const result = { ...judge([]), quality: { bytes: bytes.length } };
      await write({ name: 'starbase_table.tab', tag: 'STARBASE_TABLE', mediaType: 'text/plain', bytes, ...result });
      return { ...result, refused: [] };
    },
  });
}

export const column = columnRecipe(
  'column',
  'Select, add, delete, rename and format the columns of a table',
  'Name Mag%6.2f',
);
export const project = columnRecipe('project', 'Project the columns of a table: another name for column', '-n Name');
export const justify = columnRecipe('justify', 'Align the columns of a table for reading', '-a Name:r');
