import { Type } from 'typebox';
import { derivativeOf, evaluatePolynomial } from '../numeric/polynomial.js';
import { clamp, median, sum } from '../numeric/statistics.js';
import { sumFrames } from '../spectro/detector/stack.js';
import { forEachSlit, type RefusedSlit } from '../spectro/extract/extract-frame.js';
import { findSlitsOnArc } from '../spectro/slits/find-slits.js';
import { judge, Refusal, type Reason } from '../spectro/verdict.js';
import { identifyArc } from '../spectro/wavelength/identify-arc.js';
import { measureSlitSky } from '../spectro/wavelength/sky-spectrum.js';
import { measureSlitArc } from '../spectro/wavelength/solve-slit.js';
import { USER_LAMP } from '../spectro/wavelength/user-line-list.js';
import { checkFits, commonGeometry } from './products/geometry-cards.js';
import { readMaster } from './products/master-file.js';
import { extensionNamed, fitsProduct } from './products/product-file.js';
import { readSlits } from './products/slit-table.js';
import { solutionHdus, type SolvedArc } from './products/solution-file.js';
import { defineRecipe, type QualityFigures } from './recipe.js';
import { calibrateRaw, loadDetectorMasters } from './steps/detector-calibration.js';
import { inputsTagged, withFits } from './steps/inputs.js';
import { loadRawFrames, type RawFrame } from './steps/raw-frame.js';
import { readLineList } from './steps/read-line-list.js';

const LINES_LACKING = ['too-few-lines', 'lines-not-identified', 'ambiguous-lines'];
const TOO_FEW_SKY_LINES: Reason = {
  code: 'too-few-sky-lines',
  message:
    'The sky shows too few lines to fix the wavelengths, as in a short exposure, in the blue or through a wide slit. Add an arc of this set-up.',
};

/** The middle pixel, or the trusted one nearest to it. */
function middleOf({ arc, solution }: SolvedArc): number {
  return clamp((arc.flux.length - 1) / 2, ...solution.valid);
}

function slopeOf(one: SolvedArc): number {
  return evaluatePolynomial(derivativeOf(one.solution.polynomial), middleOf(one));
}

function qualityOf(solved: readonly SolvedArc[]): QualityFigures {
  const ends = solved.flatMap(({ solution }) => solution.valid.map((x) => evaluatePolynomial(solution.polynomial, x)));
  const typical = (figure: (one: SolvedArc) => number): number => median(solved.map(figure));
  return {
    lines: typical(({ solution }) => solution.lines.filter(({ used }) => used).length),
    saturatedLines: sum(solved.map(({ solution }) => solution.saturatedLines)),
    rmsPixels: typical(({ solution }) => solution.rmsPixels),
    tiltRmsPixels: typical(({ arc }) => arc.rmsPixels),
    dispersion: typical((one) => Math.abs(slopeOf(one))),
    center: typical((one) => evaluatePolynomial(one.solution.polynomial, middleOf(one))),
    lamps: [...new Set(solved.flatMap(({ solution }) => solution.lamps))].sort().join(),
    fwhmAngstrom: typical((one) => Math.abs(slopeOf(one)) * one.solution.fwhmPixels),
    shortest: Math.min(...ends),
    longest: Math.max(...ends),
    logOdds: Math.min(...solved.map(({ solution }) => solution.logOdds)),
  };
}

function directionWarnings({ layout, profile }: RawFrame, solved: readonly SolvedArc[]): Reason[] {
  if (!layout.direction || slopeOf(solved[0]) > 0) return [];
  const message = `The profile ${profile.name} has wavelength ${layout.direction} with the pixel number, but the arc shows the opposite and was followed. Correct the profile.`;
  return [{ code: 'direction-corrected', message }];
}

export const wavecal = defineRecipe({
  name: 'wavecal',
  version: 2,
  summary: 'Find the wavelength of every pixel from arc lamps or the night sky',
  description:
    'Merges the arcs, follows their lines along each slit to map tilt and curvature, and identifies the lines by the pattern of their spacings, with no template. A solution that could be chance, or is nearly tied with another, is refused.',
  keywords: ['calibration', 'arc', 'wavelength', 'dispersion', 'tilt', 'lines', 'sky'],
  inputs: [
    {
      tag: 'ARC',
      description: 'Repeats or different lamps of one set-up.',
      role: 'raw',
      required: true,
      group: 'lines',
      multiple: true,
    },
    {
      tag: 'SKY',
      description: 'In place of arcs: exposures on the sky, long enough to show its lines. They may hold objects.',
      role: 'raw',
      required: true,
      group: 'lines',
      multiple: true,
    },
    {
      tag: 'LINE_LIST',
      description: 'A text or FITS table of wavelengths that replaces the built-in lists. It must state air or vacuum.',
      role: 'calibration',
      required: false,
    },
    { tag: 'MASTER_BIAS', description: 'From the recipe bias.', role: 'calibration', required: false },
    {
      tag: 'MASTER_FLAT',
      description: 'Gives the slit edges. Without it they are taken from the arc, as straight lines.',
      role: 'calibration',
      required: false,
    },
  ],
  parameters: Type.Object({
    lamps: Type.Optional(
      Type.Array(Type.String(), {
        description: 'The elements in the lamps, such as He,Ne,Ar. Unset: as the header or the profile says.',
      }),
    ),
    dispersion: Type.Optional(
      Type.Number({
        exclusiveMinimum: 0,
        maximum: 100,
        description: 'A rough Angstrom per binned pixel, to narrow the search.',
      }),
    ),
    center: Type.Optional(
      Type.Number({
        minimum: 2000,
        maximum: 12000,
        description: 'A rough central wavelength in Angstrom, to narrow the search.',
      }),
    ),
    remembered: Type.Optional(
      Type.Object(
        {
          dispersion: Type.Number({ exclusiveMinimum: 0, maximum: 100 }),
          center: Type.Number({ exclusiveMinimum: 0 }),
          lamps: Type.Optional(Type.Array(Type.String())),
        },
        {
          additionalProperties: false,
          description:
            'The dispersion, center and lamps of an earlier solution of this set-up. It is consulted only if the lines cannot be identified without it.',
        },
      ),
    ),
    degree: Type.Optional(
      Type.Integer({
        minimum: 1,
        maximum: 7,
        description: 'The degree of the dispersion polynomial. Unset: chosen by the data.',
      }),
    ),
  }),
  products: [
    {
      tag: 'WAVE_SOLUTION',
      description: 'For each slit its edges, tilt and dispersion; the identified lines; the arc’s spectrum.',
    },
  ],
  quality: {
    lines: 'Lines in the fit.',
    saturatedLines: 'Saturated lines, which stay out of the fit.',
    rmsPixels: 'Scatter of the lines about the fit.',
    tiltRmsPixels: 'Scatter of the lines about the map of their tilt.',
    dispersion: 'Angstrom per pixel at mid-spectrum.',
    center: 'Wavelength at mid-spectrum.',
    lamps: 'The lamps whose lines were found, separated by commas.',
    fwhmAngstrom: 'Width of an arc line.',
    shortest: 'Shortest trusted wavelength.',
    longest: 'Longest trusted wavelength.',
    logOdds: 'Logarithm of the odds of the identification against chance.',
  },
  example: 'slitworks run wavecal arc.sof --out masters --lamps=He,Ne,Ar',

  check: (_, tags) =>
    tags.includes('ARC') && tags.includes('SKY') ? ['The recipe wavecal takes ARC or SKY frames, not both.'] : [],

  async run(context) {
    const { parameters } = context;
    const onSky = inputsTagged(context, 'SKY').length > 0;
    const list = inputsTagged(context, 'LINE_LIST').at(0);
    const listed = list && readLineList(await list.read(), list.name);
    const masters = await loadDetectorMasters(context);
    const raws = await loadRawFrames(inputsTagged(context, 'ARC', 'SKY'), context);
    const header = commonGeometry(raws, { optical: true });
    const flatInput = inputsTagged(context, 'MASTER_FLAT').at(0);
    const flat =
      flatInput &&
      (await withFits(flatInput, context, (hdus) => ({
        ...readMaster(hdus, 'MASTER_FLAT'),
        slits: readSlits(extensionNamed(hdus, 'SLITS', 'table').readTable()),
      })));
    if (flat) checkFits(flat.header, raws[0]);
    const parts = raws.map((raw) => calibrateRaw(raw, masters));
    const frame = sumFrames(parts);

    context.progress(0.5, 'Identifying arc lines');
    const { facts } = raws[0];
    const stated = raws.every((raw) => raw.facts.lamps?.length)
      ? [...new Set(raws.flatMap((raw) => raw.facts.lamps ?? []))]
      : undefined;
    const hints = {
      lamps: listed ? [USER_LAMP] : onSky ? ['sky'] : (parameters.lamps ?? stated),
      dispersion: parameters.dispersion ?? facts.dispersion,
      center: parameters.center ?? facts.centralWavelength,
      remembered: parameters.remembered,
      degree: parameters.degree,
    };
    const catalog = listed ?? (onSky ? { sky: context.references.lines().sky } : context.references.lines());
    const refused: RefusedSlit[] = [];
    const solved = forEachSlit(
      flat?.slits ?? findSlitsOnArc(frame, { onSky }),
      (slit) => slit,
      refused,
      (slit) => {
        const arc = onSky ? measureSlitSky(frame, slit, flat) : measureSlitArc(frame, slit, flat, parts);
        return {
          arc,
          solution: identifyArc(arc.flux, catalog, { ...hints, saturated: arc.saturated }),
        };
      },
    );
    if (solved.length === 0) {
      const { code, message } = onSky && LINES_LACKING.includes(refused[0].code) ? TOO_FEW_SKY_LINES : refused[0];
      throw new Refusal(code, `${raws.map(({ input }) => input.name).join(', ')}: ${message}`);
    }

    const quality = qualityOf(solved);
    const judgement = judge([
      ...context.warnings,
      ...directionWarnings(raws[0], solved),
      ...solved.flatMap(({ solution }) => solution.warnings),
    ]);
    await context.write(
      fitsProduct(
        context,
        { name: 'wave_solution.fits', tag: 'WAVE_SOLUTION', ...judgement, quality },
        solutionHdus(solved, header),
      ),
    );
    return { ...judgement, quality, refused: refused.map((part) => ({ ...part, frame: raws[0].input.name })) };
  },
});
