import type { HeaderEntry } from '../../formats/index.js';
import { readMask } from '../../instruments/masks/index.js';
import {
  measureStokes,
  pairObjects,
  rotateToSky,
  type Modulation,
  type SkyFrame,
} from '../../spectro/polarimetry/index.js';
import type { WavelengthGrid } from '../../spectro/rectify/layout.js';
import { judge } from '../../spectro/verdict.js';
import { SPECTRUM_QUALITY } from '../products/spectrum-file.js';
import { defineRecipe, type InputDeclaration, type RecipeContext, type RefusedPart } from '../recipe.js';
import { inputsTagged } from '../steps/inputs.js';
import { loadRawFrame } from '../steps/raw-frame.js';
import { named } from './check-setup.js';
import { configure, loadConfiguration } from './configuration.js';
import {
  PMOS,
  PMOS_PRODUCTS,
  writeExposureProducts,
  writeSequenceProducts,
  type Gathered,
} from './pmos/eso-products.js';
import { PMOS_PARAMETERS, type PmosParameters } from './pmos/parameters.js';
import { loadSkyFrame, readSequence, stokesGrid, zeroAngleWarnings, type Sequence } from './pmos/sequence.js';
import { mapBeams, unpairedWarnings, writeBeamSpectra, type BeamSighting } from './pmos/sightings.js';
import { NO_REPORT, reportOnStandard, STANDARD_QUALITY } from './pmos/standard.js';
import { STOKES_QUALITY, stokesProduct, type PolarisedObject } from './pmos/stokes-file.js';
import { loadPolarimetricStandards } from './pmos/tables.js';
import { calibrationInputs, calibrationProblems, loadEsoCalibrations } from './read-calibrations.js';
import { skyProblems } from './science/parameters.js';
import { reduceEsoExposure } from './science/reduce-exposure.js';

const RAW_TAGS = ['SCIENCE_PMOS', 'STANDARD_PMOS'];

const NO_OBJECT: RefusedPart = {
  code: 'no-paired-object',
  message:
    'No object is seen in both beams of every exposure. Look at the rectified frames, then raise match_tolerance or leave out the poor exposures.',
};

const exposures = (tag: string, description: string): InputDeclaration => ({
  tag,
  description,
  role: 'raw',
  required: true,
  group: 'exposure',
  multiple: true,
});
const optional = (tag: string, description: string): InputDeclaration => ({
  tag,
  description,
  role: 'calibration',
  required: false,
});

/** Reduces one exposure after another, and keeps of each only its spectra. */
async function reduceExposures(context: RecipeContext<PmosParameters>, { exposures: all }: Sequence) {
  const parameters = { ...context.parameters, skyglobal: false, generate_idp: false };
  const first = await loadRawFrame(all[0].input, context);
  const calibrations = await loadEsoCalibrations(context, first);
  const grid = stokesGrid(calibrations.grid, all[0], parameters);
  const beams = mapBeams(calibrations.solutions, readMask(first.header), parameters.wollaston);
  const gathered: Gathered = new Map();
  const reduced = [];
  for (const [index, exposure] of all.entries()) {
    const own = {
      ...context,
      progress: (fraction: number, message: string) =>
        context.progress((0.95 * (index + fraction)) / all.length, message),
    };
    const raw = index === 0 ? first : await loadRawFrame(exposure.input, context);
    const reduction = await reduceEsoExposure(own, raw, calibrations, parameters);
    await writeExposureProducts(context, reduction, { exposure, index, parameters, gathered });
    const sightings = await writeBeamSpectra(context, reduction, { beams, exposure, parameters });
    reduced.push({ sightings, refused: reduction.refused, warnings: reduction.warnings });
  }
  return { grid, gathered, reduced };
}

function measureObjects(
  sightings: readonly BeamSighting[][],
  { pairs }: Modulation,
  { grid, sky, tolerance }: { grid: WavelengthGrid; sky: SkyFrame; tolerance: number },
) {
  // An exposure that is left out must not cost an object.
  const used = pairs.flatMap(({ plus, minus }) => [plus, minus]).sort((a, b) => a - b);
  const renumbered = pairs.map((pair) => ({ ...pair, plus: used.indexOf(pair.plus), minus: used.indexOf(pair.minus) }));
  const paired = pairObjects(
    used.map((index) => sightings[index]),
    tolerance,
  );
  const objects = paired.objects.map((seen, k): PolarisedObject => {
    const spectra = seen.map(({ ordinary, extraordinary }) => ({
      ordinary: ordinary.spectrum,
      extraordinary: extraordinary.spectrum,
    }));
    return {
      seen,
      number: paired.objects.slice(0, k + 1).filter(([other]) => other.ordinary.slit === seen[0].ordinary.slit).length,
      stokes: rotateToSky(measureStokes(spectra, { pairs: renumbered }, grid), sky),
    };
  });
  return { objects, unpaired: paired.unpaired };
}

export const forsPmosScience = defineRecipe({
  name: 'fors_pmos_science',
  version: 3,
  summary: 'Measure Stokes parameters from a sequence of FORS spectropolarimetric exposures',
  description:
    'Extracts both beams of every slitlet in each exposure, pairs the objects, and gives Q and U (half-wave plate) or V (quarter-wave plate) with errors and null parameters, the debiased polarisation and its angle on the sky. The keywords and sign conventions have not been verified on a real PMOS frame: check a polarised standard star first.',
  keywords: ['ESO', 'FORS', 'PMOS', 'polarimetry', 'polarisation', 'polarization', 'Stokes', 'Wollaston', 'retarder'],
  inputs: [
    exposures('SCIENCE_PMOS', 'The exposures of one target, at each angle of the retarder.'),
    exposures('STANDARD_PMOS', 'The same of a polarimetric standard star.'),
    optional('MASTER_BIAS', 'From fors_bias.'),
    ...calibrationInputs([PMOS], ['dispersion', 'slits', 'curvature', 'flat']),
    optional('GRISM_TABLE', 'Values for the parameters that are not given.'),
    optional('MASTER_SKYLINECAT', 'Sky lines to use instead of the built-in ones.'),
    optional(
      'RETARDER_WAVEPLATE_CHROMATISM',
      'Angstrom and the half-wave plate’s zero angle in degrees, as text or FITS.',
    ),
    optional('STD_PMOS_TABLE', 'The positions and polarisations of standard stars, as text or FITS.'),
  ],
  parameters: PMOS_PARAMETERS,
  products: PMOS_PRODUCTS,
  quality: { objects: 'Objects with Stokes parameters.', ...STOKES_QUALITY, ...STANDARD_QUALITY, ...SPECTRUM_QUALITY },
  example: 'slitworks run fors_pmos_science pmos.sof --out stokes --dispersion=10',

  check: (parameters, tags) => [
    ...(RAW_TAGS.every((tag) => tags.includes(tag)) ? ['Give SCIENCE_PMOS or STANDARD_PMOS, not both.'] : []),
    ...(parameters.endwavelength > 0 && parameters.endwavelength <= parameters.startwavelength
      ? ['The parameter endwavelength must be above startwavelength.']
      : []),
    ...skyProblems({ ...parameters, skyglobal: false }),
    ...calibrationProblems(
      PMOS,
      tags.filter((tag) => tag !== 'STD_PMOS_TABLE'),
    ),
  ],

  async run(given) {
    const sequence = await readSequence(given, inputsTagged(given, ...RAW_TAGS));
    const {
      exposures: [first],
      modulation,
    } = sequence;
    const context = configure(given, PMOS_PARAMETERS, await loadConfiguration(given, named(first)));
    const { parameters } = context;
    const sky = await loadSkyFrame(context, sequence, parameters);
    const checked = parameters.qc && first.input.tag === 'STANDARD_PMOS' && modulation.retarder === 'half-wave';
    const table = checked ? inputsTagged(context, 'STD_PMOS_TABLE').at(0) : undefined;
    const standards = table && (await loadPolarimetricStandards(table));

    const { grid, gathered, reduced } = await reduceExposures(context, sequence);
    const { objects, unpaired } = measureObjects(
      reduced.map(({ sightings }) => sightings),
      modulation,
      { grid, sky, tolerance: parameters.match_tolerance },
    );
    const standard = checked
      ? reportOnStandard(
          objects.map(({ stokes }) => stokes),
          standards,
          first.facts,
        )
      : NO_REPORT;
    const warnings = [
      ...modulation.warnings,
      ...sky.warnings,
      ...zeroAngleWarnings(sky, grid),
      ...standard.warnings,
      ...reduced.flatMap((exposure) => exposure.warnings),
    ];
    const cards: HeaderEntry[] = [
      ['RETARDER', modulation.retarder],
      ['SLITPA', sky.positionAngle, '[deg] added to the angle'],
      ['ZEROANG', sky.zeroAngle !== undefined, 'the zero angle was taken out'],
      ...standard.cards,
    ];
    const tables = objects.map((object) => stokesProduct(context, object, { convention: parameters, cards, warnings }));
    for (const product of tables) await context.write(product);
    await writeSequenceProducts(context, { first, grid, objects, gathered, cards, warnings });
    return {
      ...judge([...warnings, ...unpairedWarnings(unpaired), ...tables.flatMap(({ reasons }) => reasons)]),
      quality: { objects: objects.length, ...standard.quality },
      refused: [
        ...reduced.flatMap(({ refused }) => refused),
        ...(objects.length > 0 ? [] : [{ ...NO_OBJECT, frame: first.input.name }]),
      ],
    };
  },
});
