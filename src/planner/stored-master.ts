import type { FrameFacts } from '../instruments/facts.js';
import { INFERRED_NAME } from '../instruments/infer/infer-profile.js';
import type { InstrumentProfile } from '../instruments/profile.js';
import type { QualityFigures } from '../recipes/recipe.js';
import type { DetectorLayout } from '../spectro/detector/layout.js';
import type { UsableFrame } from './sorted-frames.js';

/** What association needs to know of a frame. */
export interface ObservedFrame {
  name: string;
  facts: FrameFacts;
  layout: DetectorLayout;
  profile: { name: string; chain?: string };
}

/** The parameter `remembered` of wavecal. */
export interface RememberedSetup {
  dispersion: number;
  center: number;
  lamps?: string[];
}

/** Plain JSON: what a later plan must know to use the product of a step. */
export interface MasterDescription {
  tag: string;
  /** See `detectorKey`. */
  detector: string;
  /** The first and the last of its raw frames. */
  frames: ObservedFrame[];
  /** The hashes of all of them. */
  sources: string[];
  /** The profile that they were read through, if it was worked out from their night. */
  inferred?: InstrumentProfile;
  /** The hint that a wavelength solution was planned with. */
  remembered?: RememberedSetup;
  /** A solution from sky lines gives hints, but stands in for no later exposure's arc. */
  hintOnly?: boolean;
}

export interface ProductReference {
  /** The caller's own id. */
  product: string;
  name: string;
  sha256: string;
}

/** A master that an earlier reduction made. */
export interface StoredMaster extends MasterDescription, ProductReference {
  quality: QualityFigures;
}

/** The shapes of the raw images, which no profile changes: a catalog can look masters up by it before there is a plan. */
export const detectorKey = ({ images }: Pick<UsableFrame['summary'], 'images'>): string =>
  [...new Set(images.map(({ shape }) => shape.join('x')))].slice(0, 8).join('+');

export function describeMaster(tag: string, frames: readonly UsableFrame[]): MasterDescription {
  const ends = frames.filter((_, i) => i === 0 || i === frames.length - 1);
  return {
    tag,
    detector: detectorKey(frames[0].summary),
    frames: ends.map(({ name, facts, layout, profile }) => ({
      name,
      facts: { ...facts, warnings: [] },
      layout,
      profile: { name: profile.name },
    })),
    sources: frames.map(({ sha256 }) => sha256),
    ...(frames[0].profile.name === INFERRED_NAME && { inferred: frames[0].profile }),
  };
}
