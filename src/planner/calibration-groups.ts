import { separation } from '../instruments/sky-position.js';
import { daysBetween, sameNight } from './night.js';
import { DETECTOR, EVERYTHING, share } from './setup.js';
import type { UsableFrame } from './sorted-frames.js';

/** Frames that make one master, in order of time. */
export type Group = UsableFrame[];

/** Days. Arcs further apart than this belong to separate sequences. */
const ARC_SEQUENCE_GAP = 20 / 1440;
/** Degrees. A parked telescope drifts by 5 in that time. */
const ARC_SEQUENCE_SLEW = 6;

function cluster(frames: readonly UsableFrame[], joins: (group: Group, frame: UsableFrame) => boolean): Group[] {
  const groups: Group[] = [];
  for (const frame of frames) {
    const group = groups.findLast((candidate) => joins(candidate, frame));
    if (group) group.push(frame);
    else groups.push([frame]);
  }
  return groups;
}

const ofKind = (frames: readonly UsableFrame[], kind: string) => frames.filter((frame) => frame.kind === kind);

export const isExposure = ({ kind }: UsableFrame): boolean => kind === 'science' || kind === 'standard';

/** Degrees. Absent if either pointing is unknown. */
export function slewBetween({ facts: a }: UsableFrame, { facts: b }: UsableFrame): number | undefined {
  if (a.ra === undefined || a.dec === undefined || b.ra === undefined || b.dec === undefined) return undefined;
  return separation({ ra: a.ra, dec: a.dec }, { ra: b.ra, dec: b.dec });
}

export function groupBiases(frames: readonly UsableFrame[]): Group[] {
  return cluster(
    ofKind(frames, 'bias'),
    ([first], frame) => share(DETECTOR, first, frame) && sameNight(first.facts, frame.facts),
  );
}

export function groupDarks(frames: readonly UsableFrame[]): Group[] {
  const equallyLong = (
    { facts: { exposureTime: a = 0 } }: UsableFrame,
    { facts: { exposureTime: b = 0 } }: UsableFrame,
  ) => Math.abs(a - b) <= 0.05 * Math.max(a, b);
  return cluster(
    ofKind(frames, 'dark'),
    ([first], frame) =>
      share(DETECTOR, first, frame) && sameNight(first.facts, frame.facts) && equallyLong(first, frame),
  );
}

export function groupFlats(frames: readonly UsableFrame[]): Group[] {
  return cluster(
    ofKind(frames, 'flat'),
    ([first], frame) => share(EVERYTHING, first, frame) && sameNight(first.facts, frame.facts),
  );
}

/** Arcs are summed only within a sequence at one pointing, because the spectrograph flexes between them. */
export function groupArcs(frames: readonly UsableFrame[]): Group[] {
  const exposures = frames.filter(isExposure);
  return cluster(ofKind(frames, 'arc'), (group, frame) => {
    const last = group[group.length - 1];
    const [from = NaN, to = NaN] = [last.facts.mjd, frame.facts.mjd];
    return (
      share(EVERYTHING, last, frame) &&
      (daysBetween(last.facts, frame.facts) ?? 0) <= ARC_SEQUENCE_GAP &&
      (slewBetween(last, frame) ?? 0) <= ARC_SEQUENCE_SLEW &&
      !exposures.some((other) => {
        const { mjd = NaN } = other.facts;
        return mjd > from && mjd < to && share(['instrument'], other, frame);
      })
    );
  });
}
