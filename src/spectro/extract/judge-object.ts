import { median } from '../../numeric/statistics.js';
import { Flag } from '../detector/mask.js';
import { slitLength, type Slit } from '../slits/slit.js';
import type { Reason } from '../verdict.js';
import type { ExtractedSource } from './extract-slit.js';
import { middleOf } from './source.js';
import { maskedShare, type Spectrum } from './spectrum.js';

const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** What a user should know before trusting an object's spectrum. */
export function objectWarnings(
  object: ExtractedSource,
  spectrum: Spectrum,
  slit: Slit,
  all: readonly ExtractedSource[],
): Reason[] {
  const { source, skyChi } = object;
  const [centre, fwhm] = [middleOf(source.centre), median(source.fwhm)];
  const warnings: Reason[] = [];
  const warn = (code: string, message: string): number => warnings.push({ code, message });
  const shareOf = (flags: number): number =>
    spectrum.quality.filter((bits) => bits & flags).length / spectrum.quality.length;

  if (source.linesOnly) {
    warn(
      'no-continuum',
      'The object was found by its emission lines alone, which a ghost image can imitate. Look at the 2-D frame.',
    );
  }
  const saturated = shareOf(Flag.saturated | Flag.nonlinear);
  if (saturated > 0.005)
    warn(
      'object-saturated',
      `The object is saturated or non-linear in ${percent(saturated)} of its pixels, which are masked. Take shorter exposures.`,
    );
  const uncertain = shareOf(Flag.wavelengthUncertain);
  if (maskedShare(spectrum) - saturated - uncertain > 0.15) {
    warn('much-masked', `${percent(maskedShare(spectrum))} of the spectrum is masked. The QUAL column says why.`);
  }
  if (slitLength(slit) / 2 - Math.abs(centre) < 1.5 * fwhm) {
    warn(
      'object-at-slit-end',
      'The object lies at the end of the slit: part of its light is lost, and its sky comes from one side only.',
    );
  }
  const neighbour = all.find(
    (other) => other !== object && Math.abs(middleOf(other.source.centre) - centre) < fwhm + median(other.source.fwhm),
  );
  if (neighbour && !source.aperture) {
    const distance = Math.abs(middleOf(neighbour.source.centre) - centre).toFixed(1);
    warn(
      'object-blended',
      `Another object lies ${distance} pixels away. Their light was separated by their profiles, and the errors do not allow for that.`,
    );
  }
  if (skyChi > 1.25 || skyChi < 0.75) {
    const outcome = skyChi > 1 ? 'The errors were scaled up to match.' : 'The errors are probably too large.';
    warn(
      'noise-mismatch',
      `The sky scatters by ${skyChi.toFixed(2)} times its expected noise. ${outcome} Check the gain, the read noise and the flat.`,
    );
  }
  return warnings;
}
