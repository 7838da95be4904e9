import { readFits, writeFits } from '../../formats/index.js';
import type { FrameFacts } from '../../instruments/facts.js';
import type { Values } from '../../numeric/statistics.js';
import { maskedShare, medianSnr, type Spectrum } from '../../spectro/extract/spectrum.js';
import { calibrateFlux, fluxFactors } from '../../spectro/flux/calibrate-flux.js';
import type { FluxExposure } from '../../spectro/flux/exposure.js';
import type { Response } from '../../spectro/flux/response.js';
import { type Curve } from '../../spectro/flux/tables.js';
import { judge, Refusal, type Reason } from '../../spectro/verdict.js';
import { describeProduct, storedWarnings } from '../products/product-file.js';
import { coverageWarnings, fluxHdus, fluxNameOf } from '../products/flux-file.js';
import { chooseExtinction } from '../flux/choose-tables.js';
import { blueCutoff } from '../../spectro/flux/second-order.js';
import type { Product } from '../recipe.js';
import { inputsTagged, type StepContext } from '../steps/inputs.js';
import { tablesIn } from './flux-tables.js';
import { requiredColumn, withCalibration } from './read-product.js';
import { readSpecphot } from './specphot-table.js';

export { ESO_FLUX_UNIT } from './specphot-table.js';

export interface Photometry {
  response: Response;
  extinction: Curve;
  /** Where both are known. */
  range: [number, number];
  /** The one that the response is of, if its table says. */
  grism?: string;
  warnings: Reason[];
}

/** What the counts in a spectrum were taken with. */
export interface CountOrigin {
  /** `exposureTime` is the time in which the counts were gathered: 1 for counts in adu/s. */
  facts: Pick<FrameFacts, 'exposureTime' | 'airmass' | 'disperser'>;
  /** Electrons per adu. */
  gain: number;
  /** The flat's spectrum through the same slit. */
  flatSed?: Curve;
}

export function fluxExposure({ facts, gain, flatSed }: CountOrigin, extinction: Curve): FluxExposure {
  const { exposureTime: seconds = NaN, airmass = NaN } = facts;
  if (seconds > 0 && airmass >= 0.99) return { seconds, gain, airmass, extinction, flatSed };
  const lacking = seconds > 0 ? 'airmass' : 'exposure time';
  throw new Refusal(
    'flux-facts-missing',
    `Fluxes need the ${lacking}, and the header has no usable one. Supply it for this frame.`,
  );
}

export function photometryOf(response: Response, extinction: Curve, warnings: Reason[] = []): Photometry {
  const [low, high] = [response.wave[0], response.wave[response.wave.length - 1]];
  const range: [number, number] = [
    Math.max(low, extinction.wave[0]),
    Math.min(high, extinction.wave[extinction.wave.length - 1]),
  ];
  if (!(range[0] < range[1]))
    throw new Refusal(
      'no-common-range',
      'The response and the extinction table share no wavelength. Check both tables.',
    );
  return { response, extinction, range, warnings };
}

/** From the response table among the inputs; undefined if there is none. */
export async function loadPhotometry(context: StepContext): Promise<Photometry | undefined> {
  const [input] = inputsTagged(context, 'SPECPHOT_TABLE', 'MOS_SPECPHOT_TABLE');
  if (!input) return undefined;
  const { table: extinction } = await chooseExtinction(context, {}, 'paranal');
  return withCalibration(input, context, { scope: 'grism' }, (hdus) => {
    const { header } = hdus[0];
    const grism = header.string(`ESO INS GRIS${header.number('ESO OCS CON QUAD') ?? 1} NAME`);
    return { ...photometryOf(readSpecphot(hdus), extinction, storedWarnings(header)), grism };
  });
}

/**
 * What turns adu in pixels at these air wavelengths into erg/s/cm2/Angstrom, for a spectrum or the columns of a
 * rectified image. NaN where it is not known. Divide by `ESO_FLUX_UNIT` for ESO's products.
 */
export function photometricFactors(
  { response, extinction, grism }: Photometry,
  wave: Values,
  origin: CountOrigin,
): Float64Array {
  const { disperser } = origin.facts;
  if (grism && disperser && grism !== disperser)
    throw new Refusal(
      'calibration-mismatch',
      `The grism is ${disperser} for the frame but ${grism} for the response table. Use a response of the same grism.`,
    );
  return fluxFactors(wave, response, fluxExposure(origin, extinction));
}

/**
 * The `.flux.fits` beside a `.spec.fits`, whose header and wavelengths it keeps.
 * `spectrum` is what went into `counts`, with topocentric wavelengths in air.
 */
export function fluxProduct(
  context: StepContext,
  counts: Product,
  { spectrum, photometry, ...origin }: CountOrigin & { spectrum: Spectrum; photometry: Photometry },
): Product {
  const hdus = readFits(counts.bytes);
  const factors = photometricFactors(photometry, spectrum.wave, origin);
  const calibrated = calibrateFlux(spectrum, factors);
  const quality = { ...counts.quality, snr: medianSnr(calibrated), maskedShare: maskedShare(calibrated) };
  const facts = {
    tag: 'FLUX_SPECTRUM',
    ...judge([...counts.reasons, ...photometry.warnings, ...coverageWarnings(factors)]),
  };
  // The inputs are listed already, with the raw frame first.
  const header = describeProduct(hdus[0].header.clone(), { ...context, inputs: [] }, facts);
  const storedWave = requiredColumn(tablesIn(hdus)[0], 'WAVE');
  const content = {
    ...photometry,
    spectrum: calibrated,
    storedWave,
    factors,
    cutoff: blueCutoff(header.string('FILTER')),
  };
  return {
    ...facts,
    name: fluxNameOf(counts.name),
    mediaType: counts.mediaType,
    quality,
    bytes: writeFits(fluxHdus(header, content)),
  };
}
