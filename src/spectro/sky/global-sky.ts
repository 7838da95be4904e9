import { bridgeGaps, interpolate } from '../../numeric/interpolate.js';
import { quantileInPlace } from '../../numeric/statistics.js';
import { Refusal } from '../verdict.js';

/** Pixels that see the sky. One whose value or wavelength is NaN does not count. */
export interface SkySample {
  wave: Float32Array;
  value: Float32Array;
}

/** One sky spectrum for a whole frame, in bins of equal width. */
export interface GlobalSky {
  /** The median wavelength of each bin's pixels, or its centre where it has too few. */
  wave: Float64Array;
  sky: Float64Array;
  points: Int32Array;
  start: number;
  step: number;
}

export interface GlobalSkyOptions {
  /** Angstrom per detector pixel. */
  dispersion: number;
  /** Bins per detector pixel. Slits sample the sky at different phases, which resolves more than one of them can. */
  supersampling?: number;
  /** A bin with fewer pixels is interpolated from its neighbours. */
  minPoints?: number;
}

function wavelengthSpan(samples: readonly SkySample[]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const { wave, value } of samples) {
    for (let i = 0; i < wave.length; i++) {
      if (Number.isNaN(value[i])) continue;
      if (wave[i] < low) low = wave[i];
      if (wave[i] > high) high = wave[i];
    }
  }
  if (!(high > low)) throw new Refusal('no-sky-pixels', 'No pixel is left for a global sky. Check the slits’ margins.');
  return [low, high];
}

/** The median of all pixels in each bin of wavelength. Most of them must be free of objects. */
export function globalSky(samples: readonly SkySample[], options: GlobalSkyOptions): GlobalSky {
  const { dispersion, supersampling = 1, minPoints = 1 } = options;
  const step = dispersion / supersampling;
  const [start, end] = wavelengthSpan(samples);
  const bins = Math.floor((end - start) / step) + 1;
  const points = new Int32Array(bins);
  for (const { wave, value } of samples) {
    for (let i = 0; i < wave.length; i++)
      if (!Number.isNaN(wave[i] + value[i])) points[((wave[i] - start) / step) | 0]++;
  }
  const first = new Int32Array(bins + 1);
  for (let bin = 0; bin < bins; bin++) first[bin + 1] = first[bin] + points[bin];
  const next = first.slice();
  const [waves, values] = [new Float64Array(first[bins]), new Float64Array(first[bins])];
  for (const { wave, value } of samples) {
    for (let i = 0; i < wave.length; i++) {
      if (Number.isNaN(wave[i] + value[i])) continue;
      const k = next[((wave[i] - start) / step) | 0]++;
      waves[k] = wave[i];
      values[k] = value[i];
    }
  }
  const medians = (sorted: Float64Array): Float64Array =>
    Float64Array.from(points, (count, bin) =>
      count < Math.max(1, minPoints) ? NaN : quantileInPlace(sorted.subarray(first[bin]), count, 0.5),
    );
  const wave = medians(waves).map((at, bin) => (Number.isNaN(at) ? start + (bin + 0.5) * step : at));
  const measured = medians(values);
  const filled = (_: number, bin: number): boolean => !Number.isNaN(measured[bin]);
  const [knownWave, knownSky] = [wave.filter(filled), measured.filter(filled)];
  const sky = knownWave.length > 1 ? wave.map((at) => interpolate(knownWave, knownSky, at)) : bridgeGaps(measured);
  return { wave, sky, points, start, step };
}

/** The sky at each of these wavelengths, interpolated linearly. */
export function mapGlobalSky({ wave, sky, start, step }: GlobalSky, wavelengths: Float32Array): Float32Array {
  const values = new Float32Array(wavelengths.length);
  const last = wave.length - 1;
  for (let i = 0; i < values.length; i++) {
    const at = wavelengths[i];
    if (!(at > wave[0])) values[i] = sky[0];
    else if (at >= wave[last]) values[i] = sky[last];
    else {
      const bin = ((at - start) / step) | 0;
      const below = at < wave[bin] ? bin - 1 : bin;
      values[i] = sky[below] + ((at - wave[below]) / (wave[below + 1] - wave[below])) * (sky[below + 1] - sky[below]);
    }
  }
  return values;
}
