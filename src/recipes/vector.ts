import { Type } from 'typebox';
import { Header } from '../formats/index.js';
import { judge } from '../spectro/verdict.js';
import { describeProduct } from './products/product-file.js';
import { defineRecipe } from './recipe.js';
import { inputsTagged } from './steps/inputs.js';
import { operate } from './vector/operate.js';
import { OPERATIONS, OPTION_TEXTS, VECTOR_NOTE, vectorProblems } from './vector/options.js';
import { readSeries, type Series, writeSeries } from './vector/series.js';

type Name = keyof typeof OPTION_TEXTS;
const text = (name: Name) => Type.Optional(Type.String({ maxLength: 200, description: OPTION_TEXTS[name] }));
const number = (name: Name) => Type.Optional(Type.Number({ description: OPTION_TEXTS[name] }));
const count = (name: Name) => Type.Optional(Type.Integer({ minimum: 0, description: OPTION_TEXTS[name] }));

const FILES = {
  fits: { name: 'vector.fits', mediaType: 'application/fits' },
  csv: { name: 'vector.csv', mediaType: 'text/csv' },
  text: { name: 'vector.txt', mediaType: 'text/plain' },
};

export const vectorRecipe = defineRecipe({
  name: 'vector',
  version: 1,
  summary: 'Take the statistics of a vector, filter it, cross-correlate it or fit a Gaussian to it',
  description: VECTOR_NOTE,
  keywords: ['toolbox', 'CPL', 'mean', 'median', 'smooth', 'low-pass', 'cross-correlation', 'line'],
  inputs: [
    { tag: 'VECTOR', role: 'raw', required: true, description: 'The values.' },
    {
      tag: 'REFERENCE',
      role: 'calibration',
      required: false,
      description: 'For correlate: a vector that is no longer.',
    },
  ],
  parameters: Type.Object({
    operation: Type.Enum([...OPERATIONS], { default: 'stats', description: OPTION_TEXTS.operation }),
    column: text('column'),
    x: text('x'),
    errors: text('errors'),
    hdu: count('hdu'),
    from: number('from'),
    to: number('to'),
    radius: count('radius'),
    kernel: Type.Optional(Type.Enum(['linear', 'gaussian'], { description: OPTION_TEXTS.kernel })),
    shift: count('shift'),
    centre: number('centre'),
    sigma: number('sigma'),
    area: number('area'),
    offset: number('offset'),
    format: Type.Enum(['fits', 'csv', 'text'], { default: 'fits', description: 'Of the resulting vector.' }),
  }),
  products: [
    { tag: 'VECTOR_FIGURES', description: 'The quality figures, as JSON.' },
    { tag: 'VECTOR_RESULT', description: 'The filtered values, the correlation at each shift, or the fitted curve.' },
  ],
  quality: {
    count: 'Values used.',
    missing: 'Values left out.',
    min: 'The least value.',
    max: 'The greatest value.',
    mean: 'The mean.',
    median: 'The median.',
    stdev: 'The sample standard deviation.',
    shift: 'Samples, at the highest correlation.',
    refinedShift: 'The same, from a parabola through the peak.',
    correlation: 'At that shift, up to 1.',
    centre: 'Of the Gaussian.',
    centreError: '1 sigma.',
    sigma: 'Of the Gaussian.',
    sigmaError: '1 sigma.',
    area: 'Under the Gaussian, in values times positions.',
    areaError: '1 sigma.',
    offset: 'The background.',
    offsetError: '1 sigma.',
    fwhm: 'The full width at half maximum.',
    meanSquaredError: 'Of the fit.',
    reducedChiSquare: 'Of a fit with errors.',
  },
  example: 'slitworks run vector line.sof --out fit --operation=gaussian --from=6550 --to=6575',
  check: (parameters, tags) => vectorProblems(parameters, tags.includes('REFERENCE')),

  async run(context) {
    const { parameters } = context;
    const given: Series[] = [];
    for (const input of ['VECTOR', 'REFERENCE'].flatMap((tag) => inputsTagged(context, tag))) {
      given.push(readSeries(await input.read(), input.name, parameters));
    }
    const { figures, series } = operate(given, parameters);
    const facts = { ...judge(context.warnings), quality: figures };
    const json = new TextEncoder().encode(`${JSON.stringify(figures, undefined, 2)}\n`);
    await context.write({
      ...facts,
      name: 'figures.json',
      tag: 'VECTOR_FIGURES',
      mediaType: 'application/json',
      bytes: json,
    });
    if (series) {
      const product = { ...facts, ...FILES[parameters.format], tag: 'VECTOR_RESULT' };
      const header = describeProduct(new Header(), context, product);
      await context.write({ ...product, bytes: writeSeries(series, parameters.format, header) });
    }
    return { ...facts, refused: [] };
  },
});
