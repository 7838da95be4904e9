// The JSON that the catalog stores as text. A later release must still read it: a change needs a new format number.
import type { FrameOverrides } from '../../instruments/facts.js';
import type { InstrumentProfile } from '../../instruments/profile.js';
import type { FrameSummary } from '../../instruments/summary.js';
import type { Plan, StepInput } from '../../planner/plan.js';
import type { MasterDescription } from '../../planner/stored-master.js';
import type { ProductDescription, RecipeResult } from '../../recipes/recipe.js';
import type { Reason } from '../../spectro/verdict.js';
import type { FrameFilter } from '../search/criteria.js';
import type { Submitted } from '../resources/reduction-submission.js';
import type { JobRequest } from '../resources/job-submission.js';

const FORMAT = 1;

/** A frame or a product that exists. */
export interface StoredInput {
  tag: string;
  name: string;
  sha256: string;
  frameId?: string;
  productId?: string;
  overrides?: FrameOverrides;
}

/** Whatever another job of the reduction will make with this tag. */
export type AwaitedInput = StepInput & { jobId: string; fallbackJobIds?: string[] };

/** Everything that a job will hand to its recipe, frozen when the job is accepted. */
export interface JobSpec {
  inputs: (StoredInput | AwaitedInput)[];
  parameters: Record<string, unknown>;
  explicit: string[];
  profile?: InstrumentProfile;
  warnings: Reason[];
  /** Not for the recipe: how to list its product for later reductions. */
  master?: MasterDescription;
}

export type JobOutcome =
  { status: 'succeeded'; result: RecipeResult } | { status: 'refused' | 'failed' | 'cancelled'; reason: Reason };

export interface RuleRequest {
  name?: string;
  search?: FrameFilter;
  parameters?: Record<string, unknown>;
  instrument?: string | object;
  priority?: number;
}

interface Documents {
  summary: FrameSummary;
  overrides: FrameOverrides;
  plan: Plan;
  /** Kept beside the plan of a reduction that a caller submitted. */
  submitted: Submitted | undefined;
  spec: JobSpec;
  outcome: JobOutcome;
  description: ProductDescription;
  master: MasterDescription;
  rule: RuleRequest;
  /** Of a UWS job that has not been run. */
  request: JobRequest;
}

export function writeDocument<Kind extends keyof Documents>(
  kind: Kind,
  value: Documents[Kind],
  beside?: Partial<Documents>,
): string {
  return JSON.stringify({ format: FORMAT, [kind]: value, ...beside });
}

export function readDocument<Kind extends keyof Documents>(kind: Kind, text: string): Documents[Kind] {
  const stored = JSON.parse(text) as { format: number } & Documents;
  if (stored.format !== FORMAT) throw new Error(`A stored ${kind} has the unknown format ${stored.format}.`);
  return stored[kind];
}

export const jobsBehind = ({ jobId, fallbackJobIds = [] }: AwaitedInput): string[] => [jobId, ...fallbackJobIds];

export const isAwaited = (input: StoredInput | AwaitedInput): input is AwaitedInput => 'jobId' in input;
