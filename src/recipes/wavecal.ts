import { Type } from 'typebox';
import { forEachSlit, type RefusedSlit } from '../spectro/extract/extract-frame.js';
import { judge, Refusal, type Reason } from '../spectro/verdict.js';
import { identifyArc } from '../spectro/wavelength/identify-arc.js';
import { ARC_INPUTS, loadArcs, loadLines } from './arcs/load-arcs.js';
import { adoptSavedSolution } from './arcs/saved-solution.js';
import { directionWarnings, qualityOf, SOLUTION_QUALITY } from './arcs/solution-quality.js';
import { fitsProduct } from './products/product-file.js';
import { solutionHdus } from './products/solution-file.js';
import { defineRecipe } from './recipe.js';
import { inputsTagged } from './steps/inputs.js';

const LINES_LACKING = ['too-few-lines', 'lines-not-identified', 'ambiguous-lines'];
const TOO_FEW_SKY_LINES: Reason = {
  code: 'too-few-sky-lines',
  message:
    'The sky shows too few lines to fix the wavelengths, as in a short exposure, in the blue or through a wide slit. Add an arc of this set-up.',
};

export const wavecal = defineRecipe({
  name: 'wavecal',
  version: 4,
  summary: 'Find the wavelength of every pixel from arc lamps or the night sky',
  description:
    'Merges the arcs, follows their lines along each slit to map tilt and curvature, and identifies the lines by the pattern of their spacings, with no template. A solution that could be chance, or is nearly tied with another, is refused.',
  keywords: ['calibration', 'arc', 'wavelength', 'dispersion', 'tilt', 'lines', 'sky'],
  inputs: [
    ...ARC_INPUTS,
    {
      tag: 'SAVED_SOLUTION',
      description: 'What locate_lines made of these same frames. It is given out in place of an automatic solution.',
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
  quality: SOLUTION_QUALITY,
  example: 'slitworks run wavecal arc.sof --out masters --lamps=He,Ne,Ar',

  check: (_, tags) =>
    tags.includes('ARC') && tags.includes('SKY') ? ['The recipe wavecal takes ARC or SKY frames, not both.'] : [],

  async run(context) {
    const { parameters } = context;
    const saved = inputsTagged(context, 'SAVED_SOLUTION').at(0);
    if (saved) return adoptSavedSolution(context, saved);
    const { catalog, lamps } = await loadLines(context);
    const { raws, header, onSky, slits, measure, stated } = await loadArcs(context);

    context.progress(0.5, 'Identifying arc lines');
    const hints = {
      lamps: lamps ?? parameters.lamps ?? stated.lamps,
      dispersion: parameters.dispersion ?? stated.dispersion,
      center: parameters.center ?? stated.center,
      remembered: parameters.remembered,
      degree: parameters.degree,
    };
    const refused: RefusedSlit[] = [];
    const solved = forEachSlit(
      slits,
      (slit) => slit,
      refused,
      (slit) => {
        const arc = measure(slit);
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
