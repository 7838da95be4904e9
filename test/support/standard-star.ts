import { createRandom, normalCdf } from '../../src/numeric/index.js';
import { curveOf, standardFluxOf, type FluxExposure, type Response, type Spectrum } from '../../src/spectro/index.js';

type Shape = (wave: number) => number;

export const steps = (from: number, to: number, step: number) =>
  Float64Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);
export const dip = (centre: number, sigma: number, depth: number) => (wave: number) =>
  1 - depth * Math.exp(-0.5 * ((wave - centre) / sigma) ** 2);

export const starFlux: Shape = (wave) => 5e-14 * (wave / 5500) ** -3 * dip(6563, 14, 0.4)(wave);
export const extinctionAt: Shape = (wave) => 0.03 + 0.1 * (wave / 5500) ** -4;
/** Electrons for each erg/cm2. */
export const blaze: Shape = (wave) => 3e16 * Math.exp(-0.5 * ((wave - 6500) / 1800) ** 2);
export const cutOff: Shape = (wave) => blaze(wave) * normalCdf((wave - 4700) / 35) * normalCdf((8300 - wave) / 35);

export const rippled: Shape = (wave) => blaze(wave) * (1 + 0.06 * Math.sin(wave / 22) * (1 - dip(5500, 400, 1)(wave)));

const extinctionWave = steps(3200, 10500, 50);
export const EXPOSURE: FluxExposure = {
  seconds: 60,
  gain: 1.7,
  airmass: 1.6,
  extinction: curveOf(extinctionWave, extinctionWave.map(extinctionAt)),
};

/** Noisy adu, in pixels that widen from 1.8 to 2.6 Angstrom between 4400 and 8800. */
export function observe(sensitivity: Shape, { source = starFlux, exposure = EXPOSURE, seed = 1 } = {}): Spectrum {
  const random = createRandom(seed);
  const wave = steps(0, 1999, 1).map((x) => 4400 + 1.8 * x + 2e-4 * x * x);
  const electrons = wave.map((at, x) => {
    const passed = 10 ** (-0.4 * exposure.airmass * extinctionAt(at));
    return source(at) * sensitivity(at) * passed * exposure.seconds * (1.8 + 4e-4 * x);
  });
  const error = electrons.map((count) => Math.sqrt(count + 100) / exposure.gain);
  const flux = electrons.map((count, x) => random.normal(count / exposure.gain, error[x]));
  return { wave, flux, error, sky: wave.map(() => 10), quality: new Uint16Array(wave.length) };
}

export function starTable(bin: number, from = 3300, to = 10000) {
  const wave = steps(from, to, bin);
  const value = wave.map(
    (at) => steps(0.025, 1, 0.05).reduce((sum, t) => sum + starFlux(at + (t - 0.5) * bin), 0) / 20,
  );
  return standardFluxOf({ wave, value }, 'erg');
}

/** The largest share by which a response is wrong. */
export function worstError({ wave, value }: Response, sensitivity: Shape, low = 0, high = Infinity) {
  const errors = wave
    .map((at, i) => Math.abs(value[i] * sensitivity(at) - 1))
    .filter((_, i) => wave[i] >= low && wave[i] <= high);
  if (errors.length === 0) throw new Error('The response does not reach there.');
  return Math.max(...errors);
}
