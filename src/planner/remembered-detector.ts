import type { Inference } from '../instruments/infer/infer-profile.js';
import { readoutOf } from '../instruments/read-layout.js';
import type { FrameSummary } from '../instruments/summary.js';
import { VALID_DAYS } from './choose-calibration.js';
import { daysBetween } from './night.js';
import { detectorKey, type StoredMaster } from './stored-master.js';

/**
 * Exposures alone show less of a detector than a whole night did, and a master fits only frames that are trimmed and
 * levelled as its own were. So frames that bring no bias and no flat are read as the nearest stored master's were.
 */
export function rememberedDetector(
  summaries: readonly FrameSummary[],
  stored: readonly StoredMaster[],
): Inference | undefined {
  const images = summaries.filter((summary) => summary.images.length > 0);
  if (images.length === 0 || images.some(({ kind }) => kind === 'bias' || kind === 'flat')) return undefined;
  const away = ({ detector, frames: [{ facts }] }: StoredMaster) =>
    images
      .filter((summary) => detectorKey(summary) === detector && summary.facts.instrument === facts.instrument)
      .reduce((least, summary) => Math.min(least, daysBetween(facts, summary.facts) ?? Infinity), Infinity);
  const master = stored
    .filter(
      ({ inferred, hintOnly }) => inferred && !hintOnly && images.every((summary) => readoutOf(summary, inferred)),
    )
    .map((candidate) => ({ candidate, days: away(candidate) }))
    .filter(({ days }) => days <= VALID_DAYS.flat)
    .sort((a, b) => a.days - b.days)
    .at(0)?.candidate;
  if (!master?.inferred) return undefined;
  const guess = {
    what: 'layout and gain',
    value: 'as in the catalog',
    why: `They were worked out with the night of ${master.frames[0].name}.`,
  };
  const label = `${images[0].images[0].shape.join(' x ')} pixels`;
  return { profile: master.inferred, detectors: [{ label, frames: images.length, guesses: [guess] }] };
}
