import { sum } from '../../../numeric/index.js';
import type { MeasuredOrder } from './arc-orders.js';
import type { Atlas } from './atlas.js';
import { findSeeds, SPAN_STEP, type Seed } from './find-seeds.js';
import { evidenceOf, growSeed, type GrownOrder } from './grow.js';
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
/** Chance gives about -0.5 a peak, and a right solution 0.5 to 3. One that is right only in part lies between. */
const LEAST_EVIDENCE_PER_PEAK = 0.15;
const PROMISING_SEED = 4.5;
const SEEDS_PER_MAP = 3;
const RESOLVING_POWERS = [2500, 200_000];
/** The stretch of log wavelength that an order's lines cover, and its most common value. */
const SPANS = { least: 0.003, usual: 0.025, most: 0.25 };
/** Where in the run of orders to start, in turn. */
const STARTS = [0.5, 0.3, 0.7, 0.15, 0.85];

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
  for (const order of new Set(STARTS.map((share) => rich[Math.floor(share * rich.length)]))) {
    for (const level of spanLevels(order, resolvingPower)) {
      const map = maps.get(level) ?? lineMap(atlas, SPAN_STEP ** level);
      maps.set(level, map);
      for (const seed of findSeeds(order, orders, map).slice(0, SEEDS_PER_MAP)) {
        if (!(seed.significance >= PROMISING_SEED)) break;
        const grown = growSeed(seed, orders, atlas);
        const evidence = evidenceOf(grown);
        if (evidence - SEARCH_PRICE >= ACCEPTED && evidence >= LEAST_EVIDENCE_PER_PEAK * sum(counts))
          return { seed, grown, logOdds: evidence - SEARCH_PRICE };
      }
    }
  }
  return undefined;
}
