import { InvalidRequest } from '../../recipes/parameters.js';
import type { Registry } from '../../recipes/registry.js';
import type { Reason } from '../../spectro/verdict.js';
import { slewBetween } from '../calibration-groups.js';
import { daysBetween, sameNight } from '../night.js';
import type { PlannedStep } from '../plan.js';
import { type PlanBuilder, stemOf } from '../plan-builder.js';
import { DETECTOR, OPTICS, share } from '../setup.js';
import type { UsableFrame } from '../sorted-frames.js';
import { SECONDS_PER_DAY } from '../../spectro/constants.js';

/** Parameters of a reduction that belong to no recipe. */
export type Combining = Record<'coadd' | 'nod', boolean>;

/** Degrees. Below the least, a change of pointing may be the header's rounding; the most is half a long slit. */
const NOD = { least: 3 / 3600, most: 4 / 60 };
/** Degrees within which frames without a name are of one target. */
const SAME_POINTING = 0.5 / 60;
/** Days between the starts of a pair, beyond its exposure time, after which the sky is another. */
const NOD_GAP = 30 / 1440;

const NO_NOD: Reason = {
  code: 'no-nod-partner',
  message:
    'No exposure of this target near in time points 3 to 240 arcseconds away, so no nod is subtracted. If the header misses the offset, state ra and dec for the frames.',
};

/** Takes the switches out of a reduction's parameters. */
export function splitCombining(given: Readonly<Record<string, unknown>>): [Combining, Record<string, unknown>] {
  const { coadd = false, nod = false, ...others } = given;
  const read = (name: string, value: unknown) => {
    if (/^(true|false)$/i.test(String(value))) return String(value).toLowerCase() === 'true';
    throw new InvalidRequest([`The parameter "${name}" must be true or false.`]);
  };
  return [{ coadd: read('coadd', coadd), nod: read('nod', nod) }, others];
}

/** A name without its spelling: `NGC 1068` is `ngc1068`. Signs stay, as they tell stars apart. */
const nameOf = ({ facts }: UsableFrame) => facts.target?.toLowerCase().replace(/[\s_]/g, '') || undefined;

function sameTarget(a: UsableFrame, b: UsableFrame): boolean {
  if (!share(OPTICS, a, b) || !sameNight(a.facts, b.facts)) return false;
  const slew = slewBetween(a, b);
  if (!nameOf(a) || !nameOf(b)) return (slew ?? Infinity) <= SAME_POINTING;
  return nameOf(a) === nameOf(b) && (slew ?? 0) <= NOD.most;
}

function nodPartner(frame: UsableFrame, others: readonly UsableFrame[]): UsableFrame | undefined {
  const away = (other: UsableFrame) => daysBetween(frame.facts, other.facts) ?? 0;
  const reach = NOD_GAP + (frame.facts.exposureTime ?? 0) / SECONDS_PER_DAY;
  return others
    .filter((other) => (slewBetween(frame, other) ?? 0) >= NOD.least && away(other) <= reach)
    .filter((other) => share([...DETECTOR, 'slit width'], frame, other))
    .sort((a, b) => away(a) - away(b))[0];
}

interface Draft {
  builder: PlanBuilder & { steps: PlannedStep[] };
  registry: Registry;
}

const makes = ({ registry }: Draft, step: PlannedStep, tag: string) =>
  registry.find(step.recipe)?.products.some((product) => product.tag === tag);

function extractionOf(draft: Draft, frame: UsableFrame): PlannedStep | undefined {
  const holds = ({ inputs }: PlannedStep) =>
    inputs.some((input) => 'frame' in input && input.frame === frame.id && input.tag !== 'NOD');
  return draft.builder.steps.find((step) => holds(step) && makes(draft, step, 'SPECTRUM'));
}

/** The step that calibrates an extraction's spectra: a later one, or itself if it is given a response. */
function calibrationOf(draft: Draft, extraction: PlannedStep): PlannedStep | undefined {
  if (extraction.inputs.some(({ tag }) => tag.endsWith('SPECPHOT_TABLE'))) return extraction;
  const follows = ({ inputs }: PlannedStep) =>
    inputs.some((input) => 'step' in input && input.step === extraction.id && input.tag === 'SPECTRUM');
  return draft.builder.steps.find((step) => follows(step) && makes(draft, step, 'FLUX_SPECTRUM'));
}

function planNods(draft: Draft, frames: readonly UsableFrame[]): void {
  for (const frame of frames) {
    const step = extractionOf(draft, frame);
    if (step?.recipe !== 'extract') continue;
    const partner = nodPartner(frame, frames);
    if (!partner) step.warnings.push(NO_NOD);
    else
      step.inputs.push({ tag: 'NOD', frame: partner.id, ...(partner.overrides && { overrides: partner.overrides }) });
  }
}

function planCoadds(draft: Draft, frames: readonly UsableFrame[]): void {
  const [{ facts, name }] = frames;
  const extractions = [...new Set(frames.flatMap((frame) => extractionOf(draft, frame) ?? []))];
  const calibrations = extractions.flatMap((step) => calibrationOf(draft, step) ?? []);
  const why = 'It is of the same target, set-up and night.';
  for (const [tag, steps, word] of [
    ['SPECTRUM', extractions, undefined],
    ['FLUX_SPECTRUM', calibrations, 'flux'],
  ] as const) {
    if (steps.length < 2) continue;
    draft.builder.add({
      recipe: 'coadd',
      label: [word, facts.target ?? stemOf(name)],
      tag,
      frames: [],
      calibrations: steps.map(({ id }) => ({ tag, step: id, why, optional: true })),
      parameters: { match: 'position' },
    });
  }
}

/** Adds to the chains' steps, for each target, the subtraction of nods and the coadds that were asked for. */
export function planCombining(frames: readonly UsableFrame[], wanted: Combining, draft: Draft): void {
  const targets: UsableFrame[][] = [];
  for (const frame of frames.filter(({ kind }) => kind === 'science')) {
    const target = targets.find(([first]) => sameTarget(first, frame));
    if (target) target.push(frame);
    else targets.push([frame]);
  }
  for (const target of targets) {
    if (wanted.nod) planNods(draft, target);
    if (wanted.coadd) planCoadds(draft, target);
  }
}
