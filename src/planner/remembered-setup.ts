import type { Group } from './calibration-groups.js';
import { daysBetween } from './night.js';
import { opticsOf, share } from './setup.js';
import type { RememberedSetup, StoredMaster } from './stored-master.js';

function hintFrom({ quality: { dispersion, center, lamps } }: StoredMaster): RememberedSetup | undefined {
  if (typeof dispersion !== 'number' || typeof center !== 'number') return undefined;
  const elements = (typeof lamps === 'string' ? lamps.split(/[\s,+]+/) : []).filter((name) => name && name !== 'sky');
  return { dispersion, center, ...(elements.length > 0 && { lamps: elements }) };
}

/**
 * What the nearest solution of this set-up found. Frames that were solved before get the hint that they had then,
 * or none again, so that their job has the same key however much the catalog has learnt since.
 */
export function rememberedSetup(stored: readonly StoredMaster[], frames: Group): RememberedSetup | undefined {
  const [first] = frames;
  const solutions = stored.filter(({ tag }) => tag === 'WAVE_SOLUTION');
  const sources = frames.map(({ sha256 }) => sha256).join();
  const own = solutions.findLast((solution) => solution.sources.join() === sources);
  if (own) return own.remembered;
  const away = (solution: StoredMaster) => daysBetween(solution.frames[0].facts, first.facts) ?? Number.MAX_VALUE;
  return solutions
    .filter((solution) => share(opticsOf(first), solution.frames[0], first))
    .sort((a, b) => away(a) - away(b))
    .map(hintFrom)
    .find(Boolean);
}
