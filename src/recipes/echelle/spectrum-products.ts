import type { Column, HeaderEntry } from '../../formats/index.js';
import { median } from '../../numeric/statistics.js';
import { Flag } from '../../spectro/detector/mask.js';
import { rawOffsetAcross } from '../../spectro/detector/orientation.js';
import type { ExtractedOrder } from '../../spectro/echelle/extract-echelle.js';
import type { MergedOrders } from '../../spectro/echelle/merge-orders.js';
import { maskedShare, medianSnr, type Spectrum } from '../../spectro/extract/spectrum.js';
import { judge, type Reason } from '../../spectro/verdict.js';
import { exposureCards } from '../products/exposure-cards.js';
import { fitsProduct, stemOf } from '../products/product-file.js';
import { specsysOf } from '../products/spectrum-convention.js';
import { convertWavelengths, spectrumHdus, type WavelengthConvention } from '../products/spectrum-file.js';
import type { Product } from '../recipe.js';
import type { StepContext } from '../steps/inputs.js';
import type { RawFrame } from '../steps/raw-frame.js';

export const NORMALISED_SPECTRUM = 'NORMALISED_SPECTRUM';

/** What all the spectra of one exposure share. */
export interface EchelleExposure {
  context: StepContext;
  raw: RawFrame;
  convention: WavelengthConvention;
  warnings: readonly Reason[];
  skySubtracted: boolean;
}

interface Content {
  /** Follows the frame's name. */
  suffix: string;
  tag?: string;
  unit?: string;
  slit: number;
  /** The orders that it is made of. */
  orders: readonly ExtractedOrder[];
  spectrum: Spectrum;
  columns: Column[];
  cards: HeaderEntry[];
  warnings: readonly Reason[];
}

const column = (name: string, values: Float64Array, description: string, unit = 'adu'): Column => ({
  name,
  unit,
  values: new Float32Array(values),
  description,
});

function productOf({ context, raw, convention, warnings, skySubtracted }: EchelleExposure, content: Content): Product {
  const { suffix, tag = 'SPECTRUM', unit = 'adu', slit, orders, columns } = content;
  const { facts, input, assembled } = raw;
  const spectrum = { ...content.spectrum, wave: convertWavelengths(content.spectrum.wave, convention, facts) };
  const position = median(orders.map((order) => order.position)) + rawOffsetAcross(assembled.orientation);
  const quality = { snr: medianSnr(spectrum), maskedShare: maskedShare(spectrum) };
  const cards = exposureCards(facts);
  const header = cards.header
    .set('SLITID', slit, 'echelle order, or 0 if merged')
    .set('OBJPOS', position, '[pixel] across the raw dispersion, from 0')
    .set('AIRORVAC', convention.medium)
    .set('SPECSYS', specsysOf(convention.frame))
    .set('SNR', quality.snr, 'median, per pixel')
    .set('GAIN', assembled.gain, '[electron/adu]')
    .set('ARCFWHM', median(orders.map(({ solution }) => solution.fwhm)), '[pixel] of an arc line')
    .set('SKYSUB', skySubtracted, 'whether the sky was subtracted');
  for (const card of content.cards) header.set(...card);
  return fitsProduct(
    { ...context, inputs: [input, ...context.inputs.filter((other) => other !== input)] },
    {
      name: `${stemOf(input.name)}_${suffix}`,
      tag,
      ...judge([...content.warnings, ...warnings, ...cards.warnings]),
      quality,
      ...(tag === 'SPECTRUM' && {
        spectrum: { frame: input.name, slit, position, target: facts.target, snr: quality.snr },
      }),
    },
    spectrumHdus(spectrum, header, unit, { columns }),
  );
}

export function orderProduct(exposure: EchelleExposure, order: ExtractedOrder): Product {
  const { spectrum, blaze, warnings, solution } = order;
  return productOf(exposure, {
    suffix: `order${solution.slit.id}.spec.fits`,
    slit: solution.slit.id,
    orders: [order],
    spectrum,
    columns: [column('BLAZE', blaze, 'the flat lamp in this row')],
    cards: [['BLAZECOR', false, 'FLUX / BLAZE is free of the blaze']],
    warnings,
  });
}

/** The merged spectrum, and with a continuum the normalised one as well. */
export function mergedProducts(
  exposure: EchelleExposure,
  orders: readonly ExtractedOrder[],
  { spectrum, blaze, warnings, continuum }: MergedOrders & { warnings: Reason[]; continuum?: Float64Array },
): Product[] {
  const cards: HeaderEntry[] = [
    ['BLAZECOR', true, 'as at the peaks of the blaze'],
    ['NORDERS', orders.length, 'orders merged'],
  ];
  const shared = { slit: 0, orders, cards, warnings };
  const binned = (values: Float64Array, unit?: string) => column('ERR_BINNED', values, 'for sums over many rows', unit);
  const columns = [column('BLAZE', blaze, 'the flat lamp at the blaze peaks'), binned(spectrum.binnedError)];
  const merged = productOf(exposure, { ...shared, suffix: 'merged.spec.fits', spectrum, columns });
  if (!continuum) return [merged];

  const [flux, error, sky, binnedError] = [spectrum.flux, spectrum.error, spectrum.sky, spectrum.binnedError].map(
    (values) => values.map((value, i) => (continuum[i] > 0 ? value / continuum[i] : NaN)),
  );
  const quality = spectrum.quality.map((flags, i) => (continuum[i] > 0 ? flags : flags | Flag.noResponse));
  const normalised = productOf(exposure, {
    ...shared,
    suffix: 'merged.norm.fits',
    tag: NORMALISED_SPECTRUM,
    unit: '',
    spectrum: { ...spectrum, flux, error, sky, quality },
    columns: [column('CONTINUUM', continuum, 'what the merged spectrum was divided by'), binned(binnedError, '')],
  });
  return [merged, normalised];
}
