import { parseNumber } from '../instruments/header-values.js';
import { sameMask } from '../instruments/masks/index.js';
import type { ObservedFrame } from './stored-master.js';

/** The ways in which two frames can have been taken differently. */
const ASPECTS = {
  instrument: ({ profile, facts }) => facts.instrument ?? profile.name,
  binning: ({ facts }) => facts.binning.join('x'),
  size: ({ layout }) => layout.amplifiers.map(({ data }) => `${data.x1 - data.x0}x${data.y1 - data.y0}`).join('+'),
  window: ({ facts }) => facts.window,
  'dispersion axis': ({ layout }) => layout.dispersionAxis,
  'read-out': ({ facts }) => facts.readout,
  disperser: ({ facts }) => facts.disperser,
  setting: ({ facts }) => facts.setting,
  filter: ({ facts }) => facts.filter,
  mask: ({ facts }) => facts.mask,
  'slit width': ({ facts }) => facts.slitWidth?.toString(),
  bias: ({ facts }) => (facts.biasRemoved ? 'removed' : 'present'),
} satisfies Record<string, (frame: ObservedFrame) => string | undefined>;

export type Aspect = keyof typeof ASPECTS;

const GEOMETRY = ['instrument', 'binning', 'size', 'window', 'dispersion axis'] as const;
/** What a bias or a dark must share with the frames that it serves. */
export const DETECTOR: readonly Aspect[] = [...GEOMETRY, 'read-out', 'bias'];
/** All that decides where light of one wavelength falls, and how much of it. */
export const OPTICS: readonly Aspect[] = [...GEOMETRY, 'disperser', 'setting', 'filter', 'mask'];
/**
 * What a flat or an arc must share with a frame. A long slit's order filter only cuts the range. The filters of
 * the mask spectrographs stand in the collimated beam, where they move the spectra.
 */
export function opticsOf({ profile: { chain = 'long-slit' } }: ObservedFrame): readonly Aspect[] {
  return chain === 'long-slit' ? OPTICS.filter((aspect) => aspect !== 'filter') : OPTICS;
}
/** A response is for each electron and Angstrom, so binning, window and mask may differ. */
export const LIGHT_PATH: readonly Aspect[] = ['instrument', 'disperser', 'setting', 'filter'];
/** What frames must share to be stacked. */
export const EVERYTHING = Object.keys(ASPECTS) as readonly Aspect[];

/** An encoder does not read a grating angle or a slit width the same way twice. */
const TOLERANCES: Partial<Record<Aspect, number>> = { setting: 3e-4, 'slit width': 0.03 };

function agree(aspect: Aspect, a: ObservedFrame, b: ObservedFrame): boolean {
  const [first, second] = [ASPECTS[aspect](a), ASPECTS[aspect](b)];
  if (first === second || first?.toLowerCase() === second?.toLowerCase()) return true;
  if (aspect === 'mask') return sameMask(first, second);
  const tolerance = TOLERANCES[aspect];
  if (tolerance === undefined) return false;
  const [x = NaN, y = NaN] = [parseNumber(first), parseNumber(second)];
  return Math.abs(x - y) <= tolerance * Math.max(Math.abs(x), Math.abs(y));
}

export function share(aspects: readonly Aspect[], a: ObservedFrame, b: ObservedFrame): boolean {
  return aspects.every((aspect) => agree(aspect, a, b));
}

/** Such as "binning 1x1, not 2x1". */
export function differences(aspects: readonly Aspect[], offered: ObservedFrame, wanted: ObservedFrame): string[] {
  const shown = (aspect: Aspect, frame: ObservedFrame) => ASPECTS[aspect](frame) ?? 'none';
  return aspects
    .filter((aspect) => !agree(aspect, offered, wanted))
    .map((aspect) => `${aspect} ${shown(aspect, offered)}, not ${shown(aspect, wanted)}`);
}

/** Such as "disperser Gr#3, binning 2x2". */
export function describeSetup({ facts }: Pick<ObservedFrame, 'facts'>): string {
  const { disperser, setting, filter, mask, binning } = facts;
  return Object.entries({ disperser, setting, filter, mask, binning: binning.join('x') })
    .flatMap(([aspect, value]) => (value === undefined ? [] : `${aspect} ${value}`))
    .join(', ');
}
