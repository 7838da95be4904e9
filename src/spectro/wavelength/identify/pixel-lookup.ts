import { evaluatePolynomial, type Polynomial } from '../../../numeric/index.js';

const STEPS = 128;

/** The inverse of a dispersion relation, over the stretch around `inside` on which it does not turn back. */
export class PixelLookup {
  /** The pixels at which that stretch begins and ends. */
  readonly span: [number, number];
  /** Rising. */
  private readonly wavelengths: number[] = [];
  private readonly origin: number;
  private readonly step: number;

  constructor(polynomial: Polynomial, length: number, inside: number) {
    const step = (length - 1) / STEPS;
    const samples = Array.from({ length: STEPS + 1 }, (_, i) => evaluatePolynomial(polynomial, i * step));
    let first = Math.max(0, Math.min(STEPS - 1, Math.floor(inside / step)));
    let last = first + 1;
    const rise = samples[last] - samples[first];
    while ((samples[first] - samples[first - 1]) / rise > 0.3) first--;
    while ((samples[last + 1] - samples[last]) / rise > 0.3) last++;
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
