import { KEYWORD_FORMAT_NAMES, type KeywordFormat } from '../../formats/listing/keyword-formats.js';
import { defineCommand } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';

export interface HeadersOptions {
  summary?: boolean;
  full?: boolean;
  stats?: boolean;
  json?: boolean;
  keywords?: string[];
  eachHdu?: boolean;
  format?: KeywordFormat;
  list?: string;
  prefix?: string;
  suffix?: string;
  numbers?: string;
  log?: string;
  comment?: string[];
  convert?: string;
  overwrite?: boolean;
}

export const headers = defineCommand<HeadersOptions>({
  name: 'headers',
  summary: 'List the headers of FITS files and tar archives: summaries, cards, keywords as columns, pixel statistics.',
  arguments: [
    { syntax: '[FILE...]', direction: 'in', description: 'FITS files and tar archives, plain or compressed.' },
  ],
  options: [
    { flags: '-s, --summary', description: 'Print the one-line summary of ltape, with file names.' },
    { flags: '--full', description: 'Print every card.' },
    { flags: '--stats', description: 'Count and sum the finite pixels of each image, and verify checksums.' },
    { flags: '--json', description: 'Print [{file, hdus}] as JSON.' },
    {
      flags: '-k, --keywords <KEYS>',
      description: 'Print these keywords as columns: OBJECT,EXPTIME,DPR.TYPE.',
      repeatable: true,
    },
    { flags: '--each-hdu', description: 'With --keywords, a row for each HDU instead of each file.' },
    {
      flags: '--format <FORMAT>',
      description: 'The form of the table of keywords. Without it, the suffix of --log decides.',
      choices: KEYWORD_FORMAT_NAMES,
    },
    { flags: '-d, --list <LIST>', description: 'A file with a file name on each line, or - for standard input.' },
    { flags: '--prefix <PREFIX>', description: 'List PREFIX0001.mt, PREFIX0002.mt and so on.' },
    { flags: '--suffix <SUFFIX>', description: 'What follows the sequence number, if not .mt.' },
    { flags: '-l, --numbers <RANGES>', description: 'Only the files of these numbers: 1-100,234,400..600.' },
    { flags: '-o, --log <LOG>', direction: 'out', description: 'Write the listing to this file.' },
    { flags: '--comment <TEXT>', description: 'A line to print above the listing.', repeatable: true },
    {
      flags: '-c, --convert <NAME>',
      direction: 'out',
      description: 'Also write each image and table as a FITS file of its own: NAME.bdf, NAME.tbl.',
    },
    { flags: '--overwrite', description: 'Let --convert and --log replace data files.' },
    LIMIT_OPTION,
  ],
  keywords: ['keyword', 'fitsheader', 'listing'],
  notes: [
    'The listing gives sizes as [NAXIS1,NAXIS2]. In JSON, "shape" has the slowest axis first, as in NumPy.',
    'A file that cannot be read is named on standard error, the others are listed, and the exit status is 1.',
    'With --summary or --keywords, a file that is not FITS is listed as such, and is no failure.',
  ],
  example: 'slitworks headers raw/*.fits.gz --keywords OBJECT,EXPTIME',
  run: async (files, options) => (await import('../listing/run-headers.js')).runHeaders(files, options),
});
