import { FrameOverridesSchema, type InstrumentProfile } from '../instruments/profile.js';
import { InvalidProfile, resolveProfile } from '../instruments/profiles.js';
import { schemaProblems } from '../instruments/schema-problems.js';
import type { StandardSource } from '../instruments/summary.js';
import { InvalidRequest, resolveRequest } from '../recipes/parameters.js';
import type { Recipe, RefusedPart } from '../recipes/recipe.js';
import type { Registry } from '../recipes/registry.js';
import { planCombining, splitCombining } from './chains/combine.js';
import { echelle } from './chains/echelle.js';
import { fors, vimos } from './chains/eso.js';
import { longSlit } from './chains/long-slit.js';
import { echelleProfiles } from './echelle-profiles.js';
import { inferDetectors } from './infer-detectors.js';
import { nightOf } from './night.js';
import type { NightFrame, Plan, PlannedFrame, PlannedStep } from './plan.js';
import { type Chain, createPlanBuilder } from './plan-builder.js';
import { describeSetup } from './setup.js';
import { applySavedSolutions, type SavedSolution } from './saved-solutions.js';
import { shareParameters } from './share-parameters.js';
import { isUsable, type ReadFrame, sortedFrames } from './sorted-frames.js';
import type { StoredMaster } from './stored-master.js';

/** The first serves a profile that names none. */
export const CHAINS: readonly Chain[] = [longSlit, fors, vimos, echelle];

export interface PlanOptions {
  registry: Registry;
  references: StandardSource;
  /** A built-in profile's name, or a profile. Absent: each frame gets the built-in one that matches it. */
  instrument?: string | object;
  /** `NAME` or `recipe.NAME`. Values may be text. */
  parameters?: Readonly<Record<string, unknown>>;
  /** Masters of earlier reductions, the latest first. They serve where no frame that is given does. */
  stored?: readonly StoredMaster[];
  /** Solutions that were made by hand, the latest first. Each serves the very arcs that it was made from. */
  saved?: readonly SavedSolution[];
}

function chainOf({ chain: name = CHAINS[0].name }: InstrumentProfile): Chain {
  const chain = CHAINS.find((candidate) => candidate.name === name);
  if (chain) return chain;
  const names = CHAINS.map((candidate) => candidate.name).join(', ');
  throw new InvalidRequest([`The profile names the chain "${name}". The valid ones are: ${names}.`]);
}

function requestedProfile(instrument: PlanOptions['instrument']): InstrumentProfile | undefined {
  try {
    return instrument === undefined ? undefined : resolveProfile(instrument);
  } catch (error) {
    throw error instanceof InvalidProfile ? new InvalidRequest([error.message]) : error;
  }
}

function checkOverrides(frames: readonly NightFrame[]): void {
  const problems = frames.flatMap(({ name, overrides }) =>
    (overrides ? schemaProblems(FrameOverridesSchema, overrides) : []).map((text) => `Stated for ${name}: ${text}.`),
  );
  if (problems.length > 0) throw new InvalidRequest(problems);
}

function recipeNamed(registry: Registry, name: string): Recipe {
  const recipe = registry.find(name);
  if (!recipe) throw new Error(`The registry lacks the recipe ${name}.`);
  return recipe;
}

function plannedFrame(
  { id, name, kind, why, repeats, profile, facts }: ReadFrame,
  steps: readonly PlannedStep[],
): PlannedFrame {
  const optics = kind === 'bias' || kind === 'dark' ? `binning ${facts.binning.join('x')}` : describeSetup({ facts });
  const setup = kind === 'unknown' ? undefined : `${facts.instrument ?? profile.name}: ${optics}`;
  const known = { id, name, kind, why, profile: profile.name, target: facts.target, night: nightOf(facts), setup };
  const use =
    kind === 'unknown' && steps.flatMap(({ inputs }) => inputs).find((input) => 'frame' in input && input.frame === id);
  if (use && use.tag === 'SAVED_SOLUTION') return { ...known, why: 'It is a wavelength solution made by hand.' };
  if (use) return { ...known, why: `It is a table, and serves as ${use.tag}.` };
  if (!repeats) return known;
  return { ...known, kind: repeats.kind, why: `It is the same exposure as ${repeats.name}, and counts once.` };
}

/** An image that cannot be read may be someone's exposure, unlike a table that lies in the same folder. */
function unreadable({ name, refusal, repeats, summary }: ReadFrame): RefusedPart[] {
  return refusal && !repeats && summary.images.length > 0 ? [{ frame: name, ...refusal.reason }] : [];
}

const NOTHING_TO_REDUCE: RefusedPart = {
  code: 'nothing-to-reduce',
  message: 'No frame was recognised as a calibration or a spectrum. State their kinds, or give an instrument profile.',
};

/** Decides what to run on a set of frames, and says why. Throws an `InvalidRequest` for a wrong request. */
export function planNight(frames: readonly NightFrame[], options: PlanOptions): Plan {
  const { registry, references, instrument } = options;
  const [combining, parameters] = splitCombining(options.parameters ?? {});
  checkOverrides(frames);
  const requested = requestedProfile(instrument);
  const echelles = echelleProfiles(frames, requested, options.stored);
  const others = frames.filter((frame) => !echelles.profiles.has(frame));
  const inferred = inferDetectors(others, requested, options.stored);
  const detectors = [...(inferred?.detectors ?? []), ...echelles.detectors];
  const read = sortedFrames(
    frames,
    references,
    requested && (inferred?.profile ?? requested),
    inferred?.profile,
    echelles.profiles,
  );
  const chains = read.length > 0 ? [...new Set(read.map(({ profile }) => chainOf(profile)))] : [CHAINS[0]];
  const recipes = [...new Set(chains.flatMap((chain) => chain.recipes))].map((name) => recipeNamed(registry, name));
  if (combining.coadd) recipes.push(recipeNamed(registry, 'coadd'));

  const builder = createPlanBuilder(shareParameters(recipes, parameters), options.stored, references.standards());
  for (const chain of chains) {
    chain.plan(
      read.filter(isUsable).filter(({ profile }) => chainOf(profile) === chain),
      builder,
      read.filter(({ summary }) => summary.images.length === 0),
    );
  }
  applySavedSolutions(builder.steps, read, options.saved);
  planCombining(read.filter(isUsable), combining, { builder, registry });
  for (const { recipe, inputs, parameters } of builder.steps) {
    resolveRequest(recipeNamed(registry, recipe), { tags: inputs.map(({ tag }) => tag), parameters });
  }

  const refused = [...read.flatMap(unreadable), ...builder.refused];
  if (builder.steps.length === 0 && refused.length === 0) refused.push(NOTHING_TO_REDUCE);
  return {
    frames: read.map((frame) => plannedFrame(frame, builder.steps)),
    ...(detectors.length > 0 && { detectors }),
    steps: builder.steps,
    missing: builder.missing,
    refused,
  };
}
