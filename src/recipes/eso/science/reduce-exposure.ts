import type { FrameFacts } from '../../../instruments/facts.js';
import { readMask } from '../../../instruments/masks/index.js';
import type { DitheredExtraction } from '../../../spectro/dither/extract-dithered.js';
import { Flag } from '../../../spectro/detector/mask.js';
import { surveyFrame, type ExtractedSlit, type RefusedSlit } from '../../../spectro/extract/extract-frame.js';
import type { MaskDescription } from '../../../spectro/masks/description.js';
import { isContaminated, peakOf } from '../../../spectro/sky/crowding.js';
import { extractWithSky, type SkyExtraction, type SkyMethodOptions } from '../../../spectro/sky/extract-with-sky.js';
import type { Reason } from '../../../spectro/verdict.js';
import type { RefusedPart } from '../../recipe.js';
import { biasWarnings, calibrateRaw } from '../../steps/detector-calibration.js';
import type { StepContext } from '../../steps/inputs.js';
import type { RawFrame } from '../../steps/raw-frame.js';
import type { EsoSlit } from '../geometry-tables.js';
import type { EsoCalibrations } from '../read-calibrations.js';
import { skyMethodOf, type ScienceParameters } from './parameters.js';
import { loadSkyLines } from './sky-lines.js';

/** One exposure, or a stack of several, with its objects extracted. */
export interface ScienceReduction extends SkyExtraction, Partial<Pick<DitheredExtraction, 'fringes'>> {
  /** The first frame. For a stack, its facts are those of all exposures together. */
  raw: RawFrame;
  calibrations: EsoCalibrations;
  mask?: MaskDescription;
  /** Of each exposure: its facts, and the pixels along the slit by which it was moved back. */
  exposures: { facts: FrameFacts; offset: number }[];
  refused: RefusedPart[];
  /** Those that bear on every slit. */
  warnings: Reason[];
}

const NO_FLAT: Reason = {
  code: 'no-flat',
  message: 'There is no normalised flat, so the pixels’ response stays in the spectra. Add it to the inputs.',
};

/** The calibration that a slit was extracted with. */
export function solutionOf({ survey }: ExtractedSlit): EsoSlit {
  return survey.solution as EsoSlit;
}

/** `ext_radius` counts unbinned pixels. */
export function extractionRadius(
  { facts, assembled }: RawFrame,
  { ext_radius }: ScienceParameters,
): number | undefined {
  return ext_radius && Math.max(0.5, ext_radius / facts.binning[assembled.orientation.transposed ? 0 : 1]);
}

export async function engineOptions(
  context: StepContext,
  raw: RawFrame,
  parameters: ScienceParameters,
): Promise<SkyMethodOptions> {
  return {
    sky: skyMethodOf(parameters),
    method: parameters.ext_mode === 0 ? 'aperture' : 'optimal',
    radius: extractionRadius(raw, parameters),
    margin: parameters.slit_margin,
    cosmics: parameters.cosmics,
    skyLines: await loadSkyLines(context),
    flexureDegree: parameters.skyalign === -1 ? null : parameters.skyalign,
    positionWavelength: raw.profile.positionWavelength,
    // The two beams of slitlet n have the IDs n - 1 and n.
    imageOf: raw.input.tag.endsWith('_PMOS') ? ({ id }) => Math.ceil(id / 2) : undefined,
    pool: context.pool,
  };
}

/** Flags the pixels that read above `level`, and no others. */
function flagNonlinear({ assembled: { width, data, mask, amplifiers } }: RawFrame, level: number): void {
  for (const { region, overscanLevel = 0 } of amplifiers) {
    for (let y = region.y0; y < region.y1; y++) {
      for (let i = y * width + region.x0, end = y * width + region.x1; i < end; i++)
        mask[i] = data[i] + overscanLevel > level ? mask[i] | Flag.nonlinear : mask[i] & ~Flag.nonlinear;
    }
  }
}

/** Drops the objects that are too faint or too near a neighbour. Their light stays out of the sky and of the others. */
export function selectObjects(slits: readonly ExtractedSlit[], parameters: ScienceParameters): ExtractedSlit[] {
  const { detection = 0, cont_radius } = parameters;
  return slits.map((slit) => {
    const peaks = slit.objects.map(peakOf);
    const kept = peaks.map(
      (peak) => !(detection > 0 && peak.level < detection) && !isContaminated(peak, peaks, cont_radius),
    );
    return { ...slit, objects: slit.objects.filter((_, k) => kept[k]) };
  });
}

/** Calibrates a raw frame, whose pixels it takes over, subtracts the sky and extracts every object of every slit. */
export async function reduceEsoExposure(
  context: StepContext,
  raw: RawFrame,
  calibrations: EsoCalibrations,
  parameters: ScienceParameters,
): Promise<ScienceReduction> {
  const mask = readMask(raw.header);
  const options = {
    ...(await engineOptions(context, raw, parameters)),
    flat: parameters.flatfield ? calibrations.flat : undefined,
    progress: (fraction: number) => context.progress(0.1 + 0.7 * fraction, `Extracting ${raw.input.name}`),
  };
  if (parameters.nonlinear_level !== undefined) flagNonlinear(raw, parameters.nonlinear_level);
  const frame = calibrateRaw(raw, calibrations);
  const refused: RefusedSlit[] = [];
  const { slits, globalSky } = extractWithSky(
    surveyFrame(frame, calibrations.solutions, options, refused),
    options,
    refused,
  );
  return {
    raw,
    calibrations,
    mask,
    slits: selectObjects(slits, parameters),
    globalSky,
    exposures: [{ facts: raw.facts, offset: 0 }],
    refused: [...calibrations.refused, ...refused].map((part) => ({ ...part, frame: raw.input.name })),
    warnings: [
      ...context.warnings,
      ...raw.facts.warnings,
      ...biasWarnings(raw, frame, calibrations),
      ...(parameters.flatfield && !calibrations.flat ? [NO_FLAT] : []),
      ...calibrations.warnings,
    ],
  };
}
