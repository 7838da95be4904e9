import type { InstrumentProfile } from '../instruments/profile.js';
import { matchProfile } from '../instruments/profiles.js';
import { type FrameReading, interpretFrame, type StandardSource } from '../instruments/summary.js';
import type { DetectorLayout } from '../spectro/detector/layout.js';
import type { NightFrame } from './plan.js';
import { reviseNight } from './revise-night.js';

export type ReadFrame = NightFrame & FrameReading & { repeats?: ReadFrame };

/** A frame that a chain of recipes may use. */
export type UsableFrame = ReadFrame & { layout: DetectorLayout };

export const isUsable = (frame: ReadFrame): frame is UsableFrame =>
  frame.layout !== undefined && !frame.unusable && !frame.repeats;

const compareText = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);

/** One exposure may come twice: as a copy, or compressed in another way. */
function identities({ sha256, summary }: ReadFrame): string[] {
  const { pixels, facts } = summary;
  // Noise makes every real exposure's pixels its own. Without noise or a digest, the header must agree too.
  if (summary.digest && pixels?.noise) return [sha256, `${summary.digest} ${facts.dateObs}`];
  if (!pixels || !facts.dateObs) return [sha256];
  const { low, median, high, maximum, noise, x, y } = pixels;
  const figures = [low, median, high, maximum, noise, x.tallest, y.tallest].map((value) => value.toPrecision(9));
  return [sha256, [facts.dateObs, facts.exposureTime, facts.target, ...figures].join()];
}

/** Classified and in order of time, whatever order they came in, with repeats marked. */
export function sortedFrames(
  frames: readonly NightFrame[],
  references: StandardSource,
  profile?: InstrumentProfile,
  /** Serves the frames that no built-in profile matches. */
  fallback?: InstrumentProfile,
  /** Beats both, for the frames that it holds. */
  own?: ReadonlyMap<NightFrame, InstrumentProfile>,
): ReadFrame[] {
  const read: ReadFrame[] = frames
    .map((frame) => ({
      ...frame,
      ...interpretFrame(frame.summary, references, {
        profile: own?.get(frame) ?? profile ?? matchProfile(frame.summary.header) ?? fallback,
        overrides: frame.overrides,
      }),
    }))
    .sort(
      (a, b) =>
        (a.facts.mjd ?? 0) - (b.facts.mjd ?? 0) ||
        compareText(a.name, b.name) ||
        compareText(a.sha256, b.sha256) ||
        compareText(a.id, b.id),
    );
  reviseNight(read, references);
  const seen = new Map<string, ReadFrame>();
  // Of two copies, the one that the user has said something about counts.
  for (const frame of [...read.filter(({ overrides }) => overrides), ...read.filter(({ overrides }) => !overrides)]) {
    const keys = identities(frame);
    frame.repeats = keys.map((key) => seen.get(key)).find(Boolean);
    for (const key of keys) seen.set(key, frame.repeats ?? frame);
  }
  return read;
}
