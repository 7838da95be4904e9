import { gaussianSmooth, normalCdf } from '../numeric/gaussian.js';
import { sampleAt } from '../numeric/interpolate.js';
import type { Random } from '../numeric/random.js';
import { mean, standardDeviation } from '../numeric/statistics.js';
import type { SlitOptions } from './options.js';

/** Pixels beyond each end of a slit that its blurred image still reaches. */
const EDGE_REACH = 5;

/** c₀u + c₁u² + ... */
const powerSeries = (terms: number[], u: number) => terms.reduceRight((total, term) => (total + term) * u, 0);

/**
 * Where one slit's light falls. Besides x and y it uses `s`, pixels along the slit from its middle, and the spectral
 * coordinate `t`, the x at which a pixel's wavelength crosses that middle.
 */
export class Slit {
  private readonly middle: number;
  private readonly ripple: Float64Array;

  constructor(
    readonly options: SlitOptions,
    readonly columns: number,
    random: Random,
  ) {
    this.middle = (columns - 1) / 2;
    const samples = Math.ceil(options.length) + 2 * EDGE_REACH;
    const noise = gaussianSmooth(
      Float64Array.from({ length: samples }, () => random.normal()),
      3,
    );
    const [level, spread] = [mean(noise), standardDeviation(noise)];
    this.ripple = noise.map((value) => (options.roughness * (value - level)) / spread);
  }

  /** -1 at the first column and 1 at the last, for a slit on the axis. */
  unit(x: number): number {
    return (x - (this.options.shift ?? 0)) / this.middle - 1;
  }

  centerAt(x: number): number {
    return this.options.center + powerSeries(this.options.trace, this.unit(x));
  }

  /** The first and last row that the slit lights in a column. */
  rowsAt(x: number, height: number): [number, number] {
    const reach = this.options.length / 2 + EDGE_REACH;
    const center = this.centerAt(x);
    return [Math.max(0, Math.ceil(center - reach)), Math.min(height - 1, Math.floor(center + reach))];
  }

  spectralCoordinate(x: number, s: number): number {
    const { tilt, tiltChange, curvature } = this.options;
    return x - (tilt + tiltChange * this.unit(x) + curvature * s) * s;
  }

  wavelengthAt(t: number): number {
    const { centralWavelength, dispersion, nonlinearity } = this.options;
    const u = this.unit(t);
    return centralWavelength + dispersion * this.middle * u * (1 + powerSeries(nonlinearity, u));
  }

  /** Angstrom per pixel. */
  dispersionAt(t: number): number {
    return this.wavelengthAt(t + 0.5) - this.wavelengthAt(t - 0.5);
  }

  /** The share of light that passes at `s`: 1 on average along the slit, 0 beyond its ends. */
  transmission(s: number): number {
    const half = this.options.length / 2;
    const inside = half - Math.abs(s);
    const edge = inside > EDGE_REACH ? 1 : normalCdf(inside / this.options.blur);
    return edge * (1 + (this.options.gradient * s) / half + sampleAt(this.ripple, s + half + EDGE_REACH));
  }
}
