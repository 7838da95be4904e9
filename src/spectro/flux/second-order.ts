import { Flag } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';

/** Angstrom. Ozone lets almost nothing bluer through. */
const ATMOSPHERIC_CUTOFF = 3200;

/** The wavelength below which no light enters: a long-pass glass has it in its name, in nm, as GG495 or OG 570 do. */
export function blueCutoff(filter = ''): number {
  const named = [...filter.matchAll(/(?<![a-z])(?:[WGOR]G|LP)[ _-]?([3-9]\d\d)(?!\d\d)/gi)];
  return Math.max(ATMOSPHERIC_CUTOFF, ...named.map((match) => 10 * Number(match[1])));
}

/** Notes the rows on which the second order of light from `cutoff` upward can fall. */
export function flagSecondOrder(spectrum: Spectrum, cutoff: number): Spectrum {
  const { wave, quality } = spectrum;
  return { ...spectrum, quality: quality.map((bits, i) => (wave[i] >= 2 * cutoff ? bits | Flag.secondOrder : bits)) };
}
