import { polynomialOf, samplePolynomial, type Polynomial } from '../../../numeric/index.js';

const STEPS = 128;

function endOfRise(samples: Float64Array, from: number, side: number, rise: number): number {
  let i = from;
  while (i + side >= 0 && i + side <= STEPS && (side * (samples[i + side] - samples[i])) / rise > 0.3) i += side;
  return i;
}

/** The inverse of a dispersion relation, over the stretch around `inside` on which it does not turn back. */
export class PixelLookup {
  /** The pixels at which that stretch begins and ends. */
  readonly span: [number, number];
  /** Rising. */
  private readonly wavelengths: Float64Array;
  private readonly origin: number;
  private readonly step: number;

  constructor({ coefficients, centre, scale }: Polynomial, length: number, inside: number) {
    const step = (length - 1) / STEPS;
    const samples = samplePolynomial(polynomialOf(coefficients, centre / step, scale / step), STEPS + 1);
    const start = Math.max(0, Math.min(STEPS - 1, Math.floor(inside / step)));
    const rise = samples[start + 1] - samples[start];
    const first = endOfRise(samples, start, -1, rise);
    const last = endOfRise(samples, start + 1, 1, rise);
    this.span = [first * step, last * step];
    this.wavelengths = rise > 0 ? samples.slice(first, last + 1) : samples.slice(first, last + 1).reverse();
    this.origin = this.span[rise > 0 ? 0 : 1];
    this.step = rise > 0 ? step : -step;
  }

  get bluest(): number {
    return this.wavelengths[0];
  }

  get reddest(): number {
    return this.wavelengths[this.wavelengths.length - 1];
  }

  pixelOf(wavelength: number): number {
    const { wavelengths } = this;
    let low = 0;
    let high = wavelengths.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (wavelengths[middle] < wavelength) low = middle;
      else high = middle;
    }
    return this.origin + this.step * (low + (wavelength - wavelengths[low]) / (wavelengths[high] - wavelengths[low]));
  }
}
