import {
  addPolynomials,
  evaluatePolynomial,
  fitPolynomialBestDegree,
  polynomialOf,
  type Polynomial,
} from '../../numeric/polynomial.js';
import { median, quantile } from '../../numeric/statistics.js';
import type { Slit } from '../slits/slit.js';
import { cutAt, dimmestBetween, lightAlong, litSpan, type FlatCuts } from './flat-light.js';
import type { LineImage } from './line-images.js';

export interface Mark {
  position: number;
  height: number;
}

/** A band of the detector with the arc lines in it: one spectrum, or several end to end. Its edges are rough. */
export interface Strip {
  slit: Slit;
  /** In rising position. */
  marks: Mark[];
  /** The side on which it runs off the detector. */
  clipped?: 'lower' | 'upper';
}

const MIN_IMAGES = 4;
/** How steeply a spectrum may climb, and how far it may turn from its course so far. */
const STEEPEST = 0.06;
const SHARPEST_TURN = 0.015;
const END_ERROR = 2;

/** The images that continue a chain on one side: those that begin and end on the rows expected. */
function extend(chain: LineImage[], free: readonly LineImage[], side: 1 | -1, height: number): void {
  const isLowerSeen = (image: LineImage): boolean => image.lower > 0.5;
  const rise = (a: LineImage, b: LineImage): number =>
    isLowerSeen(a) && isLowerSeen(b) ? b.lower - a.lower : b.upper - a.upper;
  for (const image of free) {
    const last = chain[chain.length - 1];
    const step = image.x - last.x;
    if (side * step <= 0) continue;
    const older = chain.findLast(({ x }) => Math.abs(x - last.x) > 150);
    const slope = older ? rise(older, last) / (last.x - older.x) : 0;
    const length = last.upper - last.lower;
    const slack = Math.min(END_ERROR + Math.abs(step) * (older ? SHARPEST_TURN : STEEPEST), END_ERROR + 0.3 * length);
    if (Math.abs(rise(last, image) - slope * step) > slack) continue;
    const whole = [last, image].every((one) => isLowerSeen(one) && one.upper < height - 1.5);
    if (Math.abs(image.upper - image.lower - length) < END_ERROR + 0.02 * length + (whole ? 0 : slack))
      chain.push(image);
  }
}

function chainImages(images: readonly LineImage[], height: number): LineImage[][] {
  const free = new Set(images.toSorted((a, b) => a.x - b.x));
  const chains: LineImage[][] = [];
  for (const seed of images.toSorted((a, b) => b.height - a.height)) {
    if (!free.has(seed)) continue;
    const near = [...free].filter(({ x, lower }) => Math.abs(lower - seed.lower) < 5 + STEEPEST * Math.abs(x - seed.x));
    const chain = [seed];
    extend(chain, near.toReversed(), -1, height);
    extend(chain.reverse(), near, 1, height);
    if (chain.length < MIN_IMAGES) free.delete(seed);
    else chains.push(chain);
    if (chain.length >= MIN_IMAGES) for (const image of chain) free.delete(image);
  }
  return chains;
}

/** An end that is often off the detector runs parallel to the other: where it is seen if it ever is, or else at the border. */
function edgesOf(chain: readonly LineImage[], { width, height }: FlatCuts): Omit<Strip, 'marks'> {
  const sides = ['lower', 'upper'] as const;
  const seen = sides.map((side) => chain.filter((image) => image[side] > 0.5 && image[side] < height - 1.5));
  const fits = sides.map((side, k): Polynomial | undefined => {
    if (seen[k].length < 0.7 * chain.length) return undefined;
    const [x, y] = [seen[k].map((image) => image.x), seen[k].map((image) => image[side])];
    return fitPolynomialBestDegree(x, y, { maxDegree: 2, minScatter: 0.2, penalty: 12 }).polynomial;
  });
  const clipped = sides.find((_, k) => seen[k].length < MIN_IMAGES - 1);
  const [lower, upper] = sides.map((side, k) => {
    const guide = fits[1 - k] ?? polynomialOf([0]);
    const ends = seen[k].length < MIN_IMAGES - 1 ? chain : seen[k];
    const offset = median(ends.map((image) => image[side] - evaluatePolynomial(guide, image.x)));
    return fits[k] ?? addPolynomials(guide, polynomialOf([offset]));
  });
  return { slit: { id: 0, lower, upper, start: 0, end: width }, clipped };
}

/** One odd image can end a chain early. Chains whose nearest images lie on the same rows are put together again. */
function joinChains(chains: readonly LineImage[][]): LineImage[][] {
  const joined: LineImage[][] = [];
  for (const chain of chains.toSorted((a, b) => a[0].x - b[0].x)) {
    const continues = (earlier: LineImage[]): boolean =>
      (['lower', 'upper'] as const).every((side) => {
        const [before, after] = [earlier.slice(-3), chain.slice(0, 3)].map((part) =>
          median(part.map((image) => image[side])),
        );
        return Math.abs(after - before) < END_ERROR + 1;
      });
    const earlier = joined.find(continues);
    if (earlier) earlier.push(...chain);
    else joined.push([...chain]);
    earlier?.sort((a, b) => a.x - b.x);
  }
  return joined;
}

/** Spectra on the same rows make one chain. It is cut wherever the flat goes dark between two lines. */
function splitAtDarkness(chain: readonly LineImage[], cuts: FlatCuts): LineImage[][] {
  const light = lightAlong(cuts, edgesOf(chain, cuts).slit);
  const [first, last] = [chain[0], chain[chain.length - 1]].map(({ x }) => cutAt(cuts, x));
  const parts: LineImage[][] = [[chain[0]]];
  for (let k = 1; k < chain.length; k++) {
    const [x, level] = dimmestBetween(cuts, light, chain[k - 1].x, chain[k].x);
    const sides = [light.slice(first, cutAt(cuts, x) + 1), light.slice(cutAt(cuts, x), last + 1)];
    if (level < 0.05 * Math.min(...sides.map((side) => quantile(side, 1)))) parts.push([]);
    parts[parts.length - 1].push(chain[k]);
  }
  return parts.filter((part) => part.length >= MIN_IMAGES);
}

/** Gathers the slit images that lie side by side into strips. */
export function stripsOnArc(images: readonly LineImage[], cuts: FlatCuts): Strip[] {
  return joinChains(chainImages(images, cuts.height))
    .flatMap((chain) => splitAtDarkness(chain, cuts))
    .map((chain) => {
      const { slit, clipped } = edgesOf(chain, cuts);
      const [start, end] = litSpan(cuts, lightAlong(cuts, slit), [chain[0].x, chain[chain.length - 1].x]);
      return { slit: { ...slit, start, end }, clipped, marks: chain.map(({ x, height }) => ({ position: x, height })) };
    });
}
