import { readExposure, type Exposure } from '../../../instruments/exposure.js';
import { readPositionAngle, readRetarder } from '../../../instruments/polarimeter.js';
import { separation } from '../../../instruments/sky-position.js';
import { angleBetween } from '../../../spectro/polarimetry/modulation.js';
import {
  checkRetarderAngles,
  type Modulation,
  type RetarderSetting,
  type SkyFrame,
} from '../../../spectro/polarimetry/index.js';
import type { WavelengthGrid } from '../../../spectro/rectify/layout.js';
import { Refusal, type Reason } from '../../../spectro/verdict.js';
import type { RecipeInput } from '../../recipe.js';
import { inputsTagged, withFits, type StepContext } from '../../steps/inputs.js';
import { checkSetup, named } from '../check-setup.js';
import { dispersionBinning, stepsBetween } from '../eso-product.js';
import type { PmosParameters } from './parameters.js';
import { loadZeroAngles } from './tables.js';

export interface PmosExposure extends Exposure {
  input: RecipeInput;
  setting: RetarderSetting;
}

/** The exposures of one measurement in order of time, known from their headers alone. */
export interface Sequence {
  exposures: PmosExposure[];
  modulation: Modulation;
}

/** Degrees. The first is more than a slitlet is long. */
const SAME_POINTING = 30 / 3600;
const SAME_ORIENTATION = 0.25;
const MOST_BINS = 100_000;

function checkSameField(first: PmosExposure, other: PmosExposure): void {
  const [a, b] = [first, other].map(({ facts: { ra = NaN, dec = NaN }, header }) => ({
    ra,
    dec,
    angle: readPositionAngle(header.toJSON()) ?? NaN,
  }));
  const moved = separation(a, b) > SAME_POINTING;
  if (!moved && !(Math.abs(angleBetween(a.angle, b.angle, 360)) > SAME_ORIENTATION)) return;
  throw new Refusal(
    'sequence-mismatch',
    `${first.input.name} and ${other.input.name} differ in their ${moved ? 'pointing' : 'position angle'}. Reduce each sequence of retarder angles apart.`,
  );
}

/** Refuses exposures that do not make one measurement, before any pixel is touched. */
export async function readSequence(context: StepContext, inputs: readonly RecipeInput[]): Promise<Sequence> {
  const exposures: PmosExposure[] = [];
  for (const input of inputs) {
    const twin = exposures.find((other) => other.input.sha256 === input.sha256);
    if (twin)
      throw new Refusal('exposure-repeated', `${input.name} is the same file as ${twin.input.name}. Give it once.`);
    const exposure = await withFits(input, context, (hdus) =>
      readExposure(hdus, { profile: context.profile, overrides: input.overrides }),
    );
    exposures.push({ ...exposure, input, setting: readRetarder(exposure.header.toJSON(), input.name) });
  }
  exposures.sort((a, b) => (a.facts.mjd ?? 0) - (b.facts.mjd ?? 0));
  for (const other of exposures.slice(1)) {
    checkSetup(named(exposures[0]), named(other), 'mask');
    checkSameField(exposures[0], other);
  }
  return { exposures, modulation: checkRetarderAngles(exposures.map(({ setting }) => setting)) };
}

const NO_ZERO_ANGLE: Reason = {
  code: 'no-zero-angle',
  message:
    'There is no RETARDER_WAVEPLATE_CHROMATISM table, so the half-wave plate’s zero angle stays in Q and U and turns the angle by up to several degrees. Add the table.',
};

function positionAngleWarnings(stated: number | undefined): Reason[] {
  if (stated === undefined) {
    const message =
      'The header has no ESO ADA POSANG, so Q, U and the angle count from the slit, not from the north. Give position_angle.';
    return [{ code: 'no-position-angle', message }];
  }
  // At multiples of 90 degrees either sign gives the same Q and U.
  if (Math.abs(angleBetween(stated, 0, 90)) < 0.01) return [];
  const message = `The slit was taken to lie ${stated} degrees east of north, from ESO ADA POSANG, whose sign is unverified. Check it on the acquisition image, then give position_angle.`;
  return [{ code: 'position-angle-unverified', message }];
}

/** What refers Q and U to the north. Circular polarimetry needs nothing. */
export async function loadSkyFrame(
  context: StepContext,
  { exposures, modulation }: Sequence,
  { chromatism, position_angle }: PmosParameters,
): Promise<SkyFrame & { warnings: Reason[] }> {
  if (modulation.retarder !== 'half-wave') return { warnings: [] };
  const table = chromatism ? inputsTagged(context, 'RETARDER_WAVEPLATE_CHROMATISM').at(0) : undefined;
  const stated = readPositionAngle(exposures[0].header.toJSON());
  return {
    positionAngle: position_angle ?? stated,
    zeroAngle: table && (await loadZeroAngles(table)),
    warnings: [
      ...(chromatism && !table ? [NO_ZERO_ANGLE] : []),
      ...(position_angle === undefined ? positionAngleWarnings(stated) : []),
    ],
  };
}

/** The bins of the Stokes parameters: the calibration's, but for what the parameters set. */
export function stokesGrid(
  calibrated: WavelengthGrid,
  { header }: PmosExposure,
  parameters: PmosParameters,
): WavelengthGrid {
  const start = parameters.startwavelength || calibrated.start;
  const end = parameters.endwavelength || calibrated.start + calibrated.count * calibrated.step;
  const step = parameters.dispersion * dispersionBinning(header) || calibrated.step;
  const count = stepsBetween(start, end, step);
  if (count >= 1 && count <= MOST_BINS) return { start, step, count };
  throw new Refusal(
    'bad-bins',
    `From ${start} to ${end} Angstrom there must be 1 to ${MOST_BINS} bins of ${step} Angstrom. Change dispersion, startwavelength or endwavelength.`,
  );
}

export function zeroAngleWarnings({ zeroAngle }: SkyFrame, { start, step, count }: WavelengthGrid): Reason[] {
  if (!zeroAngle) return [];
  const [blue, red] = [zeroAngle.wave[0], zeroAngle.wave[zeroAngle.wave.length - 1]];
  if (blue <= start + step / 2 && red >= start + (count - 0.5) * step) return [];
  const message = `The table of zero angles covers only ${blue} to ${red} Angstrom, and Q and U are left out beyond it. Give a longer table.`;
  return [{ code: 'zero-angle-short', message }];
}
