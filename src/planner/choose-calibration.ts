import type { Reason } from '../spectro/verdict.js';
import { slewBetween } from './calibration-groups.js';
import { daysBetween, describeDays, sameNight } from './night.js';
import type { PlannedInput } from './plan.js';
import { type Aspect, DETECTOR, describeSetup, differences, LIGHT_PATH, opticsOf, share } from './setup.js';
import type { ObservedFrame, StoredMaster } from './stored-master.js';

/** A group of calibration frames and the step that makes their master. */
export interface Master {
  step: string;
  frames: readonly ObservedFrame[];
  /** Set if it exists already. `step` is then no step of this plan. */
  stored?: StoredMaster;
}

export interface Choice {
  step: string;
  stored?: StoredMaster;
  why: string;
  warnings: Reason[];
}

/** Days beyond which a calibration is not used. */
export const VALID_DAYS = { bias: 30, dark: 90, flat: 90, arc: 30, response: 90 };
/** Days within which the dust on a slit and a detector has hardly moved. */
const FRESH_FLAT = 7;
/** Scaling up a dark shorter than this share of the exposure adds more noise than it removes. */
const SHORTEST_DARK = 0.2;
/** Degrees and days within which an arc has seen the same flexure as an exposure. */
const SAME_POINTING = { slew: 1, days: 2 / 24 };

type Kind = keyof typeof VALID_DAYS;

function aspectsOf(kind: Kind, frame: ObservedFrame): readonly Aspect[] {
  if (kind === 'response') return LIGHT_PATH;
  return kind === 'flat' || kind === 'arc' ? opticsOf(frame) : DETECTOR;
}

function standing(master: Master, frame: ObservedFrame) {
  const [first] = master.frames;
  const gaps = master.frames.flatMap(({ facts }) => daysBetween(facts, frame.facts) ?? []);
  const days = gaps.length > 0 ? Math.min(...gaps) : undefined;
  return {
    master,
    days,
    sameNight: sameNight(first.facts, frame.facts),
    sameSlit: share(['slit width'], first, frame),
    sameFilter: share(['filter'], first, frame),
    samePointing: (slewBetween(first, frame) ?? Infinity) < SAME_POINTING.slew && (days ?? 0) < SAME_POINTING.days,
  };
}
type Standing = ReturnType<typeof standing>;

/** How raw pixels become an image. Only a bias or a dark also depends on the level that was taken off first. */
function treatment(kind: Kind, { layout: { direction, amplifiers } }: ObservedFrame): string {
  const levelled = amplifiers.map(({ data, overscan }) => [data.x0, data.y0, overscan !== undefined]);
  return [direction === 'falling', ...(kind === 'bias' || kind === 'dark' ? levelled : [])].join();
}

/** Whoever hands in frames together vouches for them. A stored master may be of another set-up or profile. */
function isValid(kind: Kind, { master, days, sameNight }: Standing, frame: ObservedFrame): boolean {
  if (!master.stored) return (days ?? 0) <= VALID_DAYS[kind];
  const opticsKnown = kind === 'bias' || kind === 'dark' || frame.facts.disperser !== undefined;
  const treatedAlike = kind === 'response' || treatment(kind, master.frames[0]) === treatment(kind, frame);
  return days !== undefined && days <= VALID_DAYS[kind] && (opticsKnown || sameNight) && treatedAlike;
}

/** Valid candidates of one set-up: those handed in before stored ones, then by their penalties, then by time. */
function ranked(
  kind: Kind,
  masters: readonly Master[],
  frame: ObservedFrame,
  penalties: (candidate: Standing) => (number | boolean)[],
): Standing[] {
  return masters
    .filter(({ frames }) => share(aspectsOf(kind, frame), frames[0], frame))
    .map((master) => standing(master, frame))
    .filter((candidate) => isValid(kind, candidate, frame))
    .map((candidate) => ({
      candidate,
      rank: [Boolean(candidate.master.stored), ...penalties(candidate), candidate.days ?? Number.MAX_VALUE].map(Number),
    }))
    .sort((a, b) => a.rank.map((value, i) => value - b.rank[i]).find(Boolean) ?? 0)
    .map(({ candidate }) => candidate);
}

function named(kind: Kind, { frames, stored }: Master): string {
  const others = (stored?.sources ?? frames).length - 1;
  const noun = stored ? `catalog's ${kind} from` : kind;
  return `The ${noun} ${frames[0].name}${others > 0 ? ` (with ${others} more)` : ''}`;
}

/** One way in which a candidate differs from the ideal. With a `warning`, that makes it second best. */
interface Detail {
  text: string;
  warning?: { code: string; effect: string };
}

function explain(kind: Kind, { master, days, sameNight }: Standing, details: Detail[] = []): Choice {
  const when =
    days === undefined
      ? 'of unknown time'
      : `${sameNight ? 'of the same' : 'of another'} night, ${describeDays(days)} away`;
  const name = named(kind, master);
  const advice = 'Supply one from the night of the exposure if there is any.';
  return {
    step: master.step,
    ...(master.stored && { stored: master.stored }),
    why: `${name} has the same set-up and is ${[when, ...details.map(({ text }) => text)].join(', ')}.`,
    warnings: [
      ...(sameNight ? [] : [{ code: `${kind}-of-another-night`, message: `${name} is ${when}. ${advice}` }]),
      ...details.flatMap(({ text, warning }) =>
        warning ? { code: warning.code, message: `${name} was taken ${text}, so ${warning.effect}` } : [],
      ),
    ],
  };
}

const slitOf = ({ facts: { slitWidth } }: ObservedFrame) =>
  slitWidth === undefined ? 'a slit of unknown width' : `a ${slitWidth} arcsec slit`;

function otherSlit({ master, sameSlit }: Standing, frame: ObservedFrame, warning?: Detail['warning']): Detail[] {
  return sameSlit ? [] : [{ text: `through ${slitOf(master.frames[0])}, not ${slitOf(frame)}`, warning }];
}

function otherFilter(kind: Kind, { master, sameFilter }: Standing, frame: ObservedFrame, effect: string): Detail[] {
  if (sameFilter) return [];
  const warning = { code: `${kind}-of-another-filter`, effect: `${effect}. Supply one through the same filter.` };
  return [{ text: `with ${differences(['filter'], master.frames[0], frame)[0]}`, warning }];
}

export function chooseBias(masters: readonly Master[], frame: ObservedFrame): Choice | undefined {
  const found = frame.facts.biasRemoved ? undefined : ranked('bias', masters, frame, (c) => [!c.sameNight]).at(0);
  return found && explain('bias', found);
}

export function chooseDark(masters: readonly Master[], frame: ObservedFrame): Choice | undefined {
  const ratio = ({ frames }: Master) => (frames[0].facts.exposureTime ?? NaN) / (frame.facts.exposureTime ?? NaN);
  const longEnough = frame.facts.biasRemoved ? [] : masters.filter((master) => ratio(master) >= SHORTEST_DARK);
  const found = ranked('dark', longEnough, frame, (c) => [
    Math.round(10 * Math.max(0, 1 - ratio(c.master))),
    !c.sameNight,
  ]).at(0);
  return found && explain('dark', found, [{ text: `exposed for ${found.master.frames[0].facts.exposureTime} s` }]);
}

/** Each slit has its own roughness and its own ends, so the slit counts for more than the night. */
export function chooseFlat(masters: readonly Master[], frame: ObservedFrame): Choice | undefined {
  const found = ranked('flat', masters, frame, (c) => [
    !c.sameFilter,
    (c.days ?? 0) > FRESH_FLAT,
    !c.sameSlit,
    !c.sameNight,
  ]).at(0);
  if (!found) return undefined;
  return explain('flat', found, [
    ...otherSlit(found, frame, {
      code: 'flat-of-another-slit',
      effect: 'the illumination along the slit may be off. Supply flats through the same slit.',
    }),
    ...otherFilter('flat', found, frame, 'it may not light the same wavelengths'),
  ]);
}

const WIDER_SLIT = { code: 'arc-of-wider-slit', effect: 'its lines are broader. Supply an arc through the same slit.' };
const OTHER_SLIT = {
  code: 'arc-of-another-slit',
  effect: 'the zero point rests on the sky lines or on both slits having one centre.',
};

/** Every arc that may serve, the best first. One through a wider slit blends its lines, so a narrower one is better. */
export function rankArcs(masters: readonly Master[], frame: ObservedFrame): Choice[] {
  const wider = (c: Standing) =>
    !c.sameSlit && (c.master.frames[0].facts.slitWidth ?? 0) > (frame.facts.slitWidth ?? Infinity);
  const penalties = (c: Standing) => [
    !c.sameNight && !c.samePointing,
    !c.sameFilter,
    wider(c),
    !c.samePointing,
    !c.sameSlit,
  ];
  return ranked('arc', masters, frame, penalties).map((found) =>
    explain('arc', found, [
      ...(found.samePointing ? [{ text: 'at the same pointing' }] : []),
      ...otherSlit(found, frame, wider(found) ? WIDER_SLIT : OTHER_SLIT),
      ...otherFilter('arc', found, frame, 'the zero point rests on the sky lines'),
    ]),
  );
}

export const chooseArc = (masters: readonly Master[], frame: ObservedFrame): Choice | undefined =>
  rankArcs(masters, frame).at(0);

/** Through the same slit the losses are alike. */
export function chooseStoredResponse(masters: readonly Master[], frame: ObservedFrame): Choice | undefined {
  const found = ranked('response', masters, frame, (c) => [!c.sameNight, !c.sameSlit]).at(0);
  return found && explain('response', found);
}

/** The input by which a step takes a choice. */
export function inputOf(tag: string, { step, stored, why }: Choice, { optional = false } = {}): PlannedInput {
  if (!stored) return { tag, step, why, optional };
  return { tag, product: stored.product, name: stored.name, sha256: stored.sha256, why };
}

/** Why the group that comes nearest to a frame's set-up does not serve it, as a sentence with a leading space. */
function nearMiss(kind: Kind, masters: readonly Master[], frame: ObservedFrame): string {
  const nearest = masters
    .filter(({ stored }) => !stored)
    .map((master) => ({
      ...standing(master, frame),
      found: differences(aspectsOf(kind, frame), master.frames[0], frame),
    }))
    .sort((a, b) => a.found.length - b.found.length || (a.days ?? 0) - (b.days ?? 0))
    .at(0);
  if (!nearest) return '';
  const { master, found, days = 0 } = nearest;
  if (found.length > 0) return ` ${named(kind, master)} has ${found.join('; ')}.`;
  const limit = VALID_DAYS[kind];
  return days > limit ? ` ${named(kind, master)} is ${describeDays(days)} away, and valid for ${limit} days.` : '';
}

export function missingArc(masters: readonly Master[], frame: ObservedFrame): Reason {
  const cause = `${frame.name} has no arc of its set-up (${describeSetup(frame)}).`;
  return {
    code: 'no-arc',
    message: `${cause}${nearMiss('arc', masters, frame)} Supply an arc taken with this set-up.`,
  };
}

/** A mask cannot be calibrated without either. */
export function missingMaster(kind: 'bias' | 'flat', masters: readonly Master[], frame: ObservedFrame): Reason {
  const cause = `${frame.name} has no ${kind} of its set-up (${describeSetup(frame)}), which its recipes need.`;
  return {
    code: `no-${kind}`,
    message: `${cause}${nearMiss(kind, masters, frame)} Supply some taken with this set-up.`,
  };
}

/** The recipe warns of a missing bias or flat. Only the planner knows that there was one, and why it does not fit. */
export function unfitting(kind: 'bias' | 'flat', masters: readonly Master[], frame: ObservedFrame): Reason[] {
  const difference = nearMiss(kind, masters, frame);
  return difference
    ? [{ code: `${kind}-of-another-setup`, message: `No ${kind} fits this exposure.${difference}` }]
    : [];
}
