import { appearanceOf, type Axis, axisVote, isEven, quietNoise } from './appearance.js';
import type { FrameKind } from './facts.js';
import type { PixelStatistics } from './pixel-statistics.js';
import type { Ridges } from './ridges.js';
import type { Patch } from './scene.js';

/** What the frames of one detector say together, for judging one that is ambiguous alone. */
export interface Siblings {
  /** The raw axis of the dispersion. */
  axis: Axis;
  /** The level and noise without light. */
  unlit?: Patch;
  /** Where the tallest lines lie in frames that are surely arcs, and in those that surely show the sky. */
  arcLines: number[][];
  skyLines: number[][];
  /** Some flat shows a lamp's spectrum rising along the dispersion; and the fewest dark lines that such a flat has. */
  lampFlat?: { troughs: number };
}

export interface Sibling {
  pixels?: PixelStatistics;
  /** Absent unless the header says so. */
  labelled?: FrameKind;
}

/** Pixels: more than flexure moves a line. */
const SAME_PLACE = 3;
const PATTERNS_KEPT = 64;

/** Unless it is certain, the presumed axis (the header's, or the longer side) has one vote beside the frames'. */
export function compareSiblings(frames: readonly Sibling[], presumed: { axis: Axis; certain: boolean }): Siblings {
  const measured = frames.flatMap(({ pixels, labelled }) =>
    pixels?.scene ? [{ pixels, labelled, scene: pixels.scene }] : [],
  );
  const axisVotes = measured.reduce(
    (sum, { pixels, labelled, scene: { x, y } }) => {
      // However few its lines, they are the tallest thing in an arc.
      const arc = labelled === 'arc' && Math.max(x.height, y.height) > 5 * Math.min(x.height, y.height);
      return sum + (arc ? 3 * Math.sign(x.height - y.height) : axisVote(pixels));
    },
    presumed.axis === 'x' ? 1 : -1,
  );
  const axis = presumed.certain || axisVotes === 0 ? presumed.axis : axisVotes > 0 ? 'x' : 'y';
  const showing = (wanted: string) => measured.filter(({ pixels }) => appearanceOf(pixels, axis) === wanted);
  const patterns = (list: typeof measured) => list.slice(0, PATTERNS_KEPT).map(({ scene }) => scene[axis].places);
  const [unlit] = showing('blank').sort((a, b) => a.scene.dim.level - b.scene.dim.level);
  const lampFlats = showing('smooth').filter(({ scene, pixels }) => !isEven(scene, pixels.low));
  const troughs = lampFlats.reduce((fewest, { scene }) => Math.min(fewest, scene[axis].troughs), Infinity);
  return {
    axis,
    unlit: unlit && { level: unlit.scene.dim.level, noise: quietNoise(unlit.scene) },
    arcLines: patterns(showing('lines').filter(({ labelled }) => labelled === 'arc')),
    skyLines: patterns(showing('trace').filter(({ labelled }) => labelled !== 'arc' && labelled !== 'flat')),
    lampFlat: lampFlats.length > 0 ? { troughs } : undefined,
  };
}

/** Whether most of the tallest lines lie where those of one of the patterns do. */
export function sharesLines({ places }: Ridges, patterns: readonly number[][]): boolean {
  return patterns.some((pattern) => {
    const shared = places.filter((place) => pattern.some((other) => Math.abs(other - place) <= SAME_PLACE)).length;
    return shared >= 2 && shared >= 0.6 * Math.min(places.length, pattern.length);
  });
}
