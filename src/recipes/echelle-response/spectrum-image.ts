import { Header, type Hdu, type HduToWrite } from '../../formats/index.js';
import { frameHeaders } from '../../instruments/frame-headers.js';
import { valuesOf } from '../../instruments/header-values.js';
import { factReader, positive } from '../../instruments/keywords.js';
import { GENERIC_PROFILE } from '../../instruments/profiles.js';
import { readFacts } from '../../instruments/read-frame.js';
import { median, robustSigma } from '../../numeric/statistics.js';
import { Flag } from '../../spectro/detector/mask.js';
import type { Spectrum } from '../../spectro/extract/spectrum.js';
import { Refusal } from '../../spectro/verdict.js';
import { primaryImageHdu } from '../eso/read-product.js';
import type { ObservedSpectrum } from '../flux/observed-spectrum.js';
import type { RecipeInput } from '../recipe.js';

/** A spectrum in one of UVES's layouts: merged in one row, or with a row for each order. */
export interface SpectrumImage {
  /** In the order of the rows. A merged spectrum has the SLITID 0. */
  rows: ObservedSpectrum[];
  shape: number[];
  /** The cards that give its wavelengths. */
  axes: Header;
}

const AXIS_CARD = /^((CRVAL|CDELT|CRPIX|CTYPE|CUNIT)[12]|CD1_1|W(START|END)\d+|[FL]ABSORD)$/;
const MOST_ORDERS = 999;
const notWavelengths = (cause: string) => new Refusal('wrong-product', `Its wavelengths are not known: ${cause}.`);

/** The pipeline keeps some of its numbers in HISTORY cards, as "FABSORD 123". */
function numberIn(header: Header, keyword: string): number | undefined {
  const pattern = new RegExp(`^\\s*${keyword}\\s+(\\d+)`);
  const noted = header
    .getAll('HISTORY')
    .map((text) => pattern.exec(String(text))?.[1])
    .find(Boolean);
  return header.number(keyword) ?? (noted ? Number(noted) : undefined);
}

function angstromPerUnit(header: Header): number {
  const unit = header.string('CUNIT1')?.trim() ?? '';
  if (/^(|a|aa|ang.*)$/i.test(unit)) return 1;
  if (/^nm$/i.test(unit)) return 10;
  throw notWavelengths(`the unit "${unit}" is neither Angstrom nor nm`);
}

/** The wavelengths of a row, without the padding that follows its WEND. */
function wavelengthsOf(header: Header, width: number, row: number | undefined): Float64Array {
  const step = header.number('CDELT1') ?? header.number('CD1_1') ?? NaN;
  if (!(step > 0)) throw notWavelengths('CDELT1 must be a positive step');
  if (header.number('DC-FLAG') === 1 || /log|pixel|multispe/i.test(header.string('CTYPE1') ?? ''))
    throw notWavelengths('its first axis is not linear in wavelength');
  const keyword = row === undefined ? 'CRVAL1' : `WSTART${row + 1}`;
  const offset = row === undefined ? (1 - (header.number('CRPIX1') ?? 1)) * step : 0;
  const start = (header.number(keyword) ?? NaN) + offset;
  if (!(start > 0)) throw notWavelengths(`${keyword} is missing, or gives no positive wavelength`);
  const end = (row === undefined ? undefined : header.number(`WEND${row + 1}`)) ?? Infinity;
  const length = Math.max(2, Math.min(width, Math.round((end - start) / step) + 1));
  const scale = angstromPerUnit(header);
  return Float64Array.from({ length }, (_, i) => (start + i * step) * scale);
}

/** An image has no errors, so they are photon noise scaled to the scatter between near pixels. Zero marks no data. */
function spectrumOf(wave: Float64Array, flux: Float64Array): Spectrum {
  const quality = Uint16Array.from(flux, (value) => (Number.isFinite(value) && value !== 0 ? 0 : Flag.badPixel));
  const good = flux.map((value, i) => (quality[i] ? NaN : value));
  const level = median(good.map(Math.abs));
  const shape = good.map((value) => Math.sqrt(Math.max(value, 0.1 * level)));
  const pulls = good.map((value, i) => (2 * value - good[i - 2] - good[i + 2]) / Math.sqrt(6) / shape[i]);
  const scale = robustSigma(pulls) || 1e-6 * Math.sqrt(level);
  return { wave, flux, error: shape.map((each) => each * scale), sky: new Float64Array(wave.length), quality };
}

export function readSpectrumImage(hdus: readonly Hdu[], input: RecipeInput): SpectrumImage {
  const hdu = primaryImageHdu(hdus);
  const { header, shape } = hdu;
  const [width, height = 1] = shape;
  if (width < 2 || height > MOST_ORDERS || shape.slice(2).some((size) => size > 1))
    throw new Refusal('wrong-product', `An image of ${shape.join(' x ')} pixels is no merged or unmerged spectrum.`);
  const isMerged = height === 1 && !header.has('WSTART1');
  const waves = Array.from({ length: height }, (_, row) => wavelengthsOf(header, width, isMerged ? undefined : row));
  const [first = 1, last = first + height] = ['FABSORD', 'LABSORD'].map((keyword) => numberIn(header, keyword));
  const facts = readFacts(frameHeaders(hdus), GENERIC_PROFILE, input.overrides);
  const gain = input.overrides?.gain ?? factReader(valuesOf(header)).number('gain', positive);
  const values = hdu.readValues();
  const rows = waves.map((wave, row): ObservedSpectrum => {
    const order = isMerged ? 0 : first + row * Math.sign(last - first);
    const spectrum = spectrumOf(wave, values.subarray(row * width, row * width + wave.length));
    const cards = Header.from({ SLITID: order, GAIN: gain });
    return { input, header: cards, frame: input.name, spectrum, storedWave: wave, facts };
  });
  const axes = Header.from(Object.fromEntries(Object.entries(valuesOf(header)).filter(([key]) => AXIS_CARD.test(key))));
  return { rows, shape, axes };
}

/** Values for each row's wavelengths, in the layout of the image. Padding is zero. */
export function imageLike({ shape, axes }: SpectrumImage, rows: readonly Float64Array[], header: Header): HduToWrite {
  const [width] = shape;
  const data = new Float32Array(width * rows.length);
  rows.forEach((values, row) => data.set(values, row * width));
  for (const [keyword, value] of Object.entries(valuesOf(axes))) header.set(keyword, value);
  return { header, image: { width, height: rows.length, data, shape } };
}
