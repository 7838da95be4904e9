import type { Image } from '../../../numeric/image.js';
import { addPolynomials, evaluatePolynomial } from '../../../numeric/polynomial.js';
import { clamp, median } from '../../../numeric/statistics.js';
import { Refusal } from '../../verdict.js';
import { findCrossings, joinFragments, typicalHeight, type Crossing } from './crossings.js';
import { findFaintOrder } from './faint-orders.js';
import { curveOf, fitFamily, type Chain, type Family } from './family.js';
import { degreeFor, fitOwnCurve, withDegree } from './fit-order.js';
import { linkCrossings, type Linked } from './link.js';
import { measureCentres, measureHeight } from './measure.js';
import type { TracedOrder } from './order.js';
import { completeSequence, firmChains, lowestPlace, numberChains, partPairs, type NumberedChain } from './sequence.js';
import { cutStrips, pixelNoise, withoutGaps, type Strips } from './strips.js';
import { columnsOnFrame } from './trace-wave.js';

export interface TraceSettings {
  /** Columns that are averaged for the detection. */
  smoothX: number;
  /** Rows within which an order must rise and fall again. */
  smoothY: number;
  /** The least rise of an order above the gaps beside it, in the image's unit. */
  threshold: number;
  /** Whether to remove features under three columns wide before the detection. */
  opening: boolean;
  degree: number;
  /** The fewest pixels, between its edges, over which an order must show. */
  minCluster: number;
}

/** What is left out comes from the frame. */
export type TraceOptions = Partial<TraceSettings>;

export interface Tracing {
  orders: TracedOrder[];
  settings: TraceSettings;
}

/** The orders as far as the strips show them. */
export interface Survey extends Linked {
  image: Image;
  noise: number;
  strips: Strips;
  crossings: Crossing[];
  height: number;
  options: TraceOptions & Omit<TraceSettings, 'degree' | 'minCluster'>;
}

interface Candidate extends NumberedChain {
  trace: number;
}

const SMALLEST_FRAME = 16;
/** Pixels from which an order has two separate edges. */
const TALL_SLIT = 8;
const LEAST_CONTRAST = 2.2;
/** More crossings than this are noise under too low a threshold. */
const MOST_CROSSINGS = 150_000;

export function noOrders(): Refusal {
  return new Refusal(
    'no-orders',
    'No orders were found: nothing in the frame lines up along smooth curves. Give a flat, a star or an arc of an echelle; if you set threshold, smooth_y or min_cluster, try without them.',
  );
}

function checkOptions({ smoothX, smoothY, threshold, degree, minCluster }: TraceOptions): void {
  for (const [name, value] of Object.entries({ smoothX, smoothY, threshold, degree, minCluster })) {
    if (value !== undefined && !(value >= 0 && value < Infinity))
      throw new RangeError(`${name} must be 0 or more, not ${value}.`);
  }
  if (degree !== undefined && !(Number.isInteger(degree) && degree <= 10)) {
    throw new RangeError(`degree must be a whole number up to 10, not ${degree}.`);
  }
}

/** Finds and links the orders, or gives nothing if the frame shows none along x. */
export function surveyOrders(given: Image, options: TraceOptions = {}): Survey | undefined {
  checkOptions(options);
  if (Math.min(given.width, given.height) < SMALLEST_FRAME) return undefined;
  const image = withoutGaps(given);
  const noise = pixelNoise(image);
  const { opening = true } = options;
  const smoothX = Math.round(clamp(options.smoothX ?? clamp(image.width / 128, 4, 16), 1, image.width / 8));
  const strips = cutStrips(image, smoothX, opening, noise);
  const threshold = options.threshold ?? 5 * strips.noise;
  let smoothY = options.smoothY ?? image.height;
  if (options.smoothY === undefined) {
    const clear = findCrossings(strips, smoothY, Math.max(threshold, 8 * strips.noise));
    smoothY = Math.round(Math.max(15, 5 * typicalHeight(clear) || 0));
  }
  const all = findCrossings(strips, smoothY, threshold);
  if (all.length > MOST_CROSSINGS) return undefined;
  const whole = joinFragments(all, smoothX);
  const height = typicalHeight(whole);
  const crossings = whole.filter((crossing) => crossing.height > 0.35 * height && crossing.height < 5 * height);
  if (crossings.length < 6) return undefined;
  const linked = linkCrossings(crossings, { width: image.width, height: image.height }, Math.max(0.8, height / 6));
  if (!linked || linked.contrast < LEAST_CONTRAST) return undefined;
  return {
    ...linked,
    image,
    noise,
    strips,
    crossings,
    height,
    options: { ...options, smoothX, smoothY, threshold, opening },
  };
}

/** The height of the crossings near a row: orders go out of focus toward the ends of a frame. */
function heightNear({ crossings, height }: Survey, row: number): number {
  const near = crossings.filter(({ y }) => Math.abs(y - row) < 2 * height);
  return near.length >= 8 ? typicalHeight(near) : height;
}

/** The best chain at a predicted row, if it stands out from the stray crossings around it. */
function weakChainNear(survey: Survey, shown: readonly Chain[], row: number, spacing: number): Chain | undefined {
  const near = shown.filter((chain) => Math.abs(chain.row - row) < 0.15 * spacing);
  if (near.length === 0) return undefined;
  const best = near.reduce((a, b) => (b.points.length > a.points.length ? b : a));
  const around = survey.chains.filter((chain) => chain !== best && Math.abs(chain.row - row) < 0.75 * spacing);
  const rival = Math.max(0, ...around.map(({ points }) => points.length));
  return best.points.length >= 3 + 1.5 * rival ? best : undefined;
}

function findCandidates(survey: Survey): Candidate[] {
  const { chains, family, strips, options } = survey;
  const shown = chains.filter(({ points }) => {
    const xs = points.map(({ x }) => x);
    return Math.max(...xs) - Math.min(...xs) > Math.max(family.width / 12, 2 * strips.step);
  });
  const firm = firmChains(shown, survey.height);
  if (firm.length === 0) return [];
  // A stated threshold is a limit, so nothing fainter is dug out.
  const digs = options.threshold <= 5 * strips.noise;
  const sequences = partPairs(firm).map((part) =>
    completeSequence(numberChains(part), (row, spacing) => {
      const weak = weakChainNear(survey, shown, row, spacing);
      if (weak) return weak;
      const found = digs
        ? findFaintOrder(strips, family, { row, spacing, height: heightNear(survey, row) })
        : undefined;
      return found === undefined ? undefined : { row: found, points: [] };
    }),
  );
  return sequences
    .flatMap((sequence, k) => sequence.map((chain) => ({ ...chain, trace: k + 1 })))
    .sort((a, b) => a.row - b.row);
}

/** What to add to the indices for order 1 to be the lowest that the detector has room for. */
function indexOffset(kept: readonly Candidate[], family: Family): number {
  const [{ row, trace }] = kept;
  const shift = evaluatePolynomial(curveOf(family, row), family.width / 2) - row;
  const sequence = kept.filter((candidate) => candidate.trace === trace);
  return 1 - Math.min(lowestPlace(sequence, shift), ...kept.map(({ index }) => index));
}

/** Measures the surveyed orders on the image itself. */
export function measureOrders(survey: Survey): Tracing {
  const { image, noise, options } = survey;
  const candidates = findCandidates(survey);
  const step = Math.max(8, Math.min(options.smoothX, 32));
  const roomOf = (k: number): number =>
    Math.min(...[k - 1, k + 1].map((j) => Math.abs(candidates[j]?.row - candidates[k].row) / 2 || Infinity));
  let family: Family = survey.family;
  let curves = candidates.map(({ row }) => curveOf(family, row));
  const heights = candidates.map(({ row }, k) => {
    const guess = Math.min(heightNear(survey, row), 2 * roomOf(k));
    const found = evaluatePolynomial(
      measureHeight(image, curves[k], [0, image.width - 1], guess, roomOf(k)),
      image.width / 2,
    );
    return found > 0.5 * guess && found < 3 * guess ? found : guess;
  });
  for (let pass = 0; pass < 3; pass++) {
    candidates.forEach((candidate, k) => {
      const bright = pass === 2 && median(candidate.points.map(({ error }) => error)) < 0.05;
      const byEdges = bright && heights[k] > TALL_SLIT;
      candidate.points = measureCentres(image, curves[k], { height: heights[k], step, noise, byEdges });
    });
    for (let round = 0; round < 2; round++) {
      const fit = fitFamily(family, candidates);
      family = fit.family;
      candidates.forEach((candidate, k) => (candidate.row = fit.rows[k]));
    }
    curves = candidates.map(({ row, points }) => fitOwnCurve(curveOf(family, row), points));
  }

  const minCluster = options.minCluster ?? Math.round(2 * step * Math.min(survey.height, ...heights));
  const spans = curves.map((curve) => columnsOnFrame(curve, image));
  const longest = Math.max(...spans.map(({ start, end }) => end - start));
  const errors = candidates.map(({ points }) => median(points.map(({ error }) => error)));
  const typicalError = median(errors);
  const kept = candidates
    .map((candidate, k) => ({ ...candidate, k, ...spans[k] }))
    .filter(({ points, k, start, end }) => {
      const share = (end - start) / longest;
      // An order that the frame's edge halves, or cuts while it is faint, is of little use. A stated min_cluster decides alone.
      const isScrap = share < 0.5 || (share < 0.95 && errors[k] > 2 * typicalError);
      if (isScrap && options.minCluster === undefined) return false;
      const area = Math.min(points.length * 1.1 * step, end - start) * heights[k];
      return points.length >= 2 && end - start >= SMALLEST_FRAME && area >= minCluster;
    });
  if (kept.length === 0) throw noOrders();
  const degree = options.degree ?? Math.max(...kept.map(({ k, start, end }) => degreeFor(curves[k], start, end)));
  const offset = indexOffset(kept, family);
  const orders = kept.map(({ index, trace, points, k, start, end }): TracedOrder => {
    const measured: [number, number] = [points[0].x, points[points.length - 1].x];
    const found = measureHeight(image, curves[k], measured, heights[k], roomOf(k));
    const height = found.coefficients[0] > 0.5 * heights[k] ? found : { ...found, coefficients: [heights[k]] };
    const [lower, centre, upper] = [-0.5, 0, 0.5].map((side) =>
      withDegree(addPolynomials(curves[k], height, side), degree, start, end),
    );
    const scatter = median(points.map(({ x, y }) => Math.abs(y - evaluatePolynomial(centre, x))));
    return { index: index + offset, trace, centre, lower, upper, start, end, measured, scatter };
  });
  return { orders, settings: { ...options, degree, minCluster } };
}

/** The orders of a flat, a star or an arc whose dispersion runs along x, by rising y. Refuses a frame without any. */
export function traceOrders(image: Image, options: TraceOptions = {}): TracedOrder[] {
  const survey = surveyOrders(image, options);
  if (!survey) throw noOrders();
  return measureOrders(survey).orders;
}
