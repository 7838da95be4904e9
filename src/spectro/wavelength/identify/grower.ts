import type { Arc } from './arc.js';
import * as fitting from './dispersion-fit.js';
import type { Feature } from './line-table.js';
import * as views from './search-view.js';
import * as triplets from './triplets.js';

// Bound here because loaders that turn imports into getters would slow the inner loop tenfold.
const { heavyTailed } = fitting;
const { FAINT_WEIGHT } = views;
const { BRIGHT_PEAKS, SEARCH_PEAKS, SEARCH_TERMS: TERMS, searchError } = triplets;

export interface Match {
  /** An index into the arc's peaks. */
  peak: number;
  feature: Feature;
}

/** A seed is given up when its score has fallen this far from its best. */
const PATIENCE = 4.5;
/** How many peaks' worth of belief the emitters share before any is matched. */
const OPEN_MINDEDNESS = 2;

/**
 * Grows three identified peaks into a solution with a Kalman filter on the polynomial's coefficients. Each peak adds
 * the log of how much likelier the lines make its position than chance does. It runs some 100,000 times an arc, so it
 * allocates nothing.
 */
export class Grower {
  private readonly powers: Float64Array;
  private readonly variance: number;
  private readonly first: number;
  private readonly last: number;
  private readonly coefficients = new Float64Array(TERMS);
  private readonly updated = new Float64Array(TERMS * TERMS);
  /** The triplet's own until a fourth peak is matched, and then `updated`. */
  private covariance: Float64Array = this.updated;
  private readonly gain = new Float64Array(TERMS);
  private readonly seen: Float64Array;
  private readonly matchedPeaks = new Int32Array(SEARCH_PEAKS);
  private readonly matchedLines = new Int32Array(SEARCH_PEAKS);
  private count = 0;
  private bestCount = 0;
  /** The lines between the outermost peaks, as offsets into the view's totals. */
  private windowStart = 0;
  private windowEnd = 0;

  constructor(
    private readonly arc: Arc,
    private readonly view: views.SearchView,
    private readonly presentEmitters: number,
  ) {
    const peaks = arc.peaks.slice(0, SEARCH_PEAKS);
    const { centre, scale } = arc.domain;
    this.powers = Float64Array.from({ length: peaks.length * TERMS }, (_, i) => {
      return ((peaks[Math.floor(i / TERMS)].position - centre) / scale) ** (i % TERMS);
    });
    this.variance = searchError(arc) ** 2;
    this.first = Math.min(...peaks.map((peak) => peak.position));
    this.last = Math.max(...peaks.map((peak) => peak.position));
    this.seen = new Float64Array(view.emitterCount);
  }

  /** The matches of the last seed at its best score. */
  matches(): Match[] {
    return Array.from({ length: this.bestCount }, (_, i) => ({
      peak: this.matchedPeaks[i],
      feature: this.view.features[this.matchedLines[i]],
    }));
  }

  /** The best score reached from the triplet on these three lines, at `slope` Angstrom per pixel. */
  grow(triplet: triplets.Triplet, lines: Int32Array, slope: number): number {
    let score = this.plant(triplet, lines, slope);

    let best = score;
    this.bestCount = 3;
    const { order } = triplet;
    for (let step = 0; step < order.length && score > best - PATIENCE - 0.25 * (this.bestCount - 3); step++) {
      score += this.visit(order[step], Math.abs(slope));
      if (score > best) {
        best = score;
        this.bestCount = this.count;
      }
    }
    return this.bestCount > 3 ? best : -Infinity;
  }

  /** The chance that the next peak is this line: its emitter's share so far, times its share of the emitter. */
  private chanceOf(line: number, tier: number): number {
    const emitter = this.view.emitters[line];
    const weight = this.view.weights[tier][line];
    const totals = this.view.totals[tier];
    const share =
      weight / (totals[this.windowEnd + emitter] - totals[this.windowStart + emitter] + weight + FAINT_WEIGHT);
    return (share * (this.seen[emitter] + OPEN_MINDEDNESS / this.presentEmitters)) / (this.count + OPEN_MINDEDNESS);
  }

  private record(peak: number, line: number): void {
    this.seen[this.view.emitters[line]]++;
    this.matchedPeaks[this.count] = peak;
    this.matchedLines[this.count++] = line;
  }

  private plant({ peaks, covariance, gains, slack }: triplets.Triplet, lines: Int32Array, slope: number): number {
    const { view } = this;
    const origin = view.wavelengths[lines[0]] - slope * this.arc.peaks[peaks[0]].position;
    const start = slope > 0 ? this.first : this.last;
    const end = slope > 0 ? this.last : this.first;
    this.windowStart = view.firstFrom(origin + slope * start) * view.emitterCount;
    this.windowEnd = view.firstFrom(origin + slope * end) * view.emitterCount;
    for (let emitter = 0; emitter < this.seen.length; emitter++) this.seen[emitter] = 0;
    this.count = 0;
    let chance = 1;
    for (let i = 0; i < 3; i++) {
      chance *= this.chanceOf(lines[i], peaks[i] < BRIGHT_PEAKS ? 0 : 1);
      this.record(peaks[i], lines[i]);
    }

    const { wavelengths } = view;
    for (let k = 0; k < TERMS; k++) {
      this.coefficients[k] =
        gains[3 * k] * wavelengths[lines[0]] +
        gains[3 * k + 1] * wavelengths[lines[1]] +
        gains[3 * k + 2] * wavelengths[lines[2]];
    }
    this.covariance = covariance;
    return Math.log((chance * (this.last - this.first)) / slack);
  }

  private visit(peak: number, dispersion: number): number {
    const { view, gain, powers, covariance, coefficients } = this;
    const row = peak * TERMS;
    let predicted = 0;
    let variance = this.variance;
    for (let j = 0; j < TERMS; j++) {
      let value = 0;
      for (let k = 0; k < TERMS; k++) value += covariance[j * TERMS + k] * powers[row + k];
      gain[j] = value;
      variance += value * powers[row + j];
      predicted += coefficients[j] * powers[row + j];
    }
    const sigma = Math.sqrt(variance);
    const tier = peak < BRIGHT_PEAKS ? 0 : 1;
    const reach = 3 * sigma * dispersion;
    let bestLine = -1;
    let best = 0;
    let total = 0;
    for (let line = view.firstFrom(predicted - reach); view.wavelengths[line] < predicted + reach; line++) {
      const chance = this.chanceOf(line, tier) * heavyTailed((3 * (view.wavelengths[line] - predicted)) / reach);
      total += chance;
      if (chance > best) {
        best = chance;
        bestLine = line;
      }
    }
    const stranger = tier === 0 ? 0.15 : 0.35;
    const toOdds = ((1 - stranger) * (this.last - this.first)) / sigma;
    if (best * toOdds < 2 * stranger || best < 0.5 * total) return Math.log(stranger + Math.min(0.5, total * toOdds));
    const innovation = view.wavelengths[bestLine] - predicted;
    for (let j = 0; j < TERMS; j++) {
      const share = gain[j] / variance;
      coefficients[j] += share * innovation;
      for (let k = 0; k < TERMS; k++) this.updated[j * TERMS + k] = covariance[j * TERMS + k] - share * gain[k];
    }
    this.covariance = this.updated;
    this.record(peak, bestLine);
    return Math.log(stranger + best * toOdds);
  }
}
