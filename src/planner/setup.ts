import { parseNumber } from '../instruments/header-values.js';
import { sameMask } from '../instruments/masks/index.js';
import type { UsableFrame } from './sorted-frames.js';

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
} satisfies Record<string, (frame: UsableFrame) => string | undefined>;

export type Aspect = keyof typeof ASPECTS;

const GEOMETRY = ['instrument', 'binning', 'size', 'window', 'dispersion axis'] as const;
/** What a bias or a dark must share with the frames that it serves. */
export const DETECTOR: readonly Aspect[] = [...GEOMETRY, 'read-out', 'bias'];
/** What a flat or an arc must share with them. */
export const OPTICS: readonly Aspect[] = [...GEOMETRY, 'disperser', 'setting', 'filter', 'mask'];
/** What frames must share to be stacked. */
export const EVERYTHING = Object.keys(ASPECTS) as readonly Aspect[];

/** An encoder does not read a grating angle or a slit width the same way twice. */
const TOLERANCES: Partial<Record<Aspect, number>> = { setting: 3e-4, 'slit width': 0.03 };

function agree(aspect: Aspect, a: UsableFrame, b: UsableFrame): boolean {
  const [first, second] = [ASPECTS[aspect](a), ASPECTS[aspect](b)];
  if (first === second || first?.toLowerCase() === second?.toLowerCase()) return true;
  if (aspect === 'mask') return sameMask(first, second);
  const tolerance = TOLERANCES[aspect];
  if (tolerance === undefined) return false;
  const [x = NaN, y = NaN] = [parseNumber(first), parseNumber(second)];
  return Math.abs(x - y) <= tolerance * Math.max(Math.abs(x), Math.abs(y));
}

export function share(aspects: readonly Aspect[], a: UsableFrame, b: UsableFrame): boolean {
  return aspects.every((aspect) => agree(aspect, a, b));
}

/** Such as "binning 1x1, not 2x1". */
export function differences(aspects: readonly Aspect[], offered: UsableFrame, wanted: UsableFrame): string[] {
  const shown = (aspect: Aspect, frame: UsableFrame) => ASPECTS[aspect](frame) ?? 'none';
  return aspects
    .filter((aspect) => !agree(aspect, offered, wanted))
    .map((aspect) => `${aspect} ${shown(aspect, offered)}, not ${shown(aspect, wanted)}`);
}

/** Such as "disperser Gr#3, binning 2x2". */
export function describeSetup(frame: UsableFrame): string {
  return (['disperser', 'setting', 'filter', 'mask', 'binning'] as const)
    .flatMap((aspect) => (ASPECTS[aspect](frame) === undefined ? [] : `${aspect} ${ASPECTS[aspect](frame)}`))
    .join(', ');
}
