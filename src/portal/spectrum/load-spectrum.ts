import { findColumn, type Hdu, type ImageHdu, numericColumn, readFits } from '../../formats/index.js';
import { readSpectrumProduct, type StoredSpectrum } from '../../recipes/products/read-spectrum.js';
import { Flag } from '../../spectro/detector/mask.js';
import { fetchBytes } from '../api.js';
import { getJob, getProduct, type ProductDetail } from '../catalog/lookups.js';

export interface LoadedSpectrum extends Omit<StoredSpectrum, 'table'> {
  product: ProductDetail;
  /** The error to use in sums of rows. It is the larger where resampling has correlated them. */
  summedError: Float64Array;
  /** How many spectra the file holds, if it is an image with a row for each. */
  rows?: number;
}

const hdusOf = async (id: string): Promise<Hdu[]> => readFits(await fetchBytes(`/v1/products/${id}/content`));

const isRowImage = (hdu: Hdu): hdu is ImageHdu =>
  hdu.type === 'image' && hdu.shape.length > 0 && hdu.header.has('CD1_1');

/** ESO's tags for values, errors and sky differ by one word, and by what they abbreviate. */
const wordsOf = (tag: string): string =>
  tag.replace('SCIENCE', 'SCI').replace('STANDARD', 'STD').split('_').sort().join();

/** One row of an image on even wavelengths, with the errors and the sky that the same job wrote beside it. */
async function rowSpectrum(product: ProductDetail, image: ImageHdu, wanted: number): Promise<LoadedSpectrum> {
  const {
    header,
    shape: [length, rows = 1],
  } = image;
  if (!Number.isInteger(wanted) || wanted < 1 || wanted > rows)
    throw new Error(`${product.name} has rows 1 to ${rows}, and no row ${wanted}.`);
  const range = { start: wanted - 1, end: wanted };
  const { products } = await getJob(product.jobId);
  const [error, sky] = await Promise.all(
    ['ERROR', 'SKY'].map(async (word) => {
      const other = products.find(({ tag }) => wordsOf(tag) === wordsOf(`${product.tag}_${word}`));
      const hdu = other && (await hdusOf(other.id))[0];
      return hdu && isRowImage(hdu) && String(hdu.shape) === String(image.shape) ? hdu.readValues(range) : undefined;
    }),
  );
  const [start, step, origin] = ['CRVAL1', 'CD1_1', 'CRPIX1'].map((key) => header.number(key) ?? 1);
  const flux = image.readValues(range);
  const spectrum = {
    wave: Float64Array.from({ length }, (_, i) => start + (i + 1 - origin) * step),
    flux,
    error: error ?? new Float64Array(length).fill(NaN),
    sky: sky ?? new Float64Array(length),
    quality: Uint16Array.from(flux, (value, i) =>
      Number.isFinite(value) && (!error || error[i] > 0) ? 0 : Flag.badPixel,
    ),
  };
  const unit = header.string('BUNIT') ?? '';
  return { product, spectrum, summedError: spectrum.error, header, unit, medium: 'air', frame: 'topocentric', rows };
}

export async function loadSpectrum(id: string, row = 1): Promise<LoadedSpectrum> {
  const product = await getProduct(id);
  if (product.tag === 'FRAME_2D' || !product.mediaType.includes('fits'))
    throw new Error(`${product.name} is a ${product.tag}, not a spectrum.`);
  const hdus = await hdusOf(id);
  if (isRowImage(hdus[0])) return rowSpectrum(product, hdus[0], row);
  const { table, ...stored } = readSpectrumProduct(hdus);
  const summedError = findColumn(table, 'ERR_BINNED') ? numericColumn(table, 'ERR_BINNED') : stored.spectrum.error;
  return { ...stored, product, summedError };
}

export const isDensity = ({ unit }: { unit: string }): boolean => /erg|Jy/.test(unit);
