import { TABLE_FORMAT_NAMES, type TableFormat } from '../../formats/tables/table-formats.js';
import { defineCommand } from '../command.js';

export interface TableCall {
  columns?: string;
  rows?: string;
  organization?: string;
  to?: TableFormat;
  hdu?: string;
  out?: string;
}

export const table = defineCommand<TableCall>({
  name: 'table',
  summary: 'Create a table from text, add a column, print it, or convert it: FITS, starbase, CSV, ECSV, VOTable',
  arguments: [
    { syntax: '<ACTION>', direction: 'in', description: 'create, add-column, has-column, print or convert.' },
    { syntax: '<TABLE>', direction: 'out', description: 'Written by create and add-column; only read by the others.' },
    { syntax: '[WORD...]', direction: 'in', description: 'What the action takes: see the notes.' },
  ],
  options: [
    {
      flags: '--columns <N>',
      description: 'For create in free format: the numbers in a row. * leaves it to the files.',
    },
    { flags: '--rows <N>', description: 'For create: rows to allow for, or *. Every line becomes a row all the same.' },
    { flags: '--organization <ORDER>', description: 'For create: RECORD or TRANSPOSED. It is noted in the header.' },
    {
      flags: '--to <FORMAT>',
      choices: TABLE_FORMAT_NAMES,
      description: "For create and convert. Unset: by OUT's suffix.",
    },
    { flags: '--hdu <HDU>', description: 'The number or name of a table in a FITS file. Unset: the first.' },
    { flags: '--out <FILE>', direction: 'out', description: 'For add-column: write this file, and leave TABLE alone.' },
  ],
  keywords: ['MIDAS', 'format file', 'line list', 'catalog'],
  notes: [
    "table create OUT DATA [FORMAT] is MIDAS's CREATE/TABLE. DATA (.dat) is text, or NULL for an empty table. FORMAT (.fmt) holds DEFINE/FIELD lines; without one, the columns are numbers labelled LAB001 and on.",
    'table add-column TABLE LABEL [UNIT] [FORMAT] [TYPE] is CREATE/COLUMN: a column of NULLs, as in :FLUX Jy E12.3 "R*4(12)". The types are R*4, R*8, I*1, I*2, I*4, U*4 and C*n.',
    "table has-column TABLE LABEL prints the column's number, or, with status 1, -1 for no such column and -2 for no such table.",
    'table print TABLE [LABEL...] shows the rows in their display formats, sexagesimal and time included. A NULL is *.',
    'table convert TABLE OUT keeps units and NULLs. As DATA or TABLE, - is standard input; as OUT, standard output.',
  ],
  example: 'slitworks table create galaxies.fits galaxies.dat galaxies.fmt',
  run: async (words, call) => (await import('../table-actions.js')).runTableAction(words, call),
});
