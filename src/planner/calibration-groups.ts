import { separation } from '../instruments/sky-position.js';
import { daysBetween, sameNight } from './night.js';
import { DETECTOR, EVERYTHING, opticsOf, share } from './setup.js';
import type { UsableFrame } from './sorted-frames.js';
import type { ObservedFrame } from './stored-master.js';

/** Frames that make one master, in order of time. */
export type Group = UsableFrame[];

/** Days. Arcs further apart than this belong to separate sequences. */
const ARC_SEQUENCE_GAP = 20 / 1440;
/** Degrees. A parked telescope drifts by 5 in that time. */
const ARC_SEQUENCE_SLEW = 6;
/** Days. Another lamp may have had to warm up first. */
const LAMP_CHANGE_GAP = 60 / 1440;
/** Degrees a day by which the sky turns past a parked telescope. */
const SIDEREAL_DRIFT = 361;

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
export function slewBetween({ facts: a }: ObservedFrame, { facts: b }: ObservedFrame): number | undefined {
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

function addsLamp(group: Group, { facts: { lamps = [] } }: UsableFrame): boolean {
  return lamps.some((lamp) => group.every(({ facts }) => facts.lamps?.length && !facts.lamps.includes(lamp)));
}

function telescopeStayed(a: UsableFrame, b: UsableFrame, days: number): boolean {
  const slew = slewBetween(a, b) ?? 0;
  const parked = Math.abs((a.facts.dec ?? 0) - (b.facts.dec ?? 0)) < 0.1 && slew <= SIDEREAL_DRIFT * days + 1;
  return slew <= ARC_SEQUENCE_SLEW || parked;
}

/** Arcs are summed only within a sequence at one pointing, because the spectrograph flexes between them. */
export function groupArcs(frames: readonly UsableFrame[]): Group[] {
  const exposures = frames.filter(isExposure);
  return cluster(ofKind(frames, 'arc'), (group, frame) => {
    const last = group[group.length - 1];
    const [from = NaN, to = NaN] = [last.facts.mjd, frame.facts.mjd];
    const days = daysBetween(last.facts, frame.facts) ?? 0;
    // A bright lamp is often dimmed by a filter that the others do without.
    const [aspects, gap] = addsLamp(group, frame)
      ? [[...DETECTOR, ...opticsOf(frame), 'slit width' as const], LAMP_CHANGE_GAP]
      : [EVERYTHING, ARC_SEQUENCE_GAP];
    return (
      share(aspects, last, frame) &&
      days <= gap &&
      telescopeStayed(last, frame, days) &&
      !exposures.some((other) => {
        const { mjd = NaN } = other.facts;
        return mjd > from && mjd < to && share(['instrument'], other, frame);
      })
    );
  });
}
