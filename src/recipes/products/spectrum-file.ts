import { Type } from 'typebox';
import { tableOf, type Column, type HduToWrite, type Header, type HeaderEntry } from '../../formats/index.js';
import type { FrameFacts } from '../../instruments/facts.js';
import { median } from '../../numeric/statistics.js';
import { isBad } from '../../spectro/detector/mask.js';
import { rawOffsetAcross } from '../../spectro/detector/orientation.js';
import type { ExtractedObject, ExtractedSlit } from '../../spectro/extract/extract-frame.js';
import { maskedShare, medianSnr, type Spectrum } from '../../spectro/extract/spectrum.js';
import { middleColumn } from '../../spectro/slits/slit.js';
import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { judge, Refusal, type Reason } from '../../spectro/verdict.js';
import { airToVacuum } from '../../spectro/wavelength/medium.js';
import type { Product } from '../recipe.js';
import type { StepContext } from '../steps/inputs.js';
import type { RawFrame } from '../steps/raw-frame.js';
import { barycentreOf, exposureCards } from './exposure-cards.js';
import { fitsProduct, stemOf } from './product-file.js';
import { valuesOf } from '../../instruments/header-values.js';
import { offParallactic } from '../../instruments/slit-angle.js';
import { SPEED_OF_LIGHT } from '../../spectro/constants.js';

export const WAVELENGTH_PARAMETERS = {
  medium: Type.Enum(['air', 'vacuum'], { default: 'air', description: 'The medium of the wavelengths.' }),
  frame: Type.Enum(['topocentric', 'barycentric'], {
    default: 'topocentric',
    description: 'The frame of rest of the wavelengths.',
  }),
};

export interface WavelengthConvention {
  medium: 'air' | 'vacuum';
  frame: 'topocentric' | 'barycentric';
}

export const SPECTRUM_QUALITY = {
  snr: 'Median S/N of a pixel.',
  fwhmPixels: 'Median width of the object along the slit.',
  maskedShare: 'Share of the spectrum that is masked.',
  skyChi: 'Scatter of the sky pixels about the model over their expected noise.',
  flexurePixels: 'Shift of the sky lines from the arc’s solution that was corrected, at mid-spectrum.',
};

/** Topocentric air wavelengths as the convention wants them. */
export function convertWavelengths(
  wave: Float64Array,
  { medium, frame }: WavelengthConvention,
  facts: FrameFacts,
): Float64Array {
  const velocity = frame === 'barycentric' ? barycentreOf(facts)?.velocity : 0;
  if (velocity === undefined) {
    throw new Refusal(
      'no-barycentre',
      'Barycentric wavelengths need the time, exposure time, position and site, and the header lacks some. Supply them for this frame.',
    );
  }
  return wave.map((air) => (medium === 'vacuum' ? airToVacuum(air) : air) * (1 + velocity / SPEED_OF_LIGHT));
}

/** The table RESOLUTION, row for row with the spectrum, if that is known. `header` gains its median. */
function resolutionHdus({ wave, resolution }: Spectrum, header: Header): HduToWrite[] {
  if (resolution?.length !== wave.length) return [];
  header.set('SPEC_RES', median(resolution), 'median wavelength / FWHM, for a filled slit');
  const table = tableOf([
    { name: 'WAVE', unit: 'Angstrom', values: wave },
    { name: 'FWHM', unit: 'Angstrom', values: new Float32Array(wave.map((at, i) => at / resolution[i])) },
    { name: 'R', values: new Float32Array(resolution), description: 'WAVE / FWHM, for a filled slit' },
  ]);
  return [{ name: 'RESOLUTION', table }];
}

/** The layout that specutils opens unaided: its reader goes by the order and the units of these columns. */
export function spectrumHdus(
  spectrum: Spectrum,
  header: Header,
  unit: string,
  { columns = [] }: { columns?: readonly Column[] } = {},
): HduToWrite[] {
  const { wave, flux, error, sky, quality } = spectrum;
  const table = tableOf([
    { name: 'WAVE', unit: 'Angstrom', values: wave },
    { name: 'FLUX', unit, values: new Float32Array(flux) },
    { name: 'ERR', unit, values: new Float32Array(error), description: '1 sigma' },
    { name: 'mask', values: Array.from(quality, isBad), description: 'true is bad' },
    { name: 'SKY', unit, values: new Float32Array(sky), description: 'the sky that was subtracted' },
    { name: 'QUAL', values: new Int32Array(quality), description: 'bits that say why' },
    ...columns,
  ]);
  return [{ header }, { name: 'SPECTRUM', table }, ...resolutionHdus(spectrum, header)];
}

export interface SpectrumOrigin {
  raw: RawFrame;
  slit: ExtractedSlit;
  object: ExtractedObject;
  convention: WavelengthConvention;
  /** Those of the frame and its calibrations. */
  warnings: readonly Reason[];
  /** What differs from the frame's own, such as the position of a mask's slit. */
  facts?: Partial<FrameFacts>;
  /** How many exposures were stacked, where there are several. */
  combined?: number;
  /** Further cards for the primary header. */
  extraCards?: readonly HeaderEntry[];
}

/** One object's `.spec.fits`. */
export function spectrumProduct(
  context: StepContext,
  { raw, slit, object, convention, warnings, facts: own, combined, extraCards = [] }: SpectrumOrigin,
): Product {
  const facts = { ...raw.facts, ...own };
  const { id } = slit.survey.solution.slit;
  const spectrum = { ...object.spectrum, wave: convertWavelengths(object.spectrum.wave, convention, facts) };
  const position = object.position + rawOffsetAcross(raw.assembled.orientation);
  const quality = {
    snr: medianSnr(spectrum),
    fwhmPixels: median(object.source.fwhm),
    maskedShare: maskedShare(spectrum),
    skyChi: object.skyChi,
    flexurePixels: evaluatePolynomial(slit.shift, middleColumn(slit.survey.solution.slit)),
  };
  const cards = exposureCards(facts);
  const header = cards.header
    .set('NCOMBINE', combined, 'exposures stacked')
    .set('PAOFFSET', offParallactic(valuesOf(raw.header), facts), '[deg] slit from the parallactic angle')
    .set('SLITID', id)
    .set('OBJPOS', position, '[pixel] across the raw dispersion, from 0')
    .set('AIRORVAC', convention.medium)
    .set('SPECSYS', convention.frame === 'barycentric' ? 'BARYCENT' : 'TOPOCENT')
    .set('SNR', quality.snr, 'median, per pixel')
    .set('GAIN', raw.assembled.gain, '[electron/adu]')
    .set('OBJFWHM', quality.fwhmPixels, '[pixel] along the slit')
    .set('ARCFWHM', slit.survey.solution.fwhm, '[pixel] of an arc line')
    .set('FLEXURE', quality.flexurePixels, '[pixel] shift onto the sky lines')
    .set('NSKYLINE', slit.flexure?.lines ?? 0, 'sky lines that measured it')
    .set('SKYCHI', quality.skyChi, 'sky scatter over expected noise');
  for (const card of extraCards) header.set(...card);
  const rawFirst = { ...context, inputs: [raw.input, ...context.inputs.filter((input) => input !== raw.input)] };
  return fitsProduct(
    rawFirst,
    {
      name: `${stemOf(raw.input.name)}_s${id}_o${slit.objects.indexOf(object) + 1}.spec.fits`,
      tag: 'SPECTRUM',
      ...judge([...object.warnings, ...warnings, ...cards.warnings]),
      quality,
      spectrum: { frame: raw.input.name, slit: id, position, target: facts.target, snr: quality.snr },
    },
    spectrumHdus(spectrum, header, 'adu'),
  );
}
