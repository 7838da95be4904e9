import { describe, expect, it } from 'vitest';
import { mean, standardDeviation } from '../../../src/numeric/index.js';
import { centroidLine } from '../../../src/spectro/wavelength/centroid.js';
import { findPeaks } from '../../../src/spectro/wavelength/peaks.js';
import { renderLines } from './synthetic-arc.js';

describe('centroidLine', () => {
  it.each([
    { slit: 0.1, blur: 0.9, fwhm: 2.2 },
    { slit: 4, blur: 0.9, fwhm: 4.1 },
    { slit: 12, blur: 0.8, fwhm: 12 },
  ])('is unbiased at every pixel phase on a slope, for a line $fwhm pixels wide', ({ slit, blur, fwhm }) => {
    for (let centre = 50; centre < 51; centre += 0.1) {
      const flux = renderLines([[centre, 1e9]], { length: 100, slit, blur }).map((value, i) => value + 1e6 * i);
      expect(Math.abs(centroidLine(flux, centre + 1, fwhm)!.position - centre)).toBeLessThan(0.003);
    }
  });

  it('gives nothing for a bad core, a line off the end, or no line', () => {
    const flux = renderLines(
      [
        [0.5, 1e5],
        [50, 1e5],
      ],
      { length: 100 },
    );
    flux[51] = NaN;
    expect(centroidLine(flux, 50, 3)).toBeUndefined();
    expect(centroidLine(flux, 1, 3)).toBeUndefined();
    expect(centroidLine(new Float64Array(100).fill(7), 50, 3)).toBeUndefined();
  });
});

describe('findPeaks', () => {
  const lines = Array.from({ length: 200 }, (_, i): [number, number] => [30 + 50.37 * i, 3000]);

  it('finds each line once, with errors that match the scatter', () => {
    const { peaks, fwhm } = findPeaks(renderLines(lines, { length: 10_100, slit: 4, background: 200 }));
    expect(peaks).toHaveLength(200);
    expect(fwhm).toBeCloseTo(4.1, 0);
    const pulls = peaks.map((peak, i) => (peak.position - lines[i][0]) / peak.error);
    expect(Math.abs(mean(pulls))).toBeLessThan(0.25);
    expect(standardDeviation(pulls)).toBeGreaterThan(0.7);
    expect(standardDeviation(pulls)).toBeLessThan(1.25);
  });

  it('passes over hot pixels, and knows lines that are cut flat', () => {
    const flux = renderLines([...lines.slice(0, 8), [500, 1e6]], { length: 600, slit: 4 }).map((v) => Math.min(v, 6e4));
    flux[460] += 2000;
    expect(findPeaks(flux).peaks.map((peak) => peak.saturated)).toEqual([...Array(8).fill(false), true]);
  });

  it.each([[[]], [[1, 2]], [Array(100).fill(NaN)], [Array(100).fill(0)]])('finds none in an empty spectrum', (flux) => {
    expect(findPeaks(flux).peaks).toEqual([]);
  });
});
