import { defineCommand } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';

export interface LtapeOptions {
  h?: boolean;
  n?: boolean;
  v?: boolean;
  i?: string;
  d?: string;
  o?: string;
  c?: string;
  l?: string;
  overwrite?: boolean;
}

export const ltape = defineCommand<LtapeOptions>({
  name: 'ltape',
  summary: 'List FITS headers as the ltape of ESO-MIDAS does, and convert each image and table to a file of its own.',
  arguments: [],
  options: [
    { flags: '-h', description: 'Add the full header of each HDU.' },
    { flags: '-n', description: 'Ask no questions.' },
    { flags: '-v', description: 'Print the summary even with -o or -c.' },
    {
      flags: '-i <INPUT>',
      description: 'A file, a tar archive, or the prefix of INPUT0001.mt, INPUT0002.mt and so on.',
    },
    { flags: '-d <LIST>', description: 'A file with a file name on each line, read instead of -i.' },
    { flags: '-o <LOG>', direction: 'out', description: 'Write the listing to this file.' },
    {
      flags: '-c <NAME>',
      direction: 'out',
      description: 'Write each image and table as a FITS file: NAME.bdf, NAME.tbl. Implies -n, and no listing.',
    },
    { flags: '-l <RANGES>', description: 'Only the files of these numbers: 1-100,234,400..600.' },
    { flags: '--overwrite', description: 'Let -c and -o replace data files.' },
    LIMIT_OPTION,
  ],
  keywords: ['tape', 'tar', 'archive', 'header listing'],
  notes: [
    'On a terminal it asks for a name, a volume and comments, and prints them above the listing.',
    'Tape drives and the IHAP format are not read. A tar archive, plain or compressed, is read as a tape was.',
  ],
  example: 'slitworks ltape -n -i night -l 1-2,4',
  run: async (_, options) => (await import('../listing/run-ltape.js')).runLtape(options),
});
