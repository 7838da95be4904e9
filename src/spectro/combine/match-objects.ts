/** An object as one exposure shows it. */
export interface Sighting {
  slit: number;
  /** Pixels along the slit. */
  position: number;
  fwhm: number;
  /** Any measure of light per second that the exposures share. */
  brightness: number;
}

/** Objects that differ by more than this in brightness are no evidence of a nod. */
const GREATEST_DIMMING = 5;
/** Of two equally good readings, the one in which the telescope stood still wins. */
const STILL_BONUS = 1.2;

const reachOf = (a: Sighting, b: Sighting) => Math.max(2, 0.35 * (a.fwhm + b.fwhm));

function likeness({ brightness: a }: Sighting, { brightness: b }: Sighting): number {
  return a > 0 && b > 0 ? Math.min(a / b, b / a) : 1 / GREATEST_DIMMING;
}

/** Pairs of indices into `known` and `seen`, nearest first, each object once. */
function pairsAt(known: readonly Sighting[], seen: readonly Sighting[], offset: number): [number, number][] {
  const near: { k: number; s: number; distance: number }[] = [];
  for (let k = 0; k < known.length; k++) {
    for (let s = 0; s < seen.length; s++) {
      if (known[k].slit !== seen[s].slit) continue;
      const distance = Math.abs(seen[s].position - offset - known[k].position);
      if (distance <= reachOf(known[k], seen[s])) near.push({ k, s, distance });
    }
  }
  const pairs: [number, number][] = [];
  for (const { k, s } of near.sort((a, b) => a.distance - b.distance)) {
    if (!pairs.some((pair) => pair[0] === k || pair[1] === s)) pairs.push([k, s]);
  }
  return pairs;
}

/** The one shift along the slits that best lays an exposure's objects on the known ones. */
function findNod(known: readonly Sighting[], seen: readonly Sighting[]): number {
  const offsets = known.flatMap((a) =>
    seen
      .filter((b) => a.slit === b.slit && likeness(a, b) >= 1 / GREATEST_DIMMING)
      .map((b) => Math.round(b.position - a.position)),
  );
  const score = (offset: number) =>
    pairsAt(known, seen, offset).reduce((total, [k, s]) => total + 0.5 + likeness(known[k], seen[s]), 0);
  let best = { offset: 0, score: STILL_BONUS * score(0) };
  for (const offset of new Set(offsets)) {
    const own = score(offset);
    if (own > best.score) best = { offset, score: own };
  }
  return best.offset;
}

/** Gathers the sightings of each object, in order of slit and position, allowing each exposure one shift. */
export function matchObjects<T extends Sighting>(exposures: readonly (readonly T[])[]): T[][] {
  const objects: (Sighting & { sightings: T[] })[] = [];
  for (const seen of exposures) {
    const offset = findNod(objects, seen);
    const pairs = pairsAt(objects, seen, offset);
    for (const [s, sighting] of seen.entries()) {
      const pair = pairs.find((each) => each[1] === s);
      if (pair) objects[pair[0]].sightings.push(sighting);
      else objects.push({ ...sighting, position: sighting.position - offset, sightings: [sighting] });
    }
  }
  return objects.sort((a, b) => a.slit - b.slit || a.position - b.position).map(({ sightings }) => sightings);
}
