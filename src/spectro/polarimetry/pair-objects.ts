export type Beam = 'ordinary' | 'extraordinary';
export type Beams<T> = Record<Beam, T>;

export const BEAMS = ['ordinary', 'extraordinary'] as const;

/** An object as one beam of one exposure shows it. */
export interface Sighting {
  /** The slit of the mask, which both beams share. */
  slit: number;
  beam: Beam;
  /** Pixels along the slit from its centre. */
  offset: number;
}

export interface PairedObjects<T> {
  /** For each object, both its beams in every exposure. In the order of slit and offset. */
  objects: Beams<T>[][];
  /** Sightings of objects that some beam or exposure lacks. */
  unpaired: T[];
}

/** Keeps the objects that are seen in both beams of every exposure, within `tolerance` pixels of the first sighting. */
export function pairObjects<T extends Sighting>(exposures: readonly (readonly T[])[], tolerance = 5): PairedObjects<T> {
  const anchors = (exposures[0] ?? [])
    .filter(({ beam }) => beam === 'ordinary')
    .sort((a, b) => a.slit - b.slit || a.offset - b.offset);
  const matches = exposures.map((sightings) =>
    BEAMS.map((beam) =>
      matchNearest(
        anchors,
        sightings.filter((sighting) => sighting.beam === beam),
        tolerance,
      ),
    ),
  );
  const objects = anchors.flatMap((anchor) => {
    const seen = matches.flatMap(([first, second]) => {
      const [ordinary, extraordinary] = [first.get(anchor), second.get(anchor)];
      return ordinary && extraordinary ? [{ ordinary, extraordinary }] : [];
    });
    return seen.length === exposures.length ? [seen] : [];
  });
  const used = new Set(objects.flat().flatMap(({ ordinary, extraordinary }) => [ordinary, extraordinary]));
  return { objects, unpaired: exposures.flat().filter((sighting) => !used.has(sighting)) };
}

/** The closest couples go first, so that no sighting serves two objects. */
function matchNearest<T extends Sighting>(
  anchors: readonly T[],
  candidates: readonly T[],
  tolerance: number,
): Map<T, T> {
  const couples = anchors
    .flatMap((anchor) =>
      candidates
        .filter(({ slit }) => slit === anchor.slit)
        .map((candidate) => ({ anchor, candidate, distance: Math.abs(candidate.offset - anchor.offset) })),
    )
    .filter(({ distance }) => distance <= tolerance)
    .sort((a, b) => a.distance - b.distance);
  const matched = new Map<T, T>();
  const taken = new Set<T>();
  for (const { anchor, candidate } of couples) {
    if (matched.has(anchor) || taken.has(candidate)) continue;
    matched.set(anchor, candidate);
    taken.add(candidate);
  }
  return matched;
}
