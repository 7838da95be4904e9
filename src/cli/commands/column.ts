import { type Command, defineCommand } from '../command.js';

export const column: Command<unknown> = defineCommand({
  name: 'column',
  summary: 'Select, add, delete, rename and format the columns of a starbase table, as a filter.',
  arguments: [
    {
      syntax: '[COLUMN...]',
      direction: 'in',
      description:
        'A name or a pattern with * ? [], then any of =NEW, :d :l :c :r :p :s :x, ",WIDTH" and %FORMAT. None: all.',
    },
  ],
  options: [
    { flags: '-i <INPUT>', description: 'The table. Unset: standard input.' },
    { flags: '-o <OUTPUT>', direction: 'out', description: 'The result. Unset: standard output.' },
    { flags: '-t <NAME>', description: 'Keep only the tables whose first line matches this pattern.' },
    { flags: '-a', description: 'Also print the columns that are not named, after those that are.' },
    { flags: '-n', description: 'Number the rows, in a first column.' },
    { flags: '-2', description: 'Print each row twice.' },
    { flags: '-b', description: 'Print the rows only.' },
    { flags: '-h', description: 'Print the header only.' },
    { flags: '-hv', description: 'Print the text and values above the names.' },
    { flags: '-hV', description: 'Print the header values as a table.' },
    { flags: '-hl', description: 'Print the line of names.' },
    { flags: '-hd', description: 'Print the line of dashes.' },
    { flags: '-hh', description: 'Print the names and the dashes.' },
    { flags: '-k', description: 'Only check that each row has a cell for every column.' },
    { flags: '-d', description: 'Justify the following columns: text left, numbers on their decimal points.' },
    { flags: '-l', description: 'Justify them left.' },
    { flags: '-c', description: 'Centre them.' },
    { flags: '-r', description: 'Justify them right.' },
    { flags: '-p', description: 'Pass them through as they are.' },
    { flags: '-s', description: 'Empty their cells.' },
    { flags: '-x', description: 'Delete them.' },
    { flags: '-w <WIDTH>', description: 'Give them this width. Longer text is cut, numbers never.' },
  ],
  parsesOwnWords: true,
  keywords: ['starbase', 'rdb', 'table', 'tab', 'sexagesimal', 'printf'],
  notes: [
    'A column that does not exist is created empty. Renaming a column does not select it; in NEW, ? stands for what the pattern matched.',
    'FORMAT is that of printf, or %.3@ for sexagesimal with three decimals.',
  ],
  example: 'slitworks column -i stars.tab Name RA%.2@ Mag%6.2f',
  run: async (words) => (await import('../run-column.js')).runColumn(words, false),
});

export const project: Command<unknown> = {
  ...column,
  name: 'project',
  summary: 'Project the columns of a starbase table: another name for column.',
  example: 'slitworks project -i stars.tab -n Name',
};

export const justify: Command<unknown> = {
  ...column,
  name: 'justify',
  summary: 'Align the columns of a starbase table for reading, with all the options of column.',
  example: 'slitworks justify -i stars.tab -a Name:r',
  run: async (words) => (await import('../run-column.js')).runColumn(words, true),
};
