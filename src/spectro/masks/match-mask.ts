import { centreOf, type MaskDescription, type MaskSlit } from './description.js';
import { FieldMap, fieldTerms } from './field-map.js';

/** A slit on the detector, at one wavelength. */
export interface SeenSlit {
  x: number;
  y: number;
  length: number;
  /** The side on which it runs off the detector. */
  clipped?: 'lower' | 'upper';
}

export interface MaskMatch {
  /** For each seen slit, its slit of the mask. */
  slits: (MaskSlit | undefined)[];
  /** Where a point of the mask falls on the detector, with the error along x. */
  project(point: { x: number; y: number }): { x: number; y: number; error: number };
  logOdds: number;
  /** Whether the mask's x and y run against the detector's. */
  mirrored: [boolean, boolean];
}

export type MatchOutcome =
  | { match: MaskMatch; failure?: undefined }
  /** `asDesigned` is the one unmirrored match, if its only rivals are mirror images. */
  | { match?: undefined; failure: 'no-match' | 'ambiguous'; asDesigned?: MaskMatch };

interface Scene {
  seen: readonly SeenSlit[];
  description: MaskDescription;
  height: number;
  /** The log of the number of seen slits per square pixel. */
  logDensity: number;
}

const POSITION_ERROR = 1.5;
/** One sigma of the rotation in radians, and of the ratio of the scales along x and y. */
const ROTATION = 0.05;
const ANAMORPHISM = 0.2;
const LOG_MISSING = Math.log(0.08);
const LOG_OFF_CHIP = Math.log(0.5);
/** Between two matches, each seen slit that one leaves unexplained counts against it: ghosts are rare. */
const GHOST_COST = 1.6;
const MIRROR_COST = 1;
const RULED_OUT = 5;
const HOPELESS = -14;
const SEEDS = 5;

const lengthOf = ({ lower, upper }: MaskSlit): number => Math.abs(upper.y - lower.y);

/** The log odds that a length is the expected one rather than any other. Vignetting can shorten a slit. */
function lengthOdds({ length, clipped }: SeenSlit, expected: number): number {
  if (clipped) return length < 1.1 * expected + 3 ? 0 : -4;
  const sigma = Math.hypot(1 / expected, 0.025);
  return Math.log(0.03 + (0.3 / sigma) * Math.exp(-0.5 * (Math.log(length / expected) / sigma) ** 2));
}

/** The middle that a slit would have if none of it were off the detector. */
function middleOf({ y, length, clipped }: SeenSlit, expected: number): number {
  return clipped ? y + ((clipped === 'lower' ? -1 : 1) * (expected - length)) / 2 : y;
}

/** Supposes that one seen slit is `origin`, and goes outwards, pairing each slit with the likeliest seen one. */
function growMatch(
  scene: Scene,
  seed: number,
  origin: MaskSlit,
  order: readonly MaskSlit[],
  mirrored: [boolean, boolean],
): MaskMatch | undefined {
  const { seen, description, height, logDensity } = scene;
  const { pixelsPerMm } = description;
  const hinted = seen[seed].clipped && pixelsPerMm;
  const scale = hinted ? hinted[1] : seen[seed].length / lengthOf(origin);
  const scaleX = scale * (pixelsPerMm ? pixelsPerMm[0] / pixelsPerMm[1] : 1);
  const radius = Math.max(height / 2, 500);
  const centre = centreOf(origin);
  const termsAt = ({ x, y }: { x: number; y: number }): Float64Array =>
    fieldTerms(
      ((x - centre.x) * scaleX * (mirrored[0] ? -1 : 1)) / radius,
      ((y - centre.y) * scale * (mirrored[1] ? -1 : 1)) / radius,
    );
  const alongX = new FieldMap([radius, 0], [ANAMORPHISM * radius, ROTATION * radius]);
  const alongY = new FieldMap([0, radius], [ROTATION * radius, (0.03 + 1 / seen[seed].length) * radius]);
  const slits = new Array<MaskSlit | undefined>(seen.length).fill(undefined);
  const pair = (index: number, slit: MaskSlit, terms: Float64Array, length: number): void => {
    slits[index] = slit;
    alongX.learn(terms, seen[index].x, POSITION_ERROR);
    const unseen = seen[index].clipped ? 0 : Math.max(0, 0.95 * length - seen[index].length);
    alongY.learn(terms, middleOf(seen[index], length), POSITION_ERROR + unseen / 2);
  };
  pair(seed, origin, termsAt(centre), scale * lengthOf(origin));
  let logOdds = -MIRROR_COST * mirrored.filter(Boolean).length;
  if (pixelsPerMm) logOdds -= Math.min(6, 0.5 * (Math.log(scale / pixelsPerMm[1]) / 0.1) ** 2);
  for (const slit of order) {
    const terms = termsAt(centreOf(slit));
    const [x, y] = [alongX.valueAt(terms), alongY.valueAt(terms)];
    const [varianceX, varianceY] = [alongX, alongY].map((map) => map.varianceAt(terms) + POSITION_ERROR ** 2);
    const length = Math.abs(alongY.valueAt(termsAt(slit.upper)) - alongY.valueAt(termsAt(slit.lower)));
    const peak = -Math.log(2 * Math.PI * Math.sqrt(varianceX * varianceY)) - logDensity;
    let best = -1;
    let gain = slit.reference ? 0 : y < 0 || y > height ? LOG_OFF_CHIP : LOG_MISSING;
    for (let k = 0; k < seen.length; k++) {
      const distance = (seen[k].x - x) ** 2 / varianceX + (middleOf(seen[k], length) - y) ** 2 / varianceY;
      // One much too long is several slits in line, whose middle belongs to none of them.
      if (slits[k] || distance > 25 || seen[k].length > 1.2 * length + 3) continue;
      const odds = peak - distance / 2 + lengthOdds(seen[k], length);
      if (odds > gain) [best, gain] = [k, odds];
    }
    if (best >= 0) pair(best, slit, terms, length);
    logOdds += gain;
    if (logOdds < HOPELESS) return undefined;
  }
  const project: MaskMatch['project'] = (point) => {
    const terms = termsAt(point);
    return { x: alongX.valueAt(terms), y: alongY.valueAt(terms), error: Math.sqrt(alongX.varianceAt(terms)) };
  };
  return { slits, project, logOdds, mirrored };
}

/** Whole slits from all over the field, since any one of them may be spurious. */
function seedsOf(seen: readonly SeenSlit[]): number[] {
  const whole = [...seen.keys()].filter((k) => !seen[k].clipped);
  const usable = (whole.length > 0 ? whole : [...seen.keys()]).sort((a, b) => seen[a].y - seen[b].y);
  return [...new Set(Array.from({ length: SEEDS }, (_, n) => usable[Math.floor(((n + 0.5) * usable.length) / SEEDS)]))];
}

function scoreOf({ logOdds, slits }: MaskMatch): number {
  return logOdds + GHOST_COST * slits.filter(Boolean).length;
}

function everyMatch(scene: Scene): MaskMatch[] {
  const { slits } = scene.description;
  const matches: MaskMatch[] = [];
  const seeds = seedsOf(scene.seen);
  for (const origin of slits.filter((slit) => lengthOf(slit) > 0)) {
    const { x, y } = centreOf(origin);
    const distance = (slit: MaskSlit): number => Math.hypot(centreOf(slit).x - x, centreOf(slit).y - y);
    const order = slits.filter((slit) => slit !== origin).sort((a, b) => distance(a) - distance(b));
    for (const seed of seeds) {
      for (let flips = 0; flips < 4; flips++) {
        const match = growMatch(scene, seed, origin, order, [(flips & 1) > 0, (flips & 2) > 0]);
        if (match) matches.push(match);
      }
    }
  }
  return matches.sort((a, b) => scoreOf(b) - scoreOf(a));
}

/** The best match, less the few pairs that its rivals dispute; nothing if they dispute many. */
function undisputed([best, ...others]: readonly MaskMatch[]): MaskMatch | undefined {
  const rivals = others.filter((other) => scoreOf(other) > scoreOf(best) - RULED_OUT);
  const slits = best.slits.map((slit, k) =>
    rivals.some((rival) => rival.slits[k] && rival.slits[k] !== slit) ? undefined : slit,
  );
  return slits.filter(Boolean).length > 0.8 * best.slits.filter(Boolean).length ? { ...best, slits } : undefined;
}

function matchSlits(seen: readonly SeenSlit[], description: MaskDescription, height: number): MatchOutcome {
  if (seen.length === 0) return { failure: 'no-match' };
  const extent = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const area = Math.max(200, extent(seen.map(({ x }) => x))) * Math.max(height, 200);
  const matches = everyMatch({ seen, description, height, logDensity: Math.log(seen.length / area) });
  const listed = description.slits.filter(({ reference }) => !reference).length;
  const isConvincing = ({ slits, logOdds }: MaskMatch): boolean => {
    const paired = slits.filter(Boolean).length;
    // So few slits make no pattern. They are taken on trust if none is left over.
    if (paired <= 3 && paired >= Math.min(seen.length, listed) && (listed <= 3 || paired >= 2))
      return logOdds > (listed <= 3 ? -4 : 4);
    return paired >= 0.5 * Math.min(seen.length, listed) && logOdds > 6 + Math.log(4 * SEEDS * listed);
  };
  if (matches.length === 0 || !isConvincing(matches[0])) return { failure: 'no-match' };
  const match = undisputed(matches);
  if (match) return { match };
  const upright = matches.filter(({ mirrored }) => !mirrored[1]);
  const isRival = upright.length > 0 && scoreOf(upright[0]) > scoreOf(matches[0]) - RULED_OUT;
  return { failure: 'ambiguous', asDesigned: isRival ? undisputed(upright) : undefined };
}

/** The end of a slit of the other chip is not listed, yet lets evenly spaced slits match one place further on. */
function withoutSlivers(
  seen: readonly SeenSlit[],
  description: MaskDescription,
  height: number,
): MatchOutcome | undefined {
  const longest = Math.max(...seen.map(({ length }) => length));
  const kept = seen.filter(({ clipped, length }) => !clipped || length > 0.3 * longest);
  if (kept.length === seen.length) return undefined;
  const spread = (match: MaskMatch): MaskMatch => ({
    ...match,
    slits: seen.map((one) => match.slits[kept.indexOf(one)]),
  });
  const outcome = matchSlits(kept, description, height);
  if (outcome.match) return { match: spread(outcome.match) };
  return outcome.asDesigned && { ...outcome, asDesigned: spread(outcome.asDesigned) };
}

/** The slits as an arc shows them if it cannot part those that stand in line with next to no gap. */
function joinInLine(slits: readonly MaskSlit[]): MaskSlit[] {
  const joined: MaskSlit[] = [];
  for (const slit of slits.toSorted((a, b) => a.lower.y - b.lower.y)) {
    const reach = lengthOf(slit);
    const k = joined.findIndex(
      ({ upper }) => Math.abs(slit.lower.y - upper.y) < 0.15 * reach && Math.abs(slit.lower.x - upper.x) < 0.03 * reach,
    );
    if (k < 0) joined.push(slit);
    else joined[k] = { ...joined[k], upper: slit.upper };
  }
  return joined;
}

/**
 * Matches the slits seen on a detector of `height` rows to those of the mask, by their pattern and their lengths.
 * One that is several slits in line helps to fix the map, but is paired with none of them.
 */
export function matchMask(seen: readonly SeenSlit[], description: MaskDescription, height: number): MatchOutcome {
  const outcome = matchSlits(seen, description, height);
  if (outcome.failure === 'ambiguous' && !outcome.asDesigned)
    return withoutSlivers(seen, description, height) ?? outcome;
  const slits = joinInLine(description.slits);
  if (outcome.failure !== 'no-match' || slits.length === description.slits.length) return outcome;
  const single = (match: MaskMatch): MaskMatch => ({
    ...match,
    slits: match.slits.map((slit) => description.slits.find((own) => own === slit)),
  });
  const joined = matchSlits(seen, { ...description, slits }, height);
  return joined.match
    ? { match: single(joined.match) }
    : { ...joined, asDesigned: joined.asDesigned && single(joined.asDesigned) };
}
