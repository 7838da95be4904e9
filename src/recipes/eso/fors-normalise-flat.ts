import { Type } from 'typebox';
import type { Hdu } from '../../formats/index.js';
import { readMask } from '../../instruments/masks/index.js';
import { derivativeOf, evaluatePolynomial } from '../../numeric/polynomial.js';
import { mean, median } from '../../numeric/statistics.js';
import type { Frame } from '../../spectro/detector/frame.js';
import { smoothFlat } from '../../spectro/flat/smooth-flat.js';
import { wavelengthAtColumn } from '../../spectro/rectify/layout.js';
import { judge, Refusal } from '../../spectro/verdict.js';
import type { SlitSolution } from '../../spectro/wavelength/slit-solution.js';
import { defineRecipe } from '../recipe.js';
import { inputsTagged } from '../steps/inputs.js';
import { ccdHdus } from './calibration/flat-products.js';
import {
  DEFAULT_RADIUS,
  RANGE_PARAMETERS,
  rangeProblems,
  rivalMethods,
  smoothingOptions,
} from './calibration/parameters.js';
import { productWriter } from './calibration/product-writer.js';
import { configure, loadConfiguration } from './configuration.js';
import { calibrationTag, dialectOfTag, forsDialects, mixedModes, type Dialect } from './dialect.js';
import { dispersionBinning, gridCards } from './eso-product.js';
import { calibrationInputs, loadEsoGeometry } from './read-calibrations.js';
import { storedMask, storedVariance } from './read-masters.js';
import { primaryImage, withCalibration } from './read-product.js';

const DIALECTS = forsDialects();
const FLAT_TAGS = DIALECTS.map((dialect) => calibrationTag(dialect, 'combinedFlat'));
/** How far the stated dispersion may be from the solution's, as a factor. */
const DISPERSION_SLACK = 1.35;
const FEWEST_COLUMNS = 8;

const integer = (fallback: number, maximum: number, description: string) =>
  Type.Integer({ default: fallback, minimum: -1, maximum, description });

const PARAMETERS = Type.Object({
  dispersion: Type.Number({
    default: 0,
    minimum: 0,
    maximum: 100,
    description: 'The expected Angstrom per unbinned pixel. A DISP_COEFF far from it is refused. 0: any.',
  }),
  ...RANGE_PARAMETERS,
  spa_polydegree: integer(-1, 12, 'The degree of a polynomial along the slit; -1 for a running median.'),
  sradius: integer(DEFAULT_RADIUS, 500, 'The radius of that median. -1 leaves the slit’s transmission in the flat.'),
  disp_nknots: integer(-1, 2000, 'The knots of a cubic spline along the dispersion; -1 for a running median.'),
  dradius: integer(DEFAULT_RADIUS, 500, 'The radius of that median. -1 leaves the lamp’s spectrum in the flat.'),
  splfit_threshold: Type.Number({
    default: 0.01,
    minimum: 0,
    exclusiveMaximum: 1,
    description: 'Where the lamp is below this share of its peak, it is not fitted and the flat is 1.',
  }),
});

/** A stacked flat's errors hold all its noise. Without them it is taken for one exposure. */
function readStack(dialect: Dialect, hdus: readonly Hdu[]): Frame {
  const image = primaryImage(hdus);
  const variance = storedVariance(dialect, hdus, image);
  const gain = variance ? 1e30 : (hdus[0].header.number('ESO DET OUT1 CONAD') ?? 1);
  const floor = variance ?? new Float32Array(image.data.length).fill(1);
  return { ...image, floor, gain, mask: storedMask(dialect, hdus, image) };
}

function checkDispersion(solutions: readonly SlitSolution[], binning: number, expected: number): void {
  const slopes = solutions.map(({ dispersion, valid }) => evaluatePolynomial(derivativeOf(dispersion), mean(valid)));
  const found = Math.abs(median(slopes)) / binning;
  if (expected === 0 || Math.max(found / expected, expected / found) < DISPERSION_SLACK) return;
  throw new Refusal(
    'calibration-mismatch',
    `The parameter dispersion is ${expected}, but DISP_COEFF has ${found.toPrecision(3)} Angstrom per unbinned pixel. Check the grism table.`,
  );
}

/** The part of each spectrum between two wavelengths. */
function withinRange(solutions: readonly SlitSolution[], blue: number, red: number): SlitSolution[] {
  return solutions.flatMap((solution) => {
    const { slit } = solution;
    const inside = Array.from({ length: slit.end - slit.start }, (_, k) => slit.start + k).filter((x) => {
      const wavelength = wavelengthAtColumn(solution, x);
      return wavelength >= blue && wavelength <= red;
    });
    if (inside.length < FEWEST_COLUMNS) return [];
    return { ...solution, slit: { ...slit, start: inside[0], end: inside[inside.length - 1] + 1 } };
  });
}

export const forsNormaliseFlat = defineRecipe({
  name: 'fors_normalise_flat',
  version: 1,
  summary: 'Divide a FORS flat by its smooth trend',
  description:
    'Smooths each slit of a stacked flat along the dispersion and along the slit, by running medians or fits, and divides by the result. No pixel is resampled. On a long slit, a polynomial along the slit is fitted to each column alone unless dradius or disp_nknots is given.',
  keywords: ['ESO', 'FORS', 'calibration', 'flat field', 'normalise'],
  inputs: [
    ...FLAT_TAGS.map(
      (tag) =>
        ({ tag, description: 'The stacked flat.', role: 'calibration', required: true, group: 'stack' }) as const,
    ),
    ...calibrationInputs(DIALECTS, ['dispersion', 'slits', 'curvature']),
    {
      tag: 'GRISM_TABLE',
      description: 'Values for the parameters that are not given.',
      role: 'calibration',
      required: false,
    },
  ],
  parameters: PARAMETERS,
  products: DIALECTS.map((dialect) => ({
    tag: calibrationTag(dialect, 'flat'),
    description: 'The normalised flat, with its errors and mask.',
  })),
  quality: { slits: 'Slits normalised.', responseRms: 'Pixel-to-pixel spread of the result.' },
  example: 'slitworks run fors_normalise_flat flat.sof --out products --disp_nknots=30',

  check: (parameters, tags) => [
    ...mixedModes(tags),
    ...rangeProblems(parameters),
    ...rivalMethods('spa_polydegree', parameters.spa_polydegree >= 0, 'sradius', parameters.sradius),
    ...rivalMethods('disp_nknots', parameters.disp_nknots > 0, 'dradius', parameters.dradius),
  ],

  async run(request) {
    const [input] = inputsTagged(request, ...FLAT_TAGS);
    const mode = dialectOfTag(input.tag);
    const { frame, header } = await withCalibration(input, request, { scope: 'mask' }, (hdus) => ({
      frame: readStack(mode, hdus),
      header: hdus[0].header,
    }));
    const source = { name: input.name, header };
    const context = configure(request, PARAMETERS, await loadConfiguration(request, source));
    const { parameters } = context;
    const { dialect, solutions, grid, refused, warnings } = await loadEsoGeometry(context, mode, source, frame);
    const isLongSlit = dialect.long || (readMask(header)?.longSlit ?? false);
    const missing = (['slits', 'curvature'] as const)
      .map((kind) => calibrationTag(dialect, kind))
      .filter((tag) => inputsTagged(context, tag).length === 0);
    if (!isLongSlit && missing.length > 0)
      throw new Refusal(
        'missing-input',
        `The flat of a mask needs an input tagged ${missing.join(' and one tagged ')}.`,
      );
    checkDispersion(solutions, dispersionBinning(header), parameters.dispersion);
    const slits = withinRange(solutions, parameters.startwavelength, parameters.endwavelength || Infinity);
    if (slits.length === 0)
      throw new Refusal('bad-range', 'No spectrum lies between startwavelength and endwavelength.');

    const byColumn = isLongSlit && parameters.spa_polydegree >= 0 && !context.explicit.has('dradius');
    const smoothing = smoothingOptions({
      degree: parameters.spa_polydegree,
      spatialRadius: parameters.sradius,
      knots: parameters.disp_nknots,
      spectralRadius: byColumn ? 0 : parameters.dradius,
      threshold: parameters.splfit_threshold,
    });
    const normalised = smoothFlat(frame, slits, { ...smoothing, pool: context.pool });
    const quality = { slits: slits.length, responseRms: median(normalised.slits.map((slit) => slit.responseRms)) };
    const judgement = judge([...context.warnings, ...warnings]);
    const write = productWriter(context, dialect, { ...judgement, header, quality, cards: gridCards(grid, header) });
    await write('flat', ccdHdus(dialect, normalised.flat));
    return { ...judgement, quality, refused };
  },
});
