import { OPTION_TEXTS, VECTOR_NOTE } from '../../recipes/vector/options.js';
import { defineCommand } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';

export type VectorCall = Partial<Record<keyof typeof OPTION_TEXTS | 'out', string>> & { json?: boolean };

const options = (value: string, ...names: (keyof typeof OPTION_TEXTS)[]) =>
  names.map((name) => ({ flags: `--${name} <${value}>`, description: OPTION_TEXTS[name] }));

export const vector = defineCommand<VectorCall>({
  name: 'vector',
  summary: 'Take the statistics of a vector, filter it, cross-correlate it or fit a Gaussian to it.',
  arguments: [
    { syntax: '<OPERATION>', direction: 'in', description: OPTION_TEXTS.operation },
    { syntax: '<FILE>', direction: 'in', description: 'The values; - is the standard input.' },
    { syntax: '[REFERENCE]', direction: 'in', description: 'For correlate: a vector that is no longer.' },
  ],
  options: [
    ...options('NAME', 'column', 'x', 'errors'),
    ...options('N', 'hdu', 'radius', 'shift'),
    { flags: '--kernel <KERNEL>', choices: ['linear', 'gaussian'], description: OPTION_TEXTS.kernel },
    ...options('NUMBER', 'from', 'to', 'centre', 'sigma', 'area', 'offset'),
    { flags: '--json', description: 'Prints the figures as JSON.' },
    {
      flags: '--out <OUT>',
      direction: 'out',
      description:
        'The filtered values, the correlation or the fitted curve: .fits, .csv, or else lines of index and value.',
    },
    LIMIT_OPTION,
  ],
  keywords: ['array', 'statistics', 'filter', 'Gaussian fit', 'cross-correlation', 'CPL'],
  notes: [VECTOR_NOTE, 'Prints a name and a figure on each line. A filter without --out prints its values as CSV.'],
  example: 'slitworks vector gaussian spectrum.csv --from 6550 --to 6575',
  run: async (args, call) => (await import('../vector-files.js')).operateOnFiles(args, call),
});
