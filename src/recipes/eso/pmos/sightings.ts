import type { FrameFacts } from '../../../instruments/facts.js';
import { middleOf } from '../../../spectro/extract/source.js';
import type { Spectrum } from '../../../spectro/extract/spectrum.js';
import type { MaskDescription } from '../../../spectro/masks/description.js';
import type { Beam, Sighting } from '../../../spectro/polarimetry/index.js';
import { Refusal, type Reason } from '../../../spectro/verdict.js';
import { spectrumProduct } from '../../products/spectrum-file.js';
import type { StepContext } from '../../steps/inputs.js';
import type { EsoSlit } from '../geometry-tables.js';
import { listObjects } from '../science/object-table.js';
import type { ScienceParameters } from '../science/parameters.js';
import { solutionOf, type ScienceReduction } from '../science/reduce-exposure.js';
import type { PmosExposure } from './sequence.js';

/** All that is kept of an object once its exposure's pixels are let go. */
export interface BeamSighting extends Sighting {
  frame: string;
  spectrum: Spectrum;
  /** OBJPOS of its `.spec.fits`, and its row in the exposure's reduced images. */
  position: number;
  row: number;
  facts: FrameFacts;
  warnings: Reason[];
}

/** Which slitlet a spectrum on the detector comes from, and which of its two images it is. */
export type BeamMap = Map<EsoSlit, { slitlet: number; beam: Beam; ra?: number; dec?: number }>;

/** The upper image of a slitlet has the number of the covered slitlet above it. */
export function mapBeams(
  solutions: readonly EsoSlit[],
  mask: MaskDescription | undefined,
  upperIsOrdinary: boolean,
): BeamMap {
  const beams: BeamMap = new Map();
  for (const solution of solutions) {
    const { id } = solution.slit;
    const listed = mask?.slits.find((slit) => slit.id === id);
    if (!listed?.beam) continue;
    const upper = listed.beam === 'ordinary';
    const beam = upper === upperIsOrdinary ? 'ordinary' : 'extraordinary';
    beams.set(solution, { slitlet: upper ? id + 1 : id, beam, ra: listed.ra, dec: listed.dec });
  }
  if (beams.size > 0) return beams;
  throw new Refusal(
    'beams-unknown',
    'The calibration’s slits are not matched to the slitlets of a PMOS header, so the two beams cannot be told apart. Calibrate with slit identification, on frames that list their slitlets.',
  );
}

/** Writes the `.spec.fits` of each object in each beam of one exposure. */
export async function writeBeamSpectra(
  context: StepContext,
  reduction: ScienceReduction,
  { beams, exposure, parameters }: { beams: BeamMap; exposure: PmosExposure; parameters: ScienceParameters },
): Promise<BeamSighting[]> {
  const { raw } = reduction;
  const rows = listObjects(reduction, parameters).map(({ object }) => object);
  const sightings: BeamSighting[] = [];
  for (const slit of reduction.slits) {
    const solution = solutionOf(slit);
    const image = beams.get(solution);
    const facts = { ...raw.facts, ra: image?.ra ?? raw.facts.ra, dec: image?.dec ?? raw.facts.dec };
    for (const object of slit.objects) {
      const product = spectrumProduct(context, {
        raw,
        slit,
        object,
        facts,
        convention: parameters,
        warnings: [...reduction.warnings, ...solution.warnings],
        extraCards: [
          ['SLITLET', image?.slitlet, 'that both beams come from'],
          ['BEAM', image?.beam],
          ['RETARDER', exposure.setting.retarder],
          ['RETANGLE', exposure.setting.angle, '[deg] of the retarder'],
        ],
      });
      await context.write(product);
      if (!image) continue;
      sightings.push({
        slit: image.slitlet,
        beam: image.beam,
        offset: middleOf(object.source.centre),
        frame: raw.input.name,
        spectrum: object.spectrum,
        position: product.spectrum?.position ?? NaN,
        row: rows.indexOf(object),
        facts,
        warnings: product.reasons,
      });
    }
  }
  return sightings;
}

/** One warning for each slitlet that holds an object without Stokes parameters. */
export function unpairedWarnings(unpaired: readonly BeamSighting[]): Reason[] {
  return [...new Set(unpaired.map(({ slit }) => slit))].map((slit) => ({
    code: 'object-unpaired',
    message: `An object in slitlet ${slit} is not seen in both beams of every exposure, and has spectra but no Stokes parameters. If it moved, raise match_tolerance.`,
  }));
}
