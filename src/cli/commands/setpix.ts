import { defineCommand } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';

export interface SetpixCall {
  file: string;
  hdu?: string;
}

export const setpix = defineCommand<SetpixCall>({
  name: 'setpix',
  summary: 'Set pixels of a FITS image, cube or pixel map from a list of positions and values.',
  arguments: [
    { syntax: '<IN>', direction: 'in', description: 'A FITS file, or a text file that names one on each line.' },
    { syntax: '[OUT]', direction: 'out', description: 'The edited copy. Unset: file_set.fits for file.fits.' },
  ],
  options: [
    {
      flags: '-f, --file <LIST>',
      default: 'pts.txt',
      description: 'Lines of x, y and value. The first pixel is (1, 1).',
    },
    { flags: '--hdu <HDU>', description: 'The number or name of the HDU. Unset: the first with pixels.' },
    LIMIT_OPTION,
  ],
  keywords: ['edit', 'patch', 'bad pixel', 'mask', 'eclipse'],
  notes: [
    'Every plane gets the same edits, and a list of files gives one cube. The header and the data type are kept.',
    'A position outside the image, or a value outside its type, is an error, and nothing is written.',
  ],
  example: 'slitworks setpix -f regions.txt image1.fits',
  run: async ([input, output], call) => (await import('../run-setpix.js')).runSetpix(input, output, call),
});
