import { findColumn, numericColumn, type Hdu, type Header, type Table } from '../../formats/index.js';
import { Flag, isBad } from '../../spectro/detector/mask.js';
import type { Spectrum } from '../../spectro/extract/spectrum.js';
import { Refusal } from '../../spectro/verdict.js';
import { checkProduct } from './product-file.js';
import type { WavelengthConvention } from './spectrum-file.js';

export interface StoredSpectrum extends WavelengthConvention {
  spectrum: Spectrum;
  /** The primary header. */
  header: Header;
  /** Of the flux, its error and the sky. */
  unit: string;
  /** With any further columns. */
  table: Table;
}

const FRAMES: Record<string, WavelengthConvention['frame']> = { TOPOCENT: 'topocentric', BARYCENT: 'barycentric' };

const noSpectrum = (cause: string) => new Refusal('wrong-product', `It is not a slitworks spectrum: ${cause}.`);

function spectrumOf(table: Table): Spectrum {
  const column = (name: string) => {
    const found = findColumn(table, name);
    return found && typeof found.values[0] !== 'string' ? numericColumn(table, name) : undefined;
  };
  const [wave, flux, error, sky, flags, mask] = ['WAVE', 'FLUX', 'ERR', 'SKY', 'QUAL', 'mask'].map(column);
  if (!wave || !flux || !error) throw noSpectrum('it lacks one of the columns WAVE, FLUX and ERR');
  if ([flux, error, sky, flags, mask].some((values) => values && values.length !== wave.length))
    throw noSpectrum('its columns differ in length');
  if (wave.length < 2 || !wave.every((at, i) => at > (i > 0 ? wave[i - 1] : 0) && at < Infinity))
    throw noSpectrum('WAVE must rise through two rows or more');
  const quality = new Uint16Array(flags ?? new Float64Array(wave.length));
  for (let i = 0; i < wave.length; i++) {
    // A user may have masked rows without touching QUAL.
    const unusable = mask?.[i] || !Number.isFinite(flux[i] + error[i]) || error[i] <= 0;
    if (unusable && !isBad(quality[i])) quality[i] |= Flag.badPixel;
  }
  return { wave, flux, error, sky: sky ?? new Float64Array(wave.length), quality };
}

/** Any spectrum that slitworks wrote as a FITS table: in counts or flux, single or combined, in rows or in one row. */
export function readSpectrumProduct(hdus: readonly Hdu[]): StoredSpectrum {
  const { header } = hdus[0];
  const tag = header.string('PRODTAG');
  if (tag) checkProduct(hdus, tag);
  const extension = hdus.find(({ name }) => name === 'SPECTRUM');
  if (extension?.type !== 'table') throw noSpectrum(tag ? `it is a ${tag}` : 'it has no table named SPECTRUM');
  const table = extension.readTable();
  const spectrum = spectrumOf(table);
  const widths = hdus.find(({ name }) => name === 'RESOLUTION');
  const stated = widths?.type === 'table' ? widths.readTable() : undefined;
  if (stated?.rows === spectrum.wave.length && findColumn(stated, 'R'))
    spectrum.resolution = numericColumn(stated, 'R');
  if (!/^angstrom$/i.test(findColumn(table, 'WAVE')?.unit ?? '')) throw noSpectrum('WAVE is not in Angstrom');
  const [medium, frame] = [header.string('AIRORVAC'), FRAMES[header.string('SPECSYS') ?? '']];
  if (medium !== 'air' && medium !== 'vacuum') throw noSpectrum('AIRORVAC is neither air nor vacuum');
  if (!frame) throw noSpectrum('SPECSYS is neither TOPOCENT nor BARYCENT');
  return { spectrum, header, table, unit: findColumn(table, 'FLUX')?.unit ?? '', medium, frame };
}
