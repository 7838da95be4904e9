const BINS = 4096;

/** Some of a view's features in rising wavelength, with a table that finds a wavelength in one step. */
export class SortedLines {
  /** Ends with Infinity. */
  readonly wavelengths: Float64Array;
  private readonly starts = new Int32Array(BINS);
  private readonly binsPerAngstrom: number;

  /** `indices` point into `features`. */
  constructor(
    features: readonly { wavelength: number }[],
    readonly indices: Int32Array,
  ) {
    this.wavelengths = new Float64Array(indices.length + 1).fill(Infinity);
    for (let i = 0; i < indices.length; i++) this.wavelengths[i] = features[indices[i]].wavelength;
    this.binsPerAngstrom = (BINS - 1) / (features.at(-1)?.wavelength ?? 1);
    for (let index = 0, bin = 0; bin < BINS; index++) {
      const end = Math.min(BINS, Math.floor(this.wavelengths[index] * this.binsPerAngstrom) + 1);
      this.starts.fill(index, bin, end);
      bin = Math.max(bin, end);
    }
  }

  /** The place of the first line at or above `wavelength`. */
  firstFrom(wavelength: number): number {
    const bin = wavelength * this.binsPerAngstrom;
    let index = this.starts[bin > 0 ? (bin < BINS - 1 ? bin | 0 : BINS - 1) : 0];
    while (this.wavelengths[index] < wavelength) index++;
    return index;
  }
}
