import { describe, expect, it } from 'vitest';
import { evaluatePolynomial, normalCdf, pixelGaussian, polynomialOf, rms } from '../../src/numeric/index.js';
import { evaluateSurface, FLAT_SURFACE } from '../../src/numeric/surface.js';
import { findSlitsOnFlat, measureSlitArc, normaliseFlat } from '../../src/spectro/index.js';
import { fitFlexure, measureSkyOffsets } from '../../src/spectro/wavelength/flexure.js';
import { imageOf, noise, plainFrame } from '../support/images.js';

const noisy = (seed: number) => {
  const normal = noise(seed);
  return (signal: number) => signal + Math.sqrt(9 + signal) * normal();
};
const straight = { id: 1, lower: polynomialOf([-0.5]), upper: polynomialOf([159.5]), start: 0, end: 600 };

describe('a flat', () => {
  const bend = (x: number) => 6e-5 * (x - 250) ** 2;
  const edges = [10.3, 60.6, 80.2, 140.9];
  const opening = (y: number) => edges.reduce((open, edge, k) => open + (-1) ** k * normalCdf((y - edge) / 0.9), 0);
  const normal = noise(1);
  const response = imageOf(600, 160, () => 1 + 0.02 * normal());
  const read = noisy(2);
  const flat = plainFrame(
    imageOf(600, 160, (x, y) => read(4e4 * (x / 600) ** 3 * opening(y - bend(x)) * response.data[y * 600 + x])),
    9,
    1,
  );
  const slits = findSlitsOnFlat(flat);

  it('gives curved edges within 0.1 pixel', () => {
    expect(slits).toHaveLength(2);
    slits
      .flatMap(({ lower, upper }) => [lower, upper])
      .forEach((edge, k) => {
        for (const x of [150, 300, 590])
          expect(Math.abs(evaluatePolynomial(edge, x) - edges[k] - bend(x))).toBeLessThan(0.1);
      });
  });

  it('gives the response where it is bright, and adds no noise where it is dark', () => {
    const { data } = normaliseFlat(
      flat,
      slits.map((slit) => ({ slit })),
    ).flat;
    const errorOver = (from: number) =>
      rms(imageOf(60, 30, (x, y) => data[(y + 95) * 600 + from + x] - response.data[(y + 95) * 600 + from + x]).data);
    expect(errorOver(520)).toBeLessThan(0.007);
    expect(errorOver(20)).toBeLessThan(0.021);
  });
});

it.each([0.02, 0.5])('maps lines that lean by %d pixel a row, and curve, within 0.03 pixel', (lean) => {
  const shift = (x: number, s: number) => lean * s + 4e-4 * s * s * (1 + x / 1200);
  const lines = [70, 115, 190, 240, 335, 380, 460, 520];
  const read = noisy(3);
  const arc = imageOf(600, 160, (x, y) =>
    read(lines.reduce((total, line) => total + 5e4 * pixelGaussian(x - shift(x, y - 79.5) - line, 1.5), 20)),
  );
  const { tilt } = measureSlitArc(plainFrame(arc, 9, 1), straight);
  for (const x of [100, 300, 500])
    for (const s of [-70, -20, 60]) expect(Math.abs(evaluateSurface(tilt, x, s) - shift(x, s))).toBeLessThan(0.03);
});

describe('flexure', () => {
  const solution = {
    slit: straight,
    tilt: FLAT_SURFACE,
    dispersion: polynomialOf([5400, 2]),
    valid: [0, 599] as [number, number],
    fwhm: 4,
  };
  const lines = [5577.34, 5889.95, 5895.92, 6300.3, 6363.78].map((wavelength, k) => ({
    wavelength,
    strength: [100, 30, 15, 50, 16][k],
    species: 'sky',
  }));
  const skyWith = (wavelengths: number[], shift: number) => {
    const read = noisy(4);
    return Float64Array.from({ length: 600 }, (_, x) =>
      read(
        wavelengths.reduce(
          (total, wavelength, k) =>
            total + 1e3 * lines[k].strength * pixelGaussian(x - shift - (wavelength - 5400) / 2, 1.7),
          200,
        ),
      ),
    );
  };

  it.each([0.3, -8.6, 37.2])('finds a shift of %d pixels', (shift) => {
    const { offsets } = measureSkyOffsets(
      skyWith(
        lines.map(({ wavelength }) => wavelength),
        shift,
      ),
      solution,
      lines,
    );
    expect(Math.abs(evaluatePolynomial(fitFlexure(offsets)!.shift, 300) - shift)).toBeLessThan(0.02);
  });

  it('tells when the sky is not that of this solution', () => {
    expect(measureSkyOffsets(skyWith([5700, 6010, 6100, 6200, 6500], 0), solution, lines)).toEqual({
      offsets: [],
      contradicts: true,
    });
  });
});
