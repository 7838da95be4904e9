import { argMax, sum } from '../../../numeric/index.js';
import type { MeasuredOrder } from './arc-orders.js';
import { BINS_PER_WINDOW, MOST_PEAKS, scanMap, scoreShifts, type LineMap } from './line-map.js';

/** A rough solution of one order: log wavelength is `log + slope * t - bend * t ** 2`, for t of ±1 at the window's ends. */
interface Guess {
  log: number;
  slope: number;
  bend: number;
  score: number;
}

export interface Seed extends Guess {
  order: MeasuredOrder;
  /** The order's number as its neighbours imply it: not whole, and negative if numbers fall as the index rises. */
  number: number;
  /** Of the neighbours' score over chance, in standard deviations. */
  significance: number;
}

/** Each map serves spans within this factor. */
export const SPAN_STEP = Math.SQRT2;
export const ORDER_NUMBERS = [4, 220];
/** The square of the tangent of the steepest blaze angle, and the widest half field of a camera in radians. */
const STEEPEST = 20;
const WIDEST_FIELD = 0.22;
/** An order's lines cover its free spectral range to within this factor. */
const FREE_RANGE_FACTOR = 7;
const GUESSES = 60;
const NEIGHBOURS = 4;

export function seedLog({ log, slope, bend, order }: Guess & { order: MeasuredOrder }, pixel: number): number {
  const t = (2 * (pixel - order.centre)) / order.width;
  return log + t * (slope - bend * t);
}

/** The pixels of the most telling peaks of `order` inside the window of `seed`. */
function tellingPixels(order: MeasuredOrder, { centre, width }: MeasuredOrder): number[] {
  return order.peaks
    .filter(({ position }) => Math.abs(position - centre) <= width / 2)
    .sort((a, b) => a.rank - b.rank || b.height - a.height)
    .slice(0, MOST_PEAKS)
    .map(({ position }) => position);
}

/** The best fits of one order over every wavelength, both directions and the bends that the grating equation allows. */
function guessOrder(order: MeasuredOrder, map: LineMap): Guess[] {
  const places = tellingPixels(order, order).map((pixel) => (2 * (pixel - order.centre)) / order.width);
  if (places.length < 4) return [];
  const offsets = new Int32Array(places.length);
  const best = new Map<number, Guess>();
  const ranked = () => [...best.values()].sort((a, b) => b.score - a.score).slice(0, GUESSES);
  let least = Math.ceil(places.length * map.mean + 3 * Math.sqrt(places.length * map.variance));
  const half = BINS_PER_WINDOW / 2;
  for (let reach = half / Math.sqrt(SPAN_STEP); reach < half * Math.sqrt(SPAN_STEP); reach += 1.2) {
    const halfSpan = reach * map.bin;
    // The grating bends the scale by tan² of the blaze angle; the camera's distortion adds a little either way.
    const mostBend = Math.min(STEEPEST, (WIDEST_FIELD / (2 * halfSpan)) ** 2) * halfSpan * reach;
    for (let bend = -1.5; bend < mostBend + 2; bend += 1.5) {
      for (const slope of [reach, -reach]) {
        const margin = Math.ceil(reach + Math.abs(bend));
        places.forEach((t, i) => (offsets[i] = Math.round(margin + t * (slope - bend * t))));
        scanMap(map, offsets, least, (bin, score) => {
          const place = Math.sign(slope) * ((bin + margin) >> 3);
          if (score <= (best.get(place)?.score ?? 0)) return;
          const log = map.start + (bin + margin) * map.bin;
          best.set(place, { log, slope: slope * map.bin, bend: bend * map.bin, score });
        });
        if (best.size < 2 * GUESSES) continue;
        least = Math.max(least, ranked()[GUESSES - 1].score);
        for (const [place, { score }] of best) if (score < least) best.delete(place);
        if (best.size >= 2 * GUESSES) least++;
      }
    }
  }
  return ranked();
}

/** The bins by which each order number moves a neighbour at this distance. */
function shiftsOf(numbers: readonly number[], distance: number, bin: number): Int32Array {
  const shifts = new Int32Array(numbers.length);
  for (let i = 0; i < shifts.length; i++)
    shifts[i] = Math.round(-Math.log1p(Math.max(-0.7, distance / numbers[i])) / bin);
  return shifts;
}

function addScores(totals: Int32Array, scores: Uint8Array, shifts: Int32Array, reach: number): void {
  for (let i = 0; i < totals.length; i++) totals[i] += scores[shifts[i] + reach];
}

/** At one pixel, order times wavelength is nearly constant, so one number places all the neighbours of a guess. */
function neighbourJudge(neighbours: { distance: number; pixels: number[] }[], map: LineMap) {
  const { start, bin, mean, variance } = map;
  const count = sum(neighbours.map(({ pixels }) => pixels.length));
  const stride = bin / Math.max(...neighbours.map(({ distance }) => Math.abs(distance)));
  const span = bin * BINS_PER_WINDOW;
  const low = Math.max(1 / ORDER_NUMBERS[1], span / FREE_RANGE_FACTOR);
  const high = Math.min(1 / ORDER_NUMBERS[0], span * FREE_RANGE_FACTOR);
  const numbers: number[] = [];
  for (let inverse = low; inverse < high; inverse += stride) numbers.push(1 / inverse, -1 / inverse);
  const tables = neighbours.map(({ distance, pixels }) => {
    const shifts = shiftsOf(numbers, distance, bin);
    return { pixels, shifts, reach: shifts.reduce((most, shift) => Math.max(most, Math.abs(shift)), 0) };
  });
  const totals = new Int32Array(numbers.length);

  return (guess: Guess & { order: MeasuredOrder }): Seed => {
    totals.fill(0);
    for (const { pixels, shifts, reach } of tables) {
      const bins = new Int32Array(pixels.map((pixel) => Math.round((seedLog(guess, pixel) - start) / bin)));
      addScores(totals, scoreShifts(map, bins, reach), shifts, reach);
    }
    const best = argMax(totals);
    const significance = (totals[best] - count * mean) / Math.sqrt(count * variance);
    return { ...guess, number: numbers[best], significance: significance || 0 };
  };
}

/** Rough solutions around `order`, best first. */
export function findSeeds(order: MeasuredOrder, orders: readonly MeasuredOrder[], map: LineMap): Seed[] {
  const neighbours = orders
    .map((other) => ({ distance: other.index - order.index, pixels: tellingPixels(other, order) }))
    .filter(({ distance, pixels }) => distance !== 0 && pixels.length >= 4)
    .sort((a, b) => Math.abs(a.distance) - Math.abs(b.distance))
    .slice(0, NEIGHBOURS);
  if (neighbours.length === 0) return [];
  const judge = neighbourJudge(neighbours, map);
  return guessOrder(order, map)
    .map((guess) => judge({ ...guess, order }))
    .sort((a, b) => b.significance - a.significance);
}
