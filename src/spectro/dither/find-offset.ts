import { median } from '../../numeric/statistics.js';

/** Pixels within which two slits are taken to show the same offset. */
const AGREEMENT = 1.5;

/**
 * How far along the slits the objects of an exposure lie from those of a reference. Each argument has the positions
 * in every slit, in the same order. Undefined if no slit has an object in both.
 */
export function findOffset(
  reference: readonly (readonly number[])[],
  exposure: readonly (readonly number[])[],
): number | undefined {
  const differences = reference.flatMap((positions, slit) =>
    positions.flatMap((from) => exposure[slit].map((to) => to - from)),
  );
  const groups = differences.map((offset) => differences.filter((other) => Math.abs(other - offset) < AGREEMENT));
  const best = groups.sort((a, b) => b.length - a.length || Math.abs(median(a)) - Math.abs(median(b))).at(0);
  return best && median(best);
}
