// What the command and the recipe both declare. It loads at each start of the command, so it imports nothing.
export const OPERATIONS = ['stats', 'median', 'lowpass', 'correlate', 'gaussian'] as const;
export type Operation = (typeof OPERATIONS)[number];

export interface VectorOptions {
  operation: Operation;
  column?: string;
  x?: string;
  errors?: string;
  hdu?: number;
  from?: number;
  to?: number;
  radius?: number;
  kernel?: 'linear' | 'gaussian';
  shift?: number;
  centre?: number;
  sigma?: number;
  area?: number;
  offset?: number;
}

export const OPTION_TEXTS = {
  operation: 'stats, the filters median and lowpass, correlate, or gaussian for a fit.',
  column: 'The column of values. Unset: FLUX, or the last of one or two numeric columns.',
  x: 'The column of positions. Unset: WAVE or WAVELENGTH, the first of two columns, or the row from 1.',
  errors: 'For gaussian: the column of 1-sigma errors. Unset: ERR or ERROR, if the values are FLUX.',
  hdu: 'The HDU of a FITS file, from 0. Unset: the first 1-D image or table.',
  from: 'The least position to use.',
  to: 'The greatest position to use.',
  radius: 'For the filters: the half-width in samples. Unset: 2.',
  kernel: 'For lowpass: linear is a box, and gaussian has a sigma of 0.71 samples. Unset: linear.',
  shift: 'For correlate: the largest shift in samples. Unset: a quarter of the reference, up to 1000.',
  centre: 'For gaussian: holds the centre at this value.',
  sigma: 'For gaussian: holds sigma at this value.',
  area: 'For gaussian: holds the area at this value.',
  offset: 'For gaussian: holds the background at this value.',
} satisfies Record<keyof VectorOptions, string>;

export const VECTOR_NOTE =
  'Reads a 1-D FITS image, a column of any table, or lines of an index and a value. Nulls, and rows that a column "mask" marks, are left out. The shift of a correlation is in samples, and positive if the features lie further along than in the reference.';

const ONLY_FOR: Record<Operation, readonly (keyof VectorOptions)[]> = {
  stats: [],
  median: ['radius'],
  lowpass: ['radius', 'kernel'],
  correlate: ['shift'],
  gaussian: ['errors', 'centre', 'sigma', 'area', 'offset'],
};

export function vectorProblems(options: VectorOptions, hasReference: boolean): string[] {
  const { operation, from = -Infinity, to = Infinity } = options;
  const problems = [...new Set(Object.values(ONLY_FOR).flat())]
    .filter((name) => options[name] !== undefined && !ONLY_FOR[operation].includes(name))
    .map((name) => `${name} does not apply to ${operation}.`);
  if (hasReference !== (operation === 'correlate'))
    problems.push(`${operation} ${hasReference ? 'takes no' : 'needs a'} reference.`);
  if (from > to) problems.push('from must not be above to.');
  return problems;
}
