import { FWHM_PER_SIGMA, pixelGaussian } from '../../../src/numeric/gaussian.js';
import { polynomialOf } from '../../../src/numeric/polynomial.js';
import { createRandom } from '../../../src/numeric/random.js';
import { mean, rms } from '../../../src/numeric/statistics.js';
import { isBad, type Frame, type SlitSolution, type Spectrum } from '../../../src/spectro/index.js';

const [WIDTH, LENGTH, GAP, READ_NOISE] = [400, 50, 6, 3];
const TILT = 0.12;
export const SKY_LINES = [5090, 5230, 5345, 5480, 5610, 5720].map((wavelength) => ({
  wavelength,
  strength: 1,
  species: 'OH',
}));
export const skyAt = (wave: number) =>
  SKY_LINES.reduce((sky, line) => sky + 900 * Math.exp(-0.5 * ((wave - line.wavelength) / 4) ** 2), 200);

/** Three tilted slits whose pixels sample the wavelengths at different phases. */
export const SOLUTIONS: SlitSolution[] = [0, 1, 2].map((k) => {
  const lower = GAP + k * (LENGTH + GAP) + 0.3;
  return {
    slit: {
      id: k + 1,
      lower: polynomialOf([lower, 0.004]),
      upper: polynomialOf([lower + LENGTH, 0.004]),
      start: 0,
      end: WIDTH,
    },
    tilt: { terms: [polynomialOf([0]), polynomialOf([TILT])], yScale: 1 },
    dispersion: polynomialOf([5000 + 0.7 * k, 2]),
    valid: [0, WIDTH - 1],
    fwhm: 4.7,
  };
});
export const OBJECT = { flux: 400, s: -4, line: 5400 };
export const objectAt = (wave: number) => OBJECT.flux * (1 + 3 * Math.exp(-0.5 * ((wave - OBJECT.line) / 5) ** 2));

/** One object on each of the first two slits. The third is empty. */
export function maskFrame({
  seed = 1,
  offset = 0,
  fringes = 0,
  flexure = 0,
  time = 1,
  transmission = [1, 1, 1],
} = {}): Frame {
  const height = 3 * (LENGTH + GAP) + GAP;
  const random = createRandom(seed);
  const data = new Float32Array(WIDTH * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < WIDTH; x++) {
      const k = Math.min(2, Math.floor((y - 0.004 * x - GAP / 2) / (LENGTH + GAP)));
      const s = y - 0.004 * x - (GAP + k * (LENGTH + GAP) + 0.3 + LENGTH / 2);
      const wave = 5000 + 0.7 * k + 2 * (x - flexure - TILT * s);
      const sky = skyAt(wave) * (1 + fringes * Math.sin(x / 5 + y / 2.3));
      const light = k < 2 ? objectAt(wave) * pixelGaussian(s - OBJECT.s - offset, 3.5 / FWHM_PER_SIGMA) : 0;
      const level = k >= 0 && Math.abs(s) < LENGTH / 2 ? time * (transmission[k] * sky + light) : 0;
      data[y * WIDTH + x] = level + Math.sqrt(level + READ_NOISE ** 2) * random.normal();
    }
  }
  const floor = new Float32Array(data.length).fill(READ_NOISE ** 2);
  return { width: WIDTH, height, data, floor, gain: 1, mask: new Uint16Array(data.length) };
}

/** Flux over truth, and the residual's rms in adu and over the stated error. */
export function compare({ wave, flux, error, quality }: Spectrum, time = 1) {
  const good = Array.from(wave.keys()).filter((i) => i > 10 && i < wave.length - 10 && !isBad(quality[i]));
  const residual = (i: number) => flux[i] - time * objectAt(wave[i]);
  return {
    ratio: 1 + mean(good.map(residual)) / (time * OBJECT.flux),
    scatter: rms(good.map(residual)),
    pull: rms(good.map((i) => residual(i) / error[i])),
  };
}
