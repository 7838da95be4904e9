import type { RefusedPart } from '../recipes/recipe.js';
import type { Reason } from '../spectro/verdict.js';
import type { Master } from './choose-calibration.js';
import type { MissingCalibration, PlannedInput, PlannedStep } from './plan.js';
import type { ReadFrame, UsableFrame } from './sorted-frames.js';
import type { MasterDescription, StoredMaster } from './stored-master.js';
import type { StandardStar } from '../instruments/standards.js';

export interface StepDraft {
  recipe: string;
  /** Words that tell this step from others of its recipe. */
  label: (string | undefined)[];
  tag: string;
  frames: readonly UsableFrame[];
  /** Raw frames of a second kind. */
  companions?: { tag: string; frames: readonly UsableFrame[] };
  calibrations?: PlannedInput[];
  /** What the chain would set. The user's values beat these. */
  parameters?: Record<string, unknown>;
  slits?: number[];
  master?: MasterDescription;
  warnings?: Reason[];
}

/** What a chain writes its plan into. */
export interface PlanBuilder {
  /** Gives the step's id. */
  add(draft: StepDraft): string;
  refuse(frame: UsableFrame, reason: Reason): void;
  /** Notes a calibration that an exposure lacks. */
  lack(frame: UsableFrame, reason: Reason): void;
  /** The masters of earlier reductions, the latest first. */
  stored: readonly StoredMaster[];
  /** The stars whose fluxes are built in. */
  standards: readonly StandardStar[];
  /** What the user set a recipe's parameter to. */
  asked(recipe: string, parameter: string): unknown;
}

export const storedMasters = ({ stored }: PlanBuilder, tag: string): Master[] =>
  stored.flatMap((master) =>
    master.tag === tag && !master.hintOnly ? { step: master.product, frames: master.frames, stored: master } : [],
  );

/** A sequence of recipes that reduces one kind of spectrograph. A profile names its chain. */
export interface Chain {
  name: string;
  recipes: readonly string[];
  /** The frames come in order of time. `tables` are the files that hold no image. */
  plan(frames: readonly UsableFrame[], builder: PlanBuilder, tables: readonly ReadFrame[]): void;
}

const LONGEST_ID = 80;

export const stemOf = (name: string): string => name.replace(/(\.(fits?|fts|gz|bz2|fz))+$/i, '');

const rawInputs = ({ tag, frames }: Pick<StepDraft, 'tag' | 'frames'>): PlannedInput[] =>
  frames.map(({ id: frame, overrides }) => ({ tag, frame, ...(overrides && { overrides }) }));

export function createPlanBuilder(
  parameters: ReadonlyMap<string, Record<string, unknown>>,
  stored: readonly StoredMaster[] = [],
  standards: readonly StandardStar[] = [],
): PlanBuilder & {
  missing: MissingCalibration[];
  steps: PlannedStep[];
  refused: RefusedPart[];
} {
  const steps: PlannedStep[] = [];
  const refused: RefusedPart[] = [];
  const missing: MissingCalibration[] = [];
  // In lower case, because many file systems ignore case.
  const taken = new Set<string>();

  function uniqueId(words: StepDraft['label']): string {
    const safe = words
      .filter(Boolean)
      .join('-')
      .replace(/[^\w.+-]+/g, '_');
    const base = safe.slice(0, LONGEST_ID).replace(/\.+$/, '');
    let id = base;
    for (let n = 2; taken.has(id.toLowerCase()); n++) id = `${base}-${n}`;
    taken.add(id.toLowerCase());
    return id;
  }

  return {
    steps,
    refused,
    missing,
    stored,
    standards,
    asked: (recipe, parameter) => parameters.get(recipe)?.[parameter],
    add({
      recipe,
      label,
      tag,
      frames,
      companions,
      calibrations = [],
      parameters: preferred,
      slits,
      master,
      warnings = [],
    }) {
      const id = uniqueId([recipe, ...label]);
      const inputs = [...rawInputs({ tag, frames }), ...(companions ? rawInputs(companions) : []), ...calibrations];
      steps.push({
        id,
        recipe,
        inputs,
        parameters: { ...preferred, ...parameters.get(recipe) },
        profile: frames.at(0)?.profile,
        ...(slits && { slits }),
        ...(master && { master }),
        warnings,
      });
      return id;
    },
    lack: (frame, reason) => void missing.push({ frame: frame.name, ...reason }),
    refuse: (frame, reason) => void refused.push({ frame: frame.name, ...reason }),
  };
}
