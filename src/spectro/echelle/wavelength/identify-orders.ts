import { sum } from '../../../numeric/index.js';
import type { MeasuredOrder } from './arc-orders.js';
import type { Atlas } from './atlas.js';
import { findSeeds, SPAN_STEP, type Seed } from './find-seeds.js';
import { evidenceOf, growSeed, isContradicted, type GrownOrder } from './grow.js';
import { lineMap, type LineMap } from './line-map.js';

export interface Identification {
  seed: Seed;
  grown: GrownOrder[];
  /** The natural log of the odds against chance, after paying for the search. */
  logOdds: number;
}

export const FEWEST_PEAKS = 8;
/** The log of the number of rough solutions that a whole search tries. */
const SEARCH_PRICE = 30;
const ACCEPTED = 30;
/** Chance gives about -1 a peak, and a right solution 0.5 to 3. One that is right only in part lies between. */
const LEAST_EVIDENCE_PER_PEAK = 0.15;
const PROMISING_SEED = 5;
const MISCOUNTS = [1, -1, 2];
const SEEDS_PER_MAP = 3;
const RESOLVING_POWERS = [2500, 200_000];
/** The stretch of log wavelength that an order's lines cover, and its most common value. */
const SPANS = { least: 0.003, usual: 0.025, most: 0.25 };
/** Where in the run of orders to start, in turn. */
const STARTS = [0.5, 0.25, 0.75, 0.4];
/** The last start takes only this much of its order, in case the camera distorts more than a parabola can follow. */
const NARROWED = 0.6;

/** The spans to try for an order, as powers of `SPAN_STEP`, the likeliest first. */
function spanLevels({ width, fwhm }: MeasuredOrder, resolvingPower?: number): number[] {
  const levelOf = (span: number) => Math.log(span) / Math.log(SPAN_STEP);
  const [most, least] = RESOLVING_POWERS.map((power) => width / fwhm / power);
  const likeliest = levelOf(resolvingPower ? width / fwhm / resolvingPower : SPANS.usual);
  const levels: number[] = [];
  const last = Math.round(levelOf(Math.min(most, SPANS.most)));
  for (let level = Math.round(levelOf(Math.max(least, SPANS.least))); level <= last; level++) levels.push(level);
  return levels.sort((a, b) => Math.abs(a - likeliest) - Math.abs(b - likeliest));
}

/** Where the orders beyond some point disagree, tries whether they were counted past a missing order or a ghost. */
function recount(seed: Seed, grown: GrownOrder[], atlas: Atlas): GrownOrder[] {
  for (const side of [1, -1]) {
    const outward = () => (side > 0 ? grown : grown.toReversed());
    for (let edge = seed.order.index; ;) {
      const passed = edge;
      const first = outward().find((one) => side * (one.order.index - passed) > 0 && isContradicted(one));
      if (!first) break;
      const orders = grown.map(({ order }) => order);
      edge = first.order.index;
      const cut = edge;
      const kept = orders.filter(({ index }) => side * (index - cut) < 0);
      for (const slip of MISCOUNTS) {
        const moved = orders
          .filter((order) => !kept.includes(order))
          .map((order) => ({ ...order, index: order.index + side * slip }))
          .filter(({ index }) => kept.every((order) => side * (index - order.index) > 0));
        const trial = growSeed(seed, side > 0 ? [...kept, ...moved] : [...moved, ...kept], atlas);
        if (evidenceOf(trial) < evidenceOf(grown) + ACCEPTED) continue;
        grown = trial;
        break;
      }
      // If nothing helped, the orders further out are no better placed than this one.
      if (
        grown.includes(first) &&
        outward()
          .slice(outward().indexOf(first))
          .every(({ evidence }) => evidence <= 0)
      )
        break;
    }
  }
  return grown;
}

/** The first solution that explains the frame far better than chance, if there is one. */
export function identifyOrders(
  orders: readonly MeasuredOrder[],
  atlas: Atlas,
  resolvingPower?: number,
): Identification | undefined {
  const counts = orders.map(({ peaks }) => peaks.length);
  const enough = Math.max(FEWEST_PEAKS, Math.min(30, Math.max(...counts) / 2));
  const rich = orders.filter(({ peaks }) => peaks.length >= enough);
  const maps = new Map<number, LineMap>();
  const starts = STARTS.map((share) => rich[Math.floor(share * rich.length)]).map((order, i) =>
    i < STARTS.length - 1 ? order : { ...order, width: NARROWED * order.width },
  );
  for (const order of new Set(starts)) {
    for (const level of spanLevels(order, resolvingPower)) {
      const map = maps.get(level) ?? lineMap(atlas, SPAN_STEP ** level);
      maps.set(level, map);
      for (const seed of findSeeds(order, orders, map).slice(0, SEEDS_PER_MAP)) {
        if (!(seed.significance >= PROMISING_SEED)) break;
        const first = growSeed(seed, orders, atlas);
        if (evidenceOf(first) < SEARCH_PRICE + ACCEPTED) continue;
        const grown = recount(seed, first, atlas);
        const evidence = evidenceOf(grown);
        if (evidence >= LEAST_EVIDENCE_PER_PEAK * sum(counts)) return { seed, grown, logOdds: evidence - SEARCH_PRICE };
      }
    }
  }
  return undefined;
}
