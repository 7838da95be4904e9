import { brightnessOf } from '../../spectro/extract/spectrum.js';
import { Refusal } from '../../spectro/verdict.js';
import { loadObservedSpectrum, type ObservedSpectrum } from '../flux/observed-spectrum.js';
import { inputsTagged, withFits, type StepContext } from '../steps/inputs.js';
import { readSpectrumImage, type SpectrumImage } from './spectrum-image.js';

/** One exposure of a standard star. */
export interface ObservedStandard {
  /** Orders, and the merged spectrum as order 0. */
  spectra: ObservedSpectrum[];
  /** If that is how they came. */
  image?: SpectrumImage;
}

export const orderOf = ({ header }: ObservedSpectrum): number => header.number('SLITID') ?? 0;

/** Of our spectra: the brightest object in each order, by rising number. */
export async function loadStandard(context: StepContext): Promise<ObservedStandard> {
  const [file] = inputsTagged(context, 'SPECTRUM_IMAGE');
  if (file) {
    const image = await withFits(file, context, (hdus) => readSpectrumImage(hdus, file));
    return { spectra: image.rows, image };
  }
  const all = await Promise.all(inputsTagged(context, 'SPECTRUM').map((input) => loadObservedSpectrum(input, context)));
  const other = all.find(({ frame, facts }) => frame !== all[0].frame || facts.mjd !== all[0].facts.mjd);
  if (other) {
    const message = `${all[0].input.name} and ${other.input.name} are of different exposures. Give the spectra of one.`;
    throw new Refusal('several-exposures', message);
  }
  const byBrightness = all.toSorted((a, b) => brightnessOf(a.spectrum) - brightnessOf(b.spectrum));
  const brightest = new Map(byBrightness.map((each) => [orderOf(each), each]));
  return { spectra: [...brightest.values()].sort((a, b) => orderOf(a) - orderOf(b)) };
}
