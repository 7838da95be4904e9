import type { Header } from '../../formats/index.js';
import type { FrameFacts } from '../../instruments/facts.js';
import type { Spectrum } from '../../spectro/extract/spectrum.js';
import type { FluxExposure } from '../../spectro/flux/exposure.js';
import type { SlitUse } from '../../spectro/flux/slit-losses.js';
import type { Curve } from '../../spectro/flux/tables.js';
import { Refusal, type Reason } from '../../spectro/verdict.js';
import { vacuumToAir } from '../../spectro/wavelength/medium.js';
import { readSpectrumProduct } from '../products/read-spectrum.js';
import type { RecipeInput } from '../recipe.js';
import { withFits, type StepContext } from '../steps/inputs.js';
import { SPEED_OF_LIGHT } from '../../spectro/constants.js';

/** A stored spectrum in counts, with what its header says of the exposure. */
export interface ObservedSpectrum {
  input: RecipeInput;
  header: Header;
  /** The raw frame's name. */
  frame: string;
  /** With topocentric wavelengths in air, as the instrument and the atmosphere saw them. */
  spectrum: Spectrum;
  storedWave: Float64Array;
  facts: Omit<FrameFacts, 'binning' | 'warnings'> & SlitUse;
}

function factsOf(header: Header): ObservedSpectrum['facts'] {
  const [longitude, latitude, elevation] = ['L', 'B', 'H'].map((axis) => header.number(`OBSGEO-${axis}`));
  const airmass = header.number('AIRMASS') ?? NaN;
  return {
    instrument: header.string('INSTRUME'),
    target: header.string('OBJECT'),
    ra: header.number('RA'),
    dec: header.number('DEC'),
    mjd: header.number('MJD-AVG'),
    exposureTime: header.number('EXPTIME'),
    airmass: airmass >= 0.99 ? airmass : undefined,
    site:
      longitude === undefined || latitude === undefined
        ? undefined
        : { longitude, latitude, elevation: elevation ?? 0 },
    elevation,
    disperser: header.string('DISPERSR'),
    filter: header.string('FILTER'),
    slitWidth: header.number('SLITWID'),
    offParallactic: header.number('PAOFFSET'),
  };
}

export function loadObservedSpectrum(input: RecipeInput, context: StepContext): Promise<ObservedSpectrum> {
  return withFits(input, context, (hdus) => {
    const { spectrum, header, unit, medium, frame } = readSpectrumProduct(hdus);
    if (unit !== 'adu')
      throw new Refusal('wrong-product', `Its fluxes are in "${unit}", not in adu. Give the .spec.fits instead.`);
    const doppler = 1 + (frame === 'barycentric' ? (header.number('BERV') ?? 0) : 0) / SPEED_OF_LIGHT;
    const wave = spectrum.wave.map((at) => (medium === 'vacuum' ? vacuumToAir(at / doppler) : at / doppler));
    return {
      input,
      header,
      frame: header.string('PROV1') ?? input.name,
      spectrum: { ...spectrum, wave },
      storedWave: spectrum.wave,
      facts: factsOf(header),
    };
  });
}

/** `usualAirmass` serves, with a warning, where the header has none. */
export function exposureOf(
  { frame, header, facts }: ObservedSpectrum,
  extinction: Curve,
  usualAirmass: number,
): { exposure: FluxExposure; warnings: Reason[] } {
  const { exposureTime: seconds = NaN, airmass = usualAirmass } = facts;
  const gain = header.number('GAIN') ?? NaN;
  if (!(seconds > 0 && gain > 0)) {
    const lacking = seconds > 0 ? 'gain' : 'exposure time';
    throw new Refusal(
      'flux-facts-missing',
      `Fluxes need the ${lacking}, and ${frame} has none. Supply it for this frame.`,
    );
  }
  const message = `The airmass of ${frame} is not known, and is taken to be ${airmass.toFixed(2)}. Supply it for this frame.`;
  const warnings = facts.airmass === undefined ? [{ code: 'airmass-assumed', message }] : [];
  return { exposure: { seconds, gain, airmass, extinction }, warnings };
}

export const rangeOf = ({ wave }: Pick<Curve, 'wave'>): [number, number] => [wave[0], wave[wave.length - 1]];

/** What two ranges share, over what they cover together. Negative if they do not meet. */
export function overlapShare(a: readonly number[], b: readonly number[]): number {
  return (Math.min(a[1], b[1]) - Math.max(a[0], b[0])) / (Math.max(a[1], b[1]) - Math.min(a[0], b[0]));
}
