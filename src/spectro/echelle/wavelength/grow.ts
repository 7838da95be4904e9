import { firstFrom } from '../../../numeric/vector/order.js';
import { evaluatePolynomial, sum } from '../../../numeric/index.js';
import type { MeasuredOrder, RankedPeak } from './arc-orders.js';
import { blendsBetween, type Atlas, type Blend } from './atlas.js';
import { seedLog, type Seed } from './find-seeds.js';
import { BINS_PER_WINDOW } from './line-map.js';
import { localRanks } from './local-ranks.js';
import { alongOrder, fitOrderSurface, termsUpTo, type OrderSurface, type SurfaceForm } from './order-surface.js';
import type { SurfacePoint } from './order-surface.js';

export interface Match extends SurfacePoint {
  peak: RankedPeak;
  blend: Blend;
}

export interface GrownOrder {
  order: MeasuredOrder;
  matches: Match[];
  /** The peaks that lay where the solution could predict them. */
  tried: number;
  /** The natural log of the odds against chance, each peak judged by a fit without it. */
  evidence: number;
}

/** The share of peaks that a right solution is expected to explain. */
const EXPLAINED = 0.7;
const LIKELY = 0.8;
/** The log of the chance that an order does not belong where its index puts it. */
const STRAY_ORDER = -4;
/** What a centroid is trusted to while lines are being named, as a share of their width. */
const CENTROID_DOUBT = { plain: 0.07, saturated: 0.3 };
const CAUTION = 0.5;
/** A match is judged with this many peaks on either side. */
const COMPANY = 5;
const MOST_PASSES = 60;
/** A seed with less evidence than this after a few passes is given up. */
const PROBATION = { passes: 4, evidence: 15 };

/** Corrections to a seed, in pixels: about a bin near it, and what a camera can add further away. */
function correctionForm({ order }: Seed, orders: readonly MeasuredOrder[]): SurfaceForm {
  const bin = order.width / BINS_PER_WINDOW;
  const reach = Math.max(...orders.map(({ index }) => Math.abs(index - order.index)));
  const prior = (pixelPower: number, indexPower: number) => {
    if (indexPower === 0) return bin * 0.7 * 0.35 ** Math.max(0, pixelPower - 3);
    if (indexPower === 1) return bin * 0.3 * reach * 0.4 ** Math.max(0, pixelPower - 1);
    return bin * Math.min(10, 0.12 * reach ** 2) * 0.4 ** (indexPower - 2) * 0.3 ** pixelPower;
  };
  return {
    pixel: { centre: order.centre, scale: order.width / 2 },
    index: { centre: order.index, scale: reach },
    terms: termsUpTo(5, 5, prior),
  };
}

/** Names the peaks of one order, given a correction to the seed. */
function orderMatcher(order: MeasuredOrder, seed: Seed, atlas: Atlas) {
  const step = (2 * Math.abs(seed.slope)) / seed.order.width;
  const shift = Math.log1p((order.index - seed.order.index) / seed.number);
  const rough = (pixel: number) => seedLog(seed, pixel) - shift;
  const farthest = (1.6 * seed.order.width) / BINS_PER_WINDOW;
  const listBlends = () => {
    const ends = order.extent.map(rough);
    const margin = 0.25 * step * order.width;
    const blends = blendsBetween(atlas, [Math.min(...ends) - margin, Math.max(...ends) + margin], step, order.fwhm);
    const logs = blends.map(({ log }) => log);
    const strengths = blends.map(({ strength }) => strength);
    return { blends, logs, ranks: localRanks(logs, strengths, step * order.width) };
  };
  let listed: ReturnType<typeof listBlends> | undefined;

  return (surface: OrderSurface, before: readonly Match[]): GrownOrder => {
    const { polynomial, varianceAt } = alongOrder(surface, order.index);
    const earlier = new Map(before.map((match) => [match.peak, match]));
    const grown: GrownOrder = { order, matches: [], tried: 0, evidence: 0 };
    if (!Number.isFinite(shift)) return grown;
    const support: number[] = [];
    const places: number[] = [];
    for (const peak of order.peaks) {
      const pixel = peak.position;
      let correction = evaluatePolynomial(polynomial, pixel);
      let variance = varianceAt(pixel);
      const own = earlier.get(peak);
      if (own) {
        // Take the peak out of the fit, or a wrong match at the frontier would confirm itself.
        const kept = Math.max(1e-6, 1 - variance * own.weight);
        correction = own.value - (own.value - correction) / kept;
        variance /= kept;
      }
      if (variance > farthest ** 2) continue;
      const { blends, logs, ranks } = (listed ??= listBlends());
      const expected = rough(pixel) + step * correction;
      const doubt = Math.hypot(peak.error, order.fwhm * CENTROID_DOUBT[peak.saturated ? 'saturated' : 'plain']);
      const reach = step * (4 * Math.sqrt(variance + doubt ** 2) + order.fwhm / 2);
      // A peak's line is about as high in the list's ranks as the peak is among the peaks.
      const depth = 1.3 * peak.rank + 6;
      let total = 0;
      let best = 0;
      let chosen = -1;
      for (let k = firstFrom(logs, expected - reach); logs[k] < expected + reach; k++) {
        const spread = 1.5 * variance + doubt ** 2 + blends[k].error ** 2;
        const closeness =
          Math.exp((-0.5 * ((logs[k] - expected) / step) ** 2) / spread) / Math.sqrt(2 * Math.PI * spread);
        const ratio = (order.width * closeness * Math.exp(-ranks[k] / depth)) / depth;
        total += ratio;
        if (ratio > best) chosen = k;
        best = Math.max(best, ratio);
      }
      const odds = 1 - EXPLAINED + EXPLAINED * total;
      support.push(Math.log(odds));
      grown.tried++;
      grown.evidence += Math.log(odds);
      if (EXPLAINED * best < LIKELY * odds) continue;
      const blend = blends[chosen];
      const value = (blend.log - rough(pixel)) / step;
      // A match counts for little while it is a guess, so that one wrong name cannot make the fit sure of itself.
      const weight = 1 / (doubt ** 2 + blend.error ** 2 + CAUTION * variance);
      places.push(support.length - 1);
      grown.matches.push({ peak, blend, pixel, index: order.index, value, weight });
    }
    // A match among peaks that disagree is chance. Dropping it lets the fit retreat from a wrong turn.
    grown.matches = grown.matches.filter((_, i) => {
      return sum(support.slice(Math.max(0, places[i] - COMPANY), places[i] + COMPANY + 1)) > -1;
    });
    return grown;
  };
}

/** An order may be a ghost or miscounted, so it can speak against a solution only so far. */
export const evidenceOf = (grown: readonly GrownOrder[]): number =>
  sum(grown.map(({ evidence }) => Math.max(STRAY_ORDER, evidence)));

/** Many peaks and no agreement: a ghost, a trace on the wrong light, or a wrong index. */
export const isContradicted = ({ tried, evidence }: GrownOrder): boolean => tried >= 8 && evidence < -0.3 * tried;

/** Spreads a seed over the frame: each pass names the peaks that the last fit predicts well enough, and fits again. */
export function growSeed(seed: Seed, orders: readonly MeasuredOrder[], atlas: Atlas): GrownOrder[] {
  const form = correctionForm(seed, orders);
  const matchers = orders.map((order) => orderMatcher(order, seed, atlas));
  let grown: GrownOrder[] = [];
  for (let pass = 0, most = -Infinity, stalled = 0; pass < MOST_PASSES && stalled < 4; pass++) {
    const before = grown;
    const matches = before.flatMap((order) => order.matches);
    const surface = fitOrderSurface(form, matches);
    grown = matchers.map((match, i) => match(surface, before[i]?.matches ?? []));
    const evidence = evidenceOf(grown);
    if (pass >= PROBATION.passes && evidence < PROBATION.evidence) break;
    stalled = evidence > most + 2 ? 0 : stalled + 1;
    most = Math.max(most, evidence);
  }
  return grown;
}
