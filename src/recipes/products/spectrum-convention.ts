import { Type } from 'typebox';
import { findColumn, numericColumn } from '../../formats/index.js';
import type { FluxKind } from '../../spectro/combine/resample.js';
import { Refusal } from '../../spectro/verdict.js';
import { airToVacuum, vacuumToAir } from '../../spectro/wavelength/medium.js';
import type { InputDeclaration } from '../recipe.js';
import type { StoredSpectrum } from './read-spectrum.js';
import type { WavelengthConvention } from './spectrum-file.js';
import { SPEED_OF_LIGHT } from '../../spectro/constants.js';

const KINDS = {
  SPECTRUM: 'Spectra in counts.',
  FLUX_SPECTRUM: 'Flux-calibrated spectra.',
  COADD_SPECTRUM: 'Spectra from the recipe coadd.',
  IDP_SPECTRUM: 'Spectra in ESO’s one-row layout.',
};

export const SPECTRUM_TAGS = Object.keys(KINDS);

export const spectrumInputs = ({ required }: { required: boolean }): InputDeclaration[] =>
  Object.entries(KINDS).map(([tag, description]) => {
    return { tag, description, role: 'calibration', required, group: 'spectra', multiple: true };
  });

export const CONVERSION_PARAMETERS = {
  medium: Type.Optional(
    Type.Enum(['air', 'vacuum'], {
      description: 'The medium of the wavelengths. Unset: that of the (first) spectrum.',
    }),
  ),
  frame: Type.Optional(
    Type.Enum(['topocentric', 'barycentric'], {
      description: 'The frame of rest of the wavelengths. Unset: that of the (first) spectrum.',
    }),
  ),
};

export const specsysOf = (frame: WavelengthConvention['frame']): string =>
  frame === 'barycentric' ? 'BARYCENT' : 'TOPOCENT';

/** The same spectrum with its wavelengths, and the cards that describe them, in another medium or frame of rest. */
export function inConvention(stored: StoredSpectrum, wanted: Partial<WavelengthConvention>): StoredSpectrum {
  const { medium = stored.medium, frame = stored.frame } = wanted;
  if (medium === stored.medium && frame === stored.frame) return stored;
  const velocity = stored.header.number('BERV');
  if (velocity === undefined && frame !== stored.frame) {
    throw new Refusal(
      'no-barycentre',
      `It has no BERV, so its wavelengths cannot be made ${frame}. Extract it again with its time, position and site.`,
    );
  }
  const stretch = (of: string) => (of === 'barycentric' ? 1 + (velocity ?? 0) / SPEED_OF_LIGHT : 1);
  const change = medium === stored.medium ? (at: number) => at : medium === 'air' ? vacuumToAir : airToVacuum;
  // The air was at the telescope, so the medium changes in that frame.
  const wave = stored.spectrum.wave.map((at) => change(at / stretch(stored.frame)) * stretch(frame));
  const header = stored.header.clone().set('AIRORVAC', medium).set('SPECSYS', specsysOf(frame));
  header.delete('PARAM MEDIUM').delete('PARAM FRAME');
  return { ...stored, spectrum: { ...stored.spectrum, wave }, header, medium, frame };
}

export function fluxKindOf(unit: string): FluxKind {
  if (/^(adu|counts?|ct|electrons?)$/i.test(unit)) return 'counts';
  if (/\berg\b|Jy\b/.test(unit)) return 'density';
  throw new Refusal('unknown-unit', `Its flux is in "${unit}", which is neither counts nor a flux density.`);
}

/** Only a spectrum that has been resampled has one. */
export function binnedErrorOf({ table }: StoredSpectrum): Float64Array | undefined {
  return findColumn(table, 'ERR_BINNED') && numericColumn(table, 'ERR_BINNED');
}
