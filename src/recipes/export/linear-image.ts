import type { HduToWrite } from '../../formats/index.js';
import { withoutGaps } from '../../spectro/combine/coadd.js';
import { commonGrid } from '../../spectro/combine/grid.js';
import { resampleSpectrum } from '../../spectro/combine/resample.js';
import { isBad } from '../../spectro/detector/mask.js';
import type { StoredSpectrum } from '../products/read-spectrum.js';
import { binnedErrorOf, fluxKindOf } from '../products/spectrum-convention.js';
import type { ExportOptions } from './parameters.js';

/**
 * One image and no extensions, so that IRAF opens it by its bare name. The axis is LINEAR: a reader that met AWAV
 * might change the medium unasked.
 */
export function linearImage(stored: StoredSpectrum, { column = 'flux', step }: ExportOptions): HduToWrite {
  const { spectrum, unit, medium, frame } = stored;
  const kind = fluxKindOf(unit);
  const wave = commonGrid([spectrum], { grid: 'linear', step });
  const even = withoutGaps(resampleSpectrum({ ...spectrum, binnedError: binnedErrorOf(stored) }, wave, kind));
  const data =
    column === 'mask' ? Uint8Array.from(even.quality, (bits) => +isBad(bits)) : new Float32Array(even[column]);
  const width = step ?? (wave[wave.length - 1] - wave[0]) / (wave.length - 1);
  const header = stored.header
    .clone()
    .delete('ARCFWHM')
    .set('BUNIT', column === 'mask' ? undefined : unit)
    .set('CONTENT', column)
    .set('CTYPE1', 'LINEAR', `wavelength: ${medium}, ${frame}`)
    .set('CUNIT1', 'Angstrom')
    .set('CRPIX1', 1)
    .set('CRVAL1', wave[0])
    .set('CDELT1', width)
    .set('CD1_1', width)
    .set('WCSDIM', 1)
    .set('LTM1_1', 1)
    .set('WAT0_001', 'system=equispec')
    .set('WAT1_001', 'wtype=linear label=Wavelength units=angstroms')
    .set('DC-FLAG', 0, 'linear in wavelength')
    .set('CA-FLAG', kind === 'density' ? 0 : undefined, 'flux-calibrated')
    .set('EX-FLAG', kind === 'density' ? 0 : undefined, 'corrected for extinction');
  return { header, image: { width: data.length, height: 1, shape: [data.length], data } };
}
