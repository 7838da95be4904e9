import { expect, it } from 'vitest';
import { sum } from '../../src/numeric/statistics.js';
import { simulateEchelle, simulateEchelleNight } from '../../src/simulator/index.js';

it('puts a line where the truth says, in both orders that hold it', () => {
  const echelle = simulateEchelle({
    optics: { gratingConstant: 224_600, scatter: 0 },
    calibrations: { arcLines: [[224_600 / 40.5, 1000]] },
  });
  const { light } = echelle.arc();
  for (const order of [40, 41]) {
    const { wavelength, centre } = echelle.orders[order - 34];
    const near = wavelength.findIndex((at) => at > 224_600 / 40.5);
    const pixels = Array.from({ length: 121 }, (_, k) => [
      near - 5 + (k % 11),
      Math.round(centre[near]) - 5 + Math.floor(k / 11),
    ]);
    const weights = pixels.map(([x, y]) => light[y * 1024 + x]);
    const [x, y] = [0, 1].map((axis) => sum(pixels.map((pixel, k) => pixel[axis] * weights[k])) / sum(weights));
    expect(Math.abs(echelle.spectrograph.wavelengthAt(order, x) - 224_600 / 40.5)).toBeLessThan(0.002);
    expect(y).toBeCloseTo(echelle.spectrograph.centreAt(order, x), 2);
  }
});

it('keeps a star’s electrons on a tilted slit, and scatters the stated share', () => {
  const { light, scattered, electrons } = simulateEchelle({ design: 'tilted' }).star();
  const total = sum(electrons.map(sum));
  expect((sum(light) - sum(scattered)) / total).toBeCloseTo(1, 3);
  expect(sum(scattered) / total).toBeCloseTo(0.03, 2);
});

it('gives the same bytes for the same seed only', () => {
  const [first, again, other] = [1, 1, 2].map((seed) => {
    const calibrations = { biases: 0, flats: 0 };
    return Buffer.from(
      simulateEchelleNight({ seed, calibrations, exposures: [], detector: { length: 128 } }).frames[0].bytes,
    );
  });
  expect([first.equals(again), first.equals(other)]).toEqual([true, false]);
});
