import { defineCommand, UsageError } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';

interface Options {
  lamps?: string;
  dispersion?: string;
  center?: string;
  degree?: string;
  lineList?: string;
  medium: 'air' | 'vacuum';
  json?: boolean;
}

function numberOption(name: string, text: string | undefined, [low, high]: [number, number]): number | undefined {
  if (text === undefined) return undefined;
  const value = Math.abs(Number(text));
  if (value >= low && value <= high) return value;
  throw new UsageError(`--${name} must be a number from ${low} to ${high}, not "${text}".`);
}

export const identify = defineCommand<Options>({
  name: 'identify',
  summary: 'Find the wavelength solution of a 1-D arc or sky spectrum from the pattern of its lines.',
  arguments: [
    {
      syntax: '<FILE>',
      direction: 'in',
      description: 'One row per pixel: a text or FITS table with a "flux" column, or a 1-D FITS image.',
    },
  ],
  options: [
    { flags: '--lamps <LIST>', description: 'The lamps that were on, such as He,Ne,Ar, or sky. Default: try all.' },
    { flags: '--dispersion <A_PER_PX>', description: 'Angstrom per pixel, within about 25%.' },
    { flags: '--center <A>', description: 'The rough wavelength of the middle pixel.' },
    {
      flags: '--line-list <FILE>',
      description:
        'A text or FITS table of wavelengths to use in place of the built-in lists. It must state air or vacuum.',
    },
    { flags: '--degree <N>', description: 'The degree of the polynomial. Default: chosen by the data.' },
    {
      flags: '--medium <MEDIUM>',
      description: 'Of the wavelengths printed.',
      choices: ['air', 'vacuum'],
      default: 'air',
    },
    { flags: '--json', description: 'Print the verdict, the lines and the wavelength of every row as JSON.' },
    LIMIT_OPTION,
  ],
  keywords: ['arc', 'wavelength calibration', 'lamp', 'dispersion'],
  notes: [
    'Wavelength may rise or fall with the row. Hints make the search quicker; wrong ones are set aside.',
    'An arc that cannot be identified safely is refused, with exit status 3.',
  ],
  example: 'slitworks identify arc.csv --lamps He,Ne,Ar --json',
  async run([file], { lamps, dispersion, center, degree, lineList, medium, json = false }) {
    const hints = {
      lamps: lamps?.split(/[\s,+]+/).filter(Boolean),
      dispersion: numberOption('dispersion', dispersion, [0.01, 100]),
      center: numberOption('center', center, [2000, 12_000]),
      degree: numberOption('degree', degree, [1, 7]),
    };
    if (!Number.isInteger(hints.degree ?? 1)) throw new UsageError(`--degree must be a whole number, not "${degree}".`);
    const { identifyFile } = await import('../identify-file.js');
    return identifyFile(file, hints, { lineList, medium, json });
  },
});
