import { Type } from 'typebox';
import { countFlagged, Flag } from '../spectro/detector/mask.js';
import { rawOffsetAcross } from '../spectro/detector/orientation.js';
import { DETECTION_THRESHOLD } from '../spectro/extract/detect-sources.js';
import { extractFrame } from '../spectro/extract/extract-frame.js';
import { framePlanes } from '../spectro/extract/frame-planes.js';
import type { Span } from '../spectro/extract/sky-windows.js';
import { subtractNod } from '../spectro/extract/subtract-nod.js';
import { detectorY, middleColumn, slitLength } from '../spectro/slits/slit.js';
import { judge, Refusal, type Reason } from '../spectro/verdict.js';
import type { SlitSolution } from '../spectro/wavelength/slit-solution.js';
import { checkFits, geometryCards } from './products/geometry-cards.js';
import { planeHdus } from './products/planes-file.js';
import { fitsProduct, stemOf } from './products/product-file.js';
import { readSolution } from './products/solution-file.js';
import { SPECTRUM_QUALITY, spectrumProduct, WAVELENGTH_PARAMETERS } from './products/spectrum-file.js';
import { defineRecipe, type RefusedPart } from './recipe.js';
import { biasWarnings, calibrateRaw, loadDetectorMasters, loadMaster } from './steps/detector-calibration.js';
import { DETECTOR_INPUTS } from './steps/detector-inputs.js';
import { inputsTagged, withFits } from './steps/inputs.js';
import { loadRawFrame } from './steps/raw-frame.js';
import { alignStandard } from './flux/align-standard.js';

const NO_FLAT: Reason = {
  code: 'no-flat',
  message:
    'There is no master flat, so the pixels’ response and the slit’s transmission stay in the spectrum. Add flats of this set-up.',
};

const NO_OBJECT: Reason = {
  code: 'no-object',
  message: 'No object was found on the slit. Look at the 2-D frame, then give positions or lower detection_threshold.',
};

const spans = (description: string) => Type.Optional(Type.Array(Type.Number(), { maxItems: 200, description }));

function spanProblems(name: string, ends: readonly number[] = []): string[] {
  const sound = ends.length % 2 === 0 && ends.every((end, k) => k % 2 === 0 || end - ends[k - 1] >= 1);
  return sound ? [] : [`${name} must be pairs of positions, each rising by at least a pixel, not ${ends.join(',')}.`];
}

/** Pairs of raw positions as spans of the turned frame. */
function spansOf(ends: readonly number[] | undefined, offset: number): Span[] | undefined {
  return ends?.length
    ? ends.flatMap((end, k): Span[] => (k % 2 === 1 ? [[ends[k - 1] - offset, end - offset]] : []))
    : undefined;
}

function checkPositions(positions: readonly number[], solutions: readonly SlitSolution[], offset: number): void {
  const spans = solutions.map(({ slit }) =>
    [-0.5, 0.5].map((end) => offset + detectorY(slit, middleColumn(slit), end * slitLength(slit))),
  );
  const stray = positions.find((position) => !spans.some(([low, high]) => position > low && position < high));
  if (stray === undefined) return;
  const lit = spans.map((span) => span.map(Math.round).join(' to ')).join(', ');
  throw new Refusal('position-off-slit', `The position ${stray} is on no slit. The lit positions are ${lit}.`);
}

export const extract = defineRecipe({
  name: 'extract',
  version: 4,
  summary: 'Subtract the sky and extract the spectrum of every object on a frame',
  description:
    'Finds and traces the objects, fits the sky on the detector pixels, rejects cosmic rays, extracts each object with its errors, and shifts the wavelengths onto the sky lines. Nothing is resampled: a spectrum has one row for each detector pixel.',
  keywords: ['science', 'standard', 'sky', 'optimal', 'Horne', 'aperture', 'cosmic rays', 'flexure'],
  inputs: [
    { tag: 'SCIENCE', description: 'One exposure of a target.', role: 'raw', required: true, group: 'exposure' },
    {
      tag: 'STANDARD',
      description: 'One exposure of a standard star.',
      role: 'raw',
      required: true,
      group: 'exposure',
    },
    {
      tag: 'NOD',
      description: 'The other exposure of a nodded pair, which is subtracted.',
      role: 'raw',
      required: false,
    },
    { tag: 'WAVE_SOLUTION', description: 'From the recipe wavecal.', role: 'calibration', required: true },
    ...DETECTOR_INPUTS,
    { tag: 'MASTER_FLAT', description: 'From the recipe flat.', role: 'calibration', required: false },
  ],
  parameters: Type.Object({
    method: Type.Enum(['optimal', 'aperture'], {
      default: 'optimal',
      description: 'Weight the pixels by the object’s profile, or sum them evenly.',
    }),
    radius: Type.Optional(
      Type.Number({
        minimum: 0.5,
        maximum: 120,
        description: 'Pixels from the trace that count. Unset: 3 FWHM for optimal, 1.6 FWHM for aperture.',
      }),
    ),
    positions: Type.Optional(
      Type.Array(Type.Number(), {
        maxItems: 200,
        description:
          'Extract at these positions across the raw dispersion, counted from 0 as OBJPOS is, instead of searching.',
      }),
    ),
    apertures: spans(
      'Sum evenly between each pair of positions, such as 100,130,180,190, instead of searching: for extended objects.',
    ),
    sky_windows: spans('Take the sky only from between each pair of positions.'),
    line_sources: Type.Boolean({
      default: true,
      description: 'Also search for objects that show emission lines but no continuum.',
    }),
    detection_threshold: Type.Number({
      default: DETECTION_THRESHOLD,
      minimum: 3,
      description: 'The least S/N of an object’s whole continuum.',
    }),
    slit_margin: Type.Number({
      default: 3,
      minimum: 0,
      maximum: 1000,
      description: 'Pixels left out at each end of a slit.',
    }),
    sky_degree: Type.Integer({
      default: 2,
      minimum: 0,
      maximum: 2,
      description: 'The highest degree of the sky along the slit.',
    }),
    cosmics: Type.Boolean({ default: true, description: 'Reject cosmic rays.' }),
    flexure: Type.Boolean({
      default: true,
      description: 'Shift the wavelengths onto the sky lines, and a standard’s onto its own.',
    }),
    ...WAVELENGTH_PARAMETERS,
  }),
  products: [
    { tag: 'SPECTRUM', description: 'One table for each object: WAVE, FLUX, ERR, mask, SKY, QUAL.' },
    {
      tag: 'FRAME_2D',
      description:
        'The calibrated frame, its variance, the sky, the residual, the wavelengths, the mask and the traces.',
    },
  ],
  quality: { objects: 'Objects extracted.', cosmicPixels: 'Pixels flagged as cosmic rays.', ...SPECTRUM_QUALITY },
  example: 'slitworks run extract science.sof --out spectra --medium=vacuum',

  check: (parameters, tags) => [
    ...(tags.includes('SCIENCE') && tags.includes('STANDARD')
      ? ['Give one exposure: SCIENCE or STANDARD, not both.']
      : []),
    ...spanProblems('apertures', parameters.apertures),
    ...spanProblems('sky_windows', parameters.sky_windows),
  ],

  async run(context) {
    const { parameters } = context;
    const raw = await loadRawFrame(inputsTagged(context, 'SCIENCE', 'STANDARD')[0], context);
    const masters = await loadDetectorMasters(context);
    const flat = await loadMaster(context, 'MASTER_FLAT');
    const wavelengths = await withFits(inputsTagged(context, 'WAVE_SOLUTION')[0], context, readSolution);
    for (const calibration of [flat, wavelengths]) if (calibration) checkFits(calibration.header, raw);
    const frame = calibrateRaw(raw, masters);
    const offset = rawOffsetAcross(raw.assembled.orientation);
    const [apertures, skySpans] = [parameters.apertures, parameters.sky_windows].map((ends) => spansOf(ends, offset));
    const middles = [...(apertures ?? []), ...(skySpans ?? [])].map(([low, high]) => (low + high) / 2 + offset);
    checkPositions([...(parameters.positions ?? []), ...middles], wavelengths.solutions, offset);

    const shared = {
      flat,
      margin: parameters.slit_margin,
      skyDegree: parameters.sky_degree,
      cosmics: parameters.cosmics,
      lineSources: parameters.line_sources,
      pool: context.pool,
    };
    for (const input of inputsTagged(context, 'NOD')) {
      const nod = await loadRawFrame(input, context);
      checkFits(wavelengths.header, nod);
      const other = calibrateRaw(nod, masters);
      const scale = (raw.facts.exposureTime ?? NaN) / (nod.facts.exposureTime ?? NaN);
      subtractNod(frame, other, wavelengths.solutions, { ...shared, scale: Number.isFinite(scale) ? scale : 1 });
    }

    const { slits, refused } = extractFrame(frame, wavelengths.solutions, {
      ...shared,
      apertures,
      skySpans,
      method: parameters.method,
      radius: parameters.radius,
      positions: parameters.positions?.length ? parameters.positions.map((position) => position - offset) : undefined,
      threshold: parameters.detection_threshold,
      skyLines: context.references.lines().sky,
      flexureDegree: parameters.flexure ? undefined : null,
      progress: (fraction) => context.progress(0.1 + 0.8 * fraction, `Extracting ${raw.input.name}`),
    });

    const warnings = [
      ...context.warnings,
      ...raw.facts.warnings,
      ...biasWarnings(raw, frame, masters),
      ...(flat ? [] : [NO_FLAT]),
      ...wavelengths.warnings,
    ];
    const aligned = raw.input.tag === 'STANDARD' && parameters.flexure ? alignStandard(slits) : undefined;
    const spectra = slits.flatMap((slit) =>
      slit.objects.map((object) =>
        spectrumProduct(context, {
          raw,
          slit,
          object,
          convention: parameters,
          warnings,
          extraCards: aligned?.get(object),
        }),
      ),
    );
    for (const spectrum of spectra) await context.write(spectrum);

    const planes = framePlanes(frame, slits);
    const quality = {
      objects: spectra.length,
      cosmicPixels: countFlagged(planes.mask, Flag.cosmicRay),
    };
    const judgement = judge([...warnings, ...spectra.flatMap(({ reasons }) => reasons)]);
    const header = geometryCards(raw, { optical: true })
      .set('OBJECT', raw.facts.target)
      .set('EXPTIME', raw.facts.exposureTime, '[s]');
    const description = { name: `${stemOf(raw.input.name)}.2d.fits`, tag: 'FRAME_2D', ...judge(warnings), quality };
    await context.write(fitsProduct(context, description, [{ header }, ...planeHdus(planes, slits)]));
    const parts: RefusedPart[] = spectra.length === 0 && refused.length === 0 ? [NO_OBJECT] : refused;
    return { ...judgement, quality, refused: parts.map((part) => ({ ...part, frame: raw.input.name })) };
  },
});
