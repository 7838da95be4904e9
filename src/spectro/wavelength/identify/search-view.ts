import type { Feature } from './line-table.js';

/** Strength to these powers is a line's chance of being one of the brightest peaks, or one of the rest. */
const STRENGTH_POWERS = [0.7, 0.35];
/** Per emitter, and on the emptier side of a line: how many may outshine a line that seeds, or one that is matched. */
const SEED_RANK = 6;
const MATCH_RANK = 22;
const BINS = 2048;

/** The features worth trying at one dispersion, laid out for the search's inner loop. */
export class SearchView {
  readonly features: Feature[] = [];
  /** Ends with Infinity. */
  readonly wavelengths: Float64Array;
  readonly emitters: Int32Array;
  readonly isSeed: Uint8Array;
  readonly seeds: number[] = [];
  /** By tier of peak, then by feature. */
  readonly weights: Float64Array[];
  /** By tier, then at `feature * emitterCount + emitter`: the emitter's total weight before that feature. */
  readonly totals: Float64Array[];
  private readonly starts = new Int32Array(BINS);
  private readonly binsPerAngstrom: number;

  /** `span` is the detector's length in Angstrom. */
  constructor(
    table: readonly Feature[],
    readonly emitterCount: number,
    span: number,
  ) {
    for (let emitter = 0; emitter < emitterCount; emitter++)
      this.choose(
        table.filter((f) => f.emitter === emitter),
        span,
      );
    const seeding = new Set(this.seeds.splice(0).map((index) => this.features[index]));
    const features = this.features.sort((a, b) => a.wavelength - b.wavelength);
    this.wavelengths = Float64Array.from([...features.map((feature) => feature.wavelength), Infinity]);
    this.emitters = Int32Array.from(features, (feature) => feature.emitter);
    this.isSeed = Uint8Array.from(features, (feature) => Number(seeding.has(feature)));
    this.seeds = [...features.keys()].filter((index) => this.isSeed[index]);
    this.weights = STRENGTH_POWERS.map((power) => Float64Array.from(features, (f) => Math.exp(power * f.logStrength)));
    this.totals = this.weights.map((weights) => this.accumulate(weights));
    this.binsPerAngstrom = (BINS - 1) / (features.at(-1)?.wavelength ?? 1);
    for (let bin = 0, index = 0; bin < BINS; bin++) {
      while (this.wavelengths[index] * this.binsPerAngstrom < bin) index++;
      this.starts[bin] = index;
    }
  }

  /** The index of the first feature at or above `wavelength`. */
  firstFrom(wavelength: number): number {
    const bin = wavelength * this.binsPerAngstrom;
    let index = this.starts[bin > 0 ? (bin < BINS - 1 ? bin | 0 : BINS - 1) : 0];
    while (this.wavelengths[index] < wavelength) index++;
    return index;
  }

  private choose(own: Feature[], span: number): void {
    own.forEach((feature, index) => {
      const [below, above] = [-1, 1].map((side) => {
        let stronger = 0;
        for (let i = index + side; i >= 0 && i < own.length && stronger < MATCH_RANK; i += side) {
          if (Math.abs(own[i].wavelength - feature.wavelength) > span / 2) break;
          if (own[i].logStrength > feature.logStrength) stronger++;
        }
        return stronger;
      });
      const rank = Math.min(below, above) + 0.25 * Math.max(below, above);
      if (rank < SEED_RANK) this.seeds.push(this.features.length);
      if (rank < MATCH_RANK) this.features.push(feature);
    });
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
