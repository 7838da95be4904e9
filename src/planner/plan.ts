import type { FrameKind, FrameOverrides } from '../instruments/facts.js';
import type { InferredDetector } from '../instruments/infer/infer-profile.js';
import type { InstrumentProfile } from '../instruments/profile.js';
import type { FrameSummary } from '../instruments/summary.js';
import type { RefusedPart } from '../recipes/recipe.js';
import type { Reason } from '../spectro/verdict.js';
import type { MasterDescription, ProductReference } from './stored-master.js';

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
  /** Its instrument and optics, in words. */
  setup?: string;
}

/** Every product with that tag of an earlier step. */
export interface StepInput {
  tag: string;
  step: string;
  why: string;
  /** If no step gives such a product, this one runs without it. Otherwise it is refused too. */
  optional: boolean;
  /** The steps to turn to, in order, if that one gives none. */
  fallbacks?: { step: string; why: string; warnings: Reason[] }[];
  /** Those of the step's warnings that lapse when a fallback is used. */
  warnings?: Reason[];
  /** What the user would have to supply, where these steps are only a stopgap. */
  lacking?: Reason;
}

/** A raw frame, products of an earlier step, or a master that exists already. */
export type PlannedInput =
  | { tag: string; frame: string; overrides?: FrameOverrides }
  | StepInput
  | ({ tag: string; why: string } & ProductReference);

/** A calibration that an exposure lacks. */
export interface MissingCalibration extends Reason {
  /** The exposure's name. */
  frame: string;
}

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
  /** Set if later reductions may use its product. */
  master?: MasterDescription;
  warnings: Reason[];
}

/** Plain JSON. Every step comes after those that it needs. */
export interface Plan {
  frames: PlannedFrame[];
  /** What was worked out for the frames that no profile covers. */
  detectors?: InferredDetector[];
  steps: PlannedStep[];
  /** Absent only in plans that an earlier release stored. */
  missing?: MissingCalibration[];
  /** Exposures that cannot be reduced. */
  refused: RefusedPart[];
}
