import { Type, type TObject } from 'typebox';
import { median, sum } from '../../../numeric/statistics.js';
import { evaluatePolynomial } from '../../../numeric/polynomial.js';
import { middleColumn } from '../../../spectro/slits/slit.js';
import { judge, Refusal, type Reason } from '../../../spectro/verdict.js';
import { SPECTRUM_QUALITY } from '../../products/spectrum-file.js';
import type { InputDeclaration, RecipeContext, RecipeResult } from '../../recipe.js';
import { inputsTagged, withFits, type StepContext } from '../../steps/inputs.js';
import { loadRawFrame } from '../../steps/raw-frame.js';
import { named } from '../check-setup.js';
import { configure, loadConfiguration } from '../configuration.js';
import { calibrationTags, dialectOfTag } from '../dialect.js';
import { readDistortionTable } from '../distortion-table.js';
import { loadPhotometry, type Photometry } from '../photometry.js';
import { calibrationProblems, loadEsoCalibrations } from '../read-calibrations.js';
import { firstTable } from '../read-product.js';
import { checkResponseParameters, RESPONSE_QUALITY, type ResponseParameters } from '../response.js';
import { fluxScaleOf, measureStandard, starElsewhere } from './fluxes.js';
import { skyProblems, type DitherParameters, type ScienceParameters } from './parameters.js';
import { reduceEsoExposure, type ScienceReduction } from './reduce-exposure.js';
import { reduceEsoStack } from './reduce-stack.js';
import { scienceOutput } from './science-output.js';
import { isStandard } from './tags.js';
import { beginRectifying, writeDetectorImages, writeRectifiedImages } from './write-images.js';
import { writeSpectra } from './write-spectra.js';
import { writeReducedSpectra, writeSkyTables } from './write-tables.js';

type Parameters = ScienceParameters & ResponseParameters & { anyframe?: boolean };

export const SCIENCE_QUALITY = {
  slits: 'Slits reduced.',
  objects: 'Objects extracted.',
  mostObjectsInSlit: 'The most objects in one slit.',
  ...SPECTRUM_QUALITY,
  ...RESPONSE_QUALITY,
};

const NO_OBJECT: Reason = {
  code: 'no-object',
  message: 'No slit shows a continuum that passes the limits. Look at the rectified slits.',
};

export function optionalInput(tag: string, description: string): InputDeclaration {
  return { tag, description, role: 'calibration', required: false };
}

export const FLUX_INPUTS = [
  optionalInput('EXTINCT_TABLE', 'Extinction of the atmosphere. Without it, Paranal’s built-in curve serves.'),
  optionalInput('STD_FLUX_TABLE', 'The standard star’s fluxes. Without it, the built-in ones serve.'),
  optionalInput('TELLURIC_CONTAMINATION', 'Telluric bands to leave out of the response.'),
];

/** For a recipe's `check`. `exposures` are the tags of its raw frames. */
export function scienceProblems(
  parameters: Parameters,
  exposures: readonly string[],
  tags: readonly string[],
  explicit: ReadonlySet<string>,
): string[] {
  const [tag] = exposures;
  const dialect = dialectOfTag(tag);
  const needs = (user: string, ...wanted: string[]): string[] =>
    wanted.some((each) => tags.includes(each)) ? [] : [`${user} needs an input tagged ${wanted.join(' or ')}.`];
  return [
    ...(exposures.length > 1 && exposures.some(isStandard)
      ? ['Give one standard’s exposure, and no other with it.']
      : []),
    ...skyProblems(parameters),
    ...checkResponseParameters(parameters),
    ...calibrationProblems(dialect, tags),
    ...(parameters.flatfield && explicit.has('flatfield')
      ? needs('flatfield=true', ...calibrationTags(dialect, 'flat'))
      : []),
  ];
}

/** Writes all products of a reduction, the large ones one at a time. Returns the warnings of its spectra. */
export async function writeScienceProducts(
  context: StepContext,
  reduction: ScienceReduction,
  parameters: ScienceParameters,
  photometry?: Photometry,
): Promise<Reason[]> {
  const output = scienceOutput(context, reduction, parameters);
  const fluxScale = photometry && fluxScaleOf(reduction, photometry);
  context.progress(0.8, 'Writing the products');
  const rectified = beginRectifying(output, context.pool);
  await writeDetectorImages(output);
  const reasons = await writeSpectra(context, reduction, parameters, photometry);
  await writeReducedSpectra(output, fluxScale);
  await writeSkyTables(output);
  await writeRectifiedImages(output, rectified, fluxScale);
  return reasons;
}

function resultOf({ slits, refused, raw }: ScienceReduction, warnings: readonly Reason[]): RecipeResult {
  const counts = slits.map(({ objects }) => objects.length);
  const shifts = slits.map(({ shift, survey }) => evaluatePolynomial(shift, middleColumn(survey.solution.slit)));
  const quality = {
    slits: slits.length,
    objects: sum(counts),
    mostObjectsInSlit: Math.max(...counts),
    flexurePixels: median(shifts),
  };
  const empty = quality.objects === 0 ? [{ ...NO_OBJECT, frame: raw.input.name }] : [];
  return {
    ...judge([...warnings, ...empty]),
    quality,
    refused,
    slits: slits.map(({ survey }) => survey.solution.slit.id),
  };
}

/** The whole of fors_science and vmmosscience. `schema` is the recipe's, and `tags` are those of its raw frames. */
export async function runScience(
  given: RecipeContext<Parameters | (Parameters & DitherParameters)>,
  schema: TObject,
  tags: readonly string[],
): Promise<RecipeResult> {
  const [input, ...others] = inputsTagged(given, ...tags);
  const raw = await loadRawFrame(input, given);
  // The response's parameters have a value of their own for "as the table says".
  const configurable = Object.entries(schema.properties).filter(([name]) => !name.startsWith('resp_'));
  const context = configure(
    given,
    Type.Object(Object.fromEntries(configurable)),
    await loadConfiguration(given, named(raw)),
  );
  const { parameters } = context;
  const [contradiction] = skyProblems(parameters);
  if (contradiction) throw new Refusal('bad-configuration', contradiction);
  const calibrations = await loadEsoCalibrations(context, raw);
  for (const table of inputsTagged(context, 'GLOBAL_DISTORTION_TABLE')) {
    await withFits(table, context, (hdus) =>
      readDistortionTable(firstTable(hdus), calibrations.dialect, raw.assembled.height),
    );
  }
  let photometry = await loadPhotometry(context);
  // Whatever the fluxes lack is refused now, before the work.
  if (photometry) fluxScaleOf({ raw, calibrations }, photometry)(calibrations.solutions[0]);

  const reduction =
    others.length > 0 && 'dither' in parameters
      ? await reduceEsoStack(context, [raw, ...others], calibrations, parameters)
      : await reduceEsoExposure(context, raw, calibrations, parameters);
  if (reduction.slits.length === 0) {
    const [{ code, message }] = reduction.refused;
    throw new Refusal(code, `No slit of ${input.name} could be reduced. ${message}`);
  }
  const warnings = [...reduction.warnings];
  const elsewhere = parameters.anyframe === false ? starElsewhere(raw) : undefined;
  if (isStandard(input.tag) && elsewhere) warnings.push(elsewhere);
  else if (isStandard(input.tag)) {
    const standard = await measureStandard(context, reduction);
    await context.write(standard.product);
    warnings.push(...standard.product.reasons);
    photometry ??= standard.photometry;
  }
  warnings.push(...(await writeScienceProducts(context, reduction, parameters, photometry)));
  return resultOf(reduction, warnings);
}
