import { describe, expect, it } from 'vitest';
import { mean, pixelGaussian, standardDeviation } from '../../src/numeric/index.js';
import { LINE_SETS, markersAt } from '../../src/portal/spectrum/markers.js';
import { smooth } from '../../src/portal/spectrum/smooth.js';
import { Flag } from '../../src/spectro/detector/mask.js';
import { fitLine } from '../../src/spectro/tools/fit-line.js';
import { noise } from '../support/images.js';

/** 2 Angstrom a row, 1000 counts a row, and an absorption line of 3 Angstrom equivalent width and 4 Angstrom sigma. */
function spectrumOf(seed: number, depth = 1500, rows = 80) {
  const normal = noise(seed);
  const wave = Float64Array.from({ length: rows }, (_, i) => 4920 + 2 * i);
  const flux = wave.map((at) => 1000 - depth * pixelGaussian((at - 5000.7) / 2, 2) + 10 * normal());
  return { wave, flux, error: wave.map(() => 10), quality: new Uint16Array(rows) };
}

describe('the line fit', () => {
  const fits = Array.from({ length: 150 }, (_, seed) => fitLine(spectrumOf(seed + 1), [4940, 5060], 'counts'));

  it.each([
    ['centre', 5000.7],
    ['fwhm', 4 * 2.35482],
    ['flux', -1500],
    ['equivalentWidth', 3],
  ] as const)('gives the %s without bias, and its true error', (figure, truth) => {
    const pulls = fits.map((fit) => (fit[figure]!.value - truth) / fit[figure]!.error);
    expect(Math.abs(mean(pulls))).toBeLessThan(0.25);
    expect(Math.abs(standardDeviation(pulls) - 1)).toBeLessThan(0.2);
  });

  it('refuses a range without a line', () => {
    expect(() => fitLine(spectrumOf(1, 0), [4940, 5060], 'counts')).toThrow(/No line of 3 sigma/);
  });
});

it('smooths around masked rows, with errors that match the scatter', () => {
  const spectrum = spectrumOf(1, 0, 9000);
  spectrum.flux[100] = 1e9;
  spectrum.quality[100] = Flag.badPixel;
  const { flux, error } = smooth(spectrum, 9);
  expect(flux[100]).toBeNaN();
  expect(Math.abs(flux[101] - 1000)).toBeLessThan(4 * error[101]);
  expect(standardDeviation(flux.subarray(200)) / error[500]).toBeCloseTo(1, 1);
});

it('marks H-alpha at its published vacuum wavelength, and shifts it there', () => {
  const hAlpha = (redshift: number, medium: 'air' | 'vacuum') =>
    markersAt(LINE_SETS.emission, redshift, medium)[0].wave;
  expect(hAlpha(0, 'vacuum')).toBeCloseTo(6564.61, 1);
  expect(hAlpha(0.5, 'vacuum')).toBeCloseTo(9846.92, 1);
  expect(hAlpha(0.5, 'air')).toBeCloseTo(9844.22, 1);
});
