import type { FrameKind, FrameOverrides } from '../instruments/facts.js';
import type { InstrumentProfile } from '../instruments/profile.js';
import type { FrameSummary } from '../instruments/summary.js';
import type { RefusedPart } from '../recipes/recipe.js';
import type { Reason } from '../spectro/verdict.js';

/** A frame offered to the planner. `id` is the caller's own: a catalog id or a path. */
export interface NightFrame {
  id: string;
  name: string;
  sha256: string;
  summary: FrameSummary;
  overrides?: FrameOverrides;
}

export interface PlannedFrame {
  id: string;
  name: string;
  kind: FrameKind;
  why: string;
  /** The name of the profile that it was read through. */
  profile?: string;
  target?: string;
  /** The date on which its night began. */
  night?: string;
}

/** A raw frame, or every product with that tag of an earlier step. */
export type PlannedInput =
  | { tag: string; frame: string; overrides?: FrameOverrides }
  | {
      tag: string;
      step: string;
      why: string;
      /** If that step gives no such product, this one runs without it. Otherwise it is refused too. */
      optional: boolean;
    };

export interface PlannedStep {
  /** Unique in the plan, readable, and safe as a folder name: the step's products go in a folder of this name. */
  id: string;
  recipe: string;
  inputs: PlannedInput[];
  /** Only what the user or the planner set; the recipe's defaults fill in the rest. */
  parameters: Record<string, unknown>;
  profile?: InstrumentProfile;
  /** For an exposure through a mask: the IDs of the slits that its header lists. */
  slits?: number[];
  warnings: Reason[];
}

/** Plain JSON. Every step comes after those that it needs. */
export interface Plan {
  frames: PlannedFrame[];
  steps: PlannedStep[];
  /** Exposures that cannot be reduced, such as one without an arc. */
  refused: RefusedPart[];
}
