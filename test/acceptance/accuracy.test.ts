import { beforeAll, describe, expect, it } from 'vitest';
import { accuracyNights, poolRows } from '../support/accuracy-nights.js';
import { reduce, simulated } from '../support/reduce.js';
import { compareNight, score, type Comparison } from '../support/score.js';

const PARTS = Object.keys(poolRows([]));

describe('simulated nights', () => {
  let nights: Comparison[];
  const scoreOf = (part: string) => score(poolRows(nights)[part]);

  beforeAll(() => {
    nights = accuracyNights(8).map((options) => {
      const { raw, truth } = simulated(options);
      return compareNight(reduce(raw).spectra, truth);
    });
  }, 600_000);

  it('gives one spectrum for each object and no other', () => {
    for (const { missed, spurious } of nights) expect({ missed, spurious }).toEqual({ missed: 0, spurious: 0 });
  });

  it('has wavelengths within 0.05 pixel rms in every night', () => {
    for (const { objects } of nights) expect(score(objects.flat()).wavelengthRms).toBeLessThan(0.05);
  });

  it('keeps the flux of every object to 1% beyond the noise of its sum', () => {
    for (const rows of nights.flatMap(({ objects }) => objects)) {
      const noise =
        Math.hypot(...rows.map((row) => row.optimalNoise)) / rows.reduce((total, row) => total + row.trueFlux, 0);
      expect(Math.abs(score(rows).fluxRatio - 1)).toBeLessThan(0.01 + 3 * noise);
    }
  });

  it.each(PARTS)('has no bias in flux above 1%%: %s', (part) => {
    expect(Math.abs(score(poolRows(nights)[part]).fluxRatio - 1)).toBeLessThan(0.01);
  });

  it.each(PARTS)('masks few rows, and leaves enough to measure a scatter to 1%%: %s', (part) => {
    const { maskedShare, rows } = scoreOf(part);
    expect(maskedShare).toBeLessThan(0.03);
    expect(1 / Math.sqrt(2 * rows)).toBeLessThan(0.011);
  });

  it.each(PARTS)('reaches 95%% of the optimal S/N: %s', (part) => {
    expect(scoreOf(part).efficiency).toBeGreaterThanOrEqual(0.95);
  });

  it.each(PARTS)('has errors that describe the scatter: %s', (part) => {
    const { pullSigma, pullMean } = scoreOf(part);
    expect(pullSigma).toBeGreaterThan(0.95);
    expect(pullSigma).toBeLessThan(1.05);
    expect(Math.abs(pullMean)).toBeLessThan(0.15);
  });
});
