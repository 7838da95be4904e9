import { EXPORT_FORMATS } from '../../recipes/export/formats.js';
import { defineCommand } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';

export interface ExportCall {
  format: string;
  out: string;
  medium?: string;
  frame?: string;
  column?: string;
  step?: string;
}

export const exportCommand = defineCommand<ExportCall>({
  name: 'export',
  summary: 'Convert spectra to CSV, ECSV, VOTable, a linear FITS image for IRAF, or ESO’s one-row table.',
  arguments: [{ syntax: '<FILE...>', direction: 'in', description: 'Spectra in counts or flux, single or combined.' }],
  options: [
    { flags: '--format <FORMAT>', required: true, choices: Object.keys(EXPORT_FORMATS), description: 'What to write.' },
    { flags: '--out <OUT>', direction: 'out', required: true, description: 'The folder for the files.' },
    { flags: '--medium <MEDIUM>', choices: ['air', 'vacuum'], description: 'Unset: as each spectrum has it.' },
    {
      flags: '--frame <FRAME>',
      choices: ['topocentric', 'barycentric'],
      description: 'Unset: as each spectrum has it.',
    },
    {
      flags: '--column <NAME>',
      choices: ['flux', 'error', 'sky', 'mask'],
      description: 'For iraf: what the image holds.',
    },
    { flags: '--step <ANGSTROM>', description: 'For iraf: the width of a pixel. Unset: about the median pixel.' },
    LIMIT_OPTION,
  ],
  keywords: ['convert', 'text', 'splot', 'archive'],
  notes: ['Prints the path of each file written. If any spectrum is refused, nothing is written.'],
  example: 'slitworks export out/*/*.spec.fits --format csv --medium vacuum --out tables',
  run: async (files, call) => (await import('../export-files.js')).exportFiles(files, call),
});
