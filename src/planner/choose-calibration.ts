import type { Reason } from '../spectro/verdict.js';
import { type Group, slewBetween } from './calibration-groups.js';
import { daysBetween, describeDays, sameNight } from './night.js';
import { type Aspect, DETECTOR, describeSetup, differences, OPTICS, share } from './setup.js';
import type { UsableFrame } from './sorted-frames.js';

/** A group of calibration frames and the step that makes their master. */
export interface Master {
  step: string;
  frames: Group;
}

export interface Choice {
  step: string;
  why: string;
  warnings: Reason[];
}

/** Days after which a master that is not of the same night earns a warning. An arc always does. */
const VALID_DAYS = { bias: 7, dark: 30, flat: 7, arc: 0 };
/** Scaling up a dark shorter than this share of the exposure adds more noise than it removes. */
const SHORTEST_DARK = 0.2;
/** Degrees and days within which an arc has seen the same flexure as an exposure. */
const SAME_POINTING = { slew: 1, days: 2 / 24 };

type Kind = keyof typeof VALID_DAYS;

function standing(master: Master, frame: UsableFrame) {
  const [first] = master.frames;
  const gaps = master.frames.flatMap(({ facts }) => daysBetween(facts, frame.facts) ?? []);
  const days = gaps.length > 0 ? Math.min(...gaps) : undefined;
  return {
    master,
    days,
    sameNight: sameNight(first.facts, frame.facts),
    sameSlit: share(['slit width'], first, frame),
    samePointing: (slewBetween(first, frame) ?? Infinity) < SAME_POINTING.slew && (days ?? 0) < SAME_POINTING.days,
  };
}
type Standing = ReturnType<typeof standing>;

/** Candidates of one set-up rank by their penalties, the weightiest first, and then by time. */
function best(
  masters: readonly Master[],
  frame: UsableFrame,
  aspects: readonly Aspect[],
  penalties: (candidate: Standing) => (number | boolean)[],
): Standing | undefined {
  const ranked = masters
    .filter(({ frames }) => share(aspects, frames[0], frame))
    .map((master) => standing(master, frame))
    .map((candidate) => ({
      candidate,
      rank: [...penalties(candidate).map(Number), candidate.days ?? Number.MAX_VALUE],
    }))
    .sort((a, b) => a.rank.map((value, i) => value - b.rank[i]).find(Boolean) ?? 0);
  return ranked[0]?.candidate;
}

function named(kind: Kind, { frames }: Master): string {
  return `The ${kind} ${frames[0].name}${frames.length > 1 ? ` (with ${frames.length - 1} more)` : ''}`;
}

function explain(kind: Kind, { master, days, sameNight }: Standing, details: string[] = []): Choice {
  const when =
    days === undefined
      ? 'of unknown time'
      : `${sameNight ? 'of the same' : 'of another'} night, ${describeDays(days)} away`;
  const stale = !sameNight && days !== undefined && days >= VALID_DAYS[kind];
  const message = `${named(kind, master)} is ${when}. Supply one from the night of the exposure if there is any.`;
  return {
    step: master.step,
    why: `${named(kind, master)} has the same set-up and is ${[when, ...details].join(', ')}.`,
    warnings: stale ? [{ code: `${kind}-of-another-night`, message }] : [],
  };
}

const slitOf = ({ facts: { slitWidth } }: UsableFrame) =>
  slitWidth === undefined ? 'a slit of unknown width' : `a ${slitWidth} arcsec slit`;

export function chooseBias(masters: readonly Master[], frame: UsableFrame): Choice | undefined {
  const found = frame.facts.biasRemoved ? undefined : best(masters, frame, DETECTOR, (c) => [!c.sameNight]);
  return found && explain('bias', found);
}

export function chooseDark(masters: readonly Master[], frame: UsableFrame): Choice | undefined {
  const ratio = ({ frames }: Master) => (frames[0].facts.exposureTime ?? NaN) / (frame.facts.exposureTime ?? NaN);
  const longEnough = frame.facts.biasRemoved ? [] : masters.filter((master) => ratio(master) >= SHORTEST_DARK);
  const found = best(longEnough, frame, DETECTOR, (c) => [
    Math.round(10 * Math.max(0, 1 - ratio(c.master))),
    !c.sameNight,
  ]);
  return found && explain('dark', found, [`exposed for ${found.master.frames[0].facts.exposureTime} s`]);
}

/** Each slit has its own roughness and its own ends, so the slit counts for more than the night. */
export function chooseFlat(masters: readonly Master[], frame: UsableFrame): Choice | undefined {
  const found = best(masters, frame, OPTICS, (c) => [(c.days ?? 0) > VALID_DAYS.flat, !c.sameSlit, !c.sameNight]);
  if (!found || found.sameSlit) return found && explain('flat', found);
  const slits = `${slitOf(found.master.frames[0])}, not ${slitOf(frame)}`;
  const choice = explain('flat', found, [`through ${slits}`]);
  const message = `${named('flat', found.master)} was taken through ${slits}, so the illumination along the slit may be off. Supply flats through the same slit.`;
  return { ...choice, warnings: [...choice.warnings, { code: 'flat-of-another-slit', message }] };
}

/** An arc through a narrower slit is usual and sharper. One through a wider slit blends its lines. */
export function chooseArc(masters: readonly Master[], frame: UsableFrame): Choice | undefined {
  const wider = (c: Standing) =>
    !c.sameSlit && (c.master.frames[0].facts.slitWidth ?? 0) > (frame.facts.slitWidth ?? Infinity);
  const found = best(masters, frame, OPTICS, (c) => [
    !c.sameNight && !c.samePointing,
    wider(c),
    !c.samePointing,
    !c.sameSlit,
  ]);
  if (!found) return undefined;
  const slits = `through ${slitOf(found.master.frames[0])}, not ${slitOf(frame)}`;
  const choice = explain('arc', found, [
    ...(found.samePointing ? ['at the same pointing'] : []),
    ...(found.sameSlit ? [] : [slits]),
  ]);
  const message = `${named('arc', found.master)} was taken ${slits}, so its lines are broader. Supply an arc through the same slit.`;
  if (wider(found)) choice.warnings.push({ code: 'arc-of-wider-slit', message });
  return choice;
}

/** How the group that comes nearest to a frame's set-up differs from it, as a sentence with a leading space. */
function nearMiss(kind: Kind, masters: readonly Master[], frame: UsableFrame): string {
  const aspects = kind === 'flat' || kind === 'arc' ? OPTICS : DETECTOR;
  const [nearest] = masters
    .map((master) => ({ master, found: differences(aspects, master.frames[0], frame) }))
    .sort((a, b) => a.found.length - b.found.length);
  return nearest?.found.length ? ` ${named(kind, nearest.master)} has ${nearest.found.join('; ')}.` : '';
}

export function missingArc(masters: readonly Master[], frame: UsableFrame): Reason {
  const cause = `${frame.name} has no arc of its set-up (${describeSetup(frame)}), so it cannot be given wavelengths.`;
  return {
    code: 'no-arc',
    message: `${cause}${nearMiss('arc', masters, frame)} Supply an arc taken with this set-up.`,
  };
}

/** A mask cannot be calibrated without either. */
export function missingMaster(kind: 'bias' | 'flat', masters: readonly Master[], frame: UsableFrame): Reason {
  const cause = `${frame.name} has no ${kind} of its set-up (${describeSetup(frame)}), which its recipes need.`;
  return {
    code: `no-${kind}`,
    message: `${cause}${nearMiss(kind, masters, frame)} Supply some taken with this set-up.`,
  };
}

/** The recipe warns of a missing bias or flat. Only the planner knows that there was one, and why it does not fit. */
export function unfitting(kind: 'bias' | 'flat', masters: readonly Master[], frame: UsableFrame): Reason[] {
  const difference = nearMiss(kind, masters, frame);
  return difference
    ? [{ code: `${kind}-of-another-setup`, message: `No ${kind} fits this exposure.${difference}` }]
    : [];
}
