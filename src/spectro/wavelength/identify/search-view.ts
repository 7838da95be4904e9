import type { Feature } from './line-table.js';
import { SortedLines } from './sorted-lines.js';

/** Strength to these powers is a line's chance of being one of the brightest peaks, or one of the rest. */
const STRENGTH_POWERS = [0.7, 0.35];
/** Per emitter, and on the emptier side of a line: how many may outshine a line that seeds, or one that is matched. */
const SEED_RANK = 6;
const MATCH_RANK = 22;
const TIERS = 10;
/** Added to an emitter's weight on the detector, so that a lone faint line is not taken for a sure one. */
export const FAINT_WEIGHT = 3;

function strongerBeside(own: readonly Feature[], index: number, side: number, reach: number): number {
  const { wavelength, logStrength } = own[index];
  let stronger = 0;
  for (let i = index + side; i >= 0 && i < own.length && stronger < MATCH_RANK; i += side) {
    if (Math.abs(own[i].wavelength - wavelength) > reach) break;
    stronger += +(own[i].logStrength > logStrength);
  }
  return stronger;
}

/** How many lines of its emitter outshine a line within half a detector, mostly counting its emptier side. */
function localRank(own: readonly Feature[], index: number, span: number): number {
  const below = strongerBeside(own, index, -1, span / 2);
  const above = strongerBeside(own, index, 1, span / 2);
  return Math.min(below, above) + 0.25 * Math.max(below, above);
}

/** The features worth trying at one dispersion, laid out for the search's inner loop. */
export class SearchView {
  readonly features: Feature[];
  /** Ends with Infinity. */
  readonly wavelengths: Float64Array;
  readonly emitters: Int32Array;
  /** The features strong enough to start from. */
  readonly seeds: Int32Array;
  /** By feature: its share of its emitter's weight on a detector placed in its favour; zero if it is no seed. */
  readonly promise: Float64Array;
  /** By tier of peak, then by feature. */
  readonly weights: Float64Array[];
  /** By tier, then at `feature * emitterCount + emitter`: the emitter's total weight before that feature. */
  readonly totals: Float64Array[];
  private readonly all: SortedLines;
  /** The seeds whose promise is above 1/2, 1/4 and so on; the last holds them all. */
  private readonly tiers: SortedLines[];

  /** `span` is the detector's length in Angstrom. */
  constructor(
    table: readonly Feature[],
    readonly emitterCount: number,
    span: number,
  ) {
    const ranks = new Map<Feature, number>();
    for (let emitter = 0; emitter < emitterCount; emitter++) {
      const own = table.filter((feature) => feature.emitter === emitter);
      own.forEach((feature, index) => ranks.set(feature, localRank(own, index, span)));
    }
    const rankOf = (feature: Feature) => ranks.get(feature) ?? Infinity;
    const features = table.filter((feature) => rankOf(feature) < MATCH_RANK);
    this.features = features;
    this.all = new SortedLines(features, Int32Array.from(features.keys()));
    this.wavelengths = this.all.wavelengths;
    this.emitters = Int32Array.from(features, (feature) => feature.emitter);
    this.seeds = Int32Array.from([...features.keys()].filter((index) => rankOf(features[index]) < SEED_RANK));
    this.weights = STRENGTH_POWERS.map((power) => Float64Array.from(features, (f) => Math.exp(power * f.logStrength)));
    this.totals = this.weights.map((weights) => this.accumulate(weights));
    this.promise = new Float64Array(features.length);
    for (const seed of this.seeds) {
      const shares = [0.15, 0.5, 0.85].map((part) => this.shareOf(seed, this.wavelengths[seed] - part * span, span));
      this.promise[seed] = Math.max(...shares);
    }
    this.tiers = Array.from({ length: TIERS }, (_, tier) => {
      const least = tier < TIERS - 1 ? 2 ** -(tier + 1) : 0;
      return new SortedLines(
        features,
        this.seeds.filter((seed) => this.promise[seed] >= least),
      );
    });
  }

  /** The seeds of at least this promise, among others of at least half of it. */
  seedsAbove(promise: number): SortedLines {
    return this.tiers[promise * (1 << TIERS) < 2 ? TIERS - 1 : 31 - Math.clz32(Math.max(1, 1 / promise))];
  }

  /** The index of the first feature at or above `wavelength`. */
  firstFrom(wavelength: number): number {
    return this.all.firstFrom(wavelength);
  }

  private shareOf(index: number, start: number, span: number): number {
    const before = this.totals[0][this.firstFrom(start) * this.emitterCount + this.emitters[index]];
    const after = this.totals[0][this.firstFrom(start + span) * this.emitterCount + this.emitters[index]];
    return this.weights[0][index] / (after - before + this.weights[0][index] + FAINT_WEIGHT);
  }

  private accumulate(weights: Float64Array): Float64Array {
    const count = this.emitterCount;
    const totals = new Float64Array((weights.length + 1) * count);
    weights.forEach((weight, index) => {
      totals.copyWithin((index + 1) * count, index * count, (index + 1) * count);
      totals[(index + 1) * count + this.emitters[index]] += weight;
    });
    return totals;
  }
}
