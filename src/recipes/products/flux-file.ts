import { tableOf, type HduToWrite, type Header } from '../../formats/index.js';
import { medianSnr, type Spectrum } from '../../spectro/extract/spectrum.js';
import type { Response } from '../../spectro/flux/response.js';
import { flagSecondOrder } from '../../spectro/flux/second-order.js';
import { curveAt } from '../../spectro/flux/tables.js';
import type { Reason } from '../../spectro/verdict.js';
import { spectrumHdus } from './spectrum-file.js';

/** Spelt as specutils reads it. */
export const FLUX_UNIT = 'erg cm-2 s-1 Angstrom-1';

export const fluxNameOf = (counts: string): string => `${counts.replace(/(\.spec)?\.fits?(\.gz)?$/i, '')}.flux.fits`;

export interface FluxContent {
  /** Calibrated, with topocentric wavelengths in air. */
  spectrum: Spectrum;
  /** The wavelengths as the spectrum in counts has them. */
  storedWave: Float64Array;
  factors: Float64Array;
  response: Response;
  /** Where the response and the extinction are both known. */
  range: readonly [number, number];
  /** The wavelength below which no light entered the spectrograph. */
  cutoff: number;
}

export function coverageWarnings(factors: Float64Array): Reason[] {
  const message =
    'The response does not reach this spectrum’s wavelengths, so all of it is masked. Check the response table.';
  return factors.some((factor) => factor > 0) ? [] : [{ code: 'no-response', message }];
}

/** The HDUs of a `.flux.fits`. `header` gains the cards that describe the calibration. */
export function fluxHdus(header: Header, content: FluxContent): HduToWrite[] {
  const { spectrum, storedWave, factors, response, range, cutoff } = content;
  header
    .set('SNR', medianSnr(spectrum), 'median, per pixel')
    .set('FLUXMIN', range[0], '[Angstrom] air; no flux is known below')
    .set('FLUXMAX', range[1], '[Angstrom] air; no flux is known above')
    .set('ORDER2', 2 * cutoff, '[Angstrom] air; second order may fall above');
  const { wave, error } = response;
  const calibration = tableOf([
    { name: 'FACTOR', unit: `${FLUX_UNIT} adu-1`, values: new Float32Array(factors) },
    {
      name: 'RELATIVE_ERROR',
      values: Float32Array.from(spectrum.wave, (at) => (error ? curveAt({ wave, value: error }, at) : NaN)),
      description: 'of the response; not in ERR',
    },
  ]);
  const stored = { ...flagSecondOrder(spectrum, cutoff), wave: storedWave };
  return spectrumHdus(stored, header, FLUX_UNIT).toSpliced(2, 0, { name: 'CALIBRATION', table: calibration });
}
