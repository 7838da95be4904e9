import { describe, expect, it } from 'vitest';
import * as kernels from '../../src/kernels/index.js';
import { factorBanded, solveBanded, sum } from '../../src/numeric/index.js';
import { expectClose } from '../support/close.js';
import { hasPython } from '../support/outside.js';
import { numpy } from '../support/python.js';
import { noisyPixels, seeded, slitSamples } from './samples.js';

const random = seeded(2);
const onePixel = (...values: number[]) => values.map((value) => Float32Array.of(value));

describe.runIf(hasPython('scipy, astropy'))('beside SciPy and Astropy', () => {
  it('clips as sigma_clip does', () => {
    const frames = Array.from({ length: 9 }, () => noisyPixels(500, random, { missing: 0.1 }));
    const expected = numpy(
      `from astropy.stats import sigma_clip
kept = sigma_clip(frames.reshape(9, -1), sigma_lower=2, sigma_upper=3, maxiters=1, stdfunc='mad_std', axis=0)
result = kept.mean(axis=0).filled(np.nan)`,
      { frames: frames.flatMap((frame) => [...frame]) },
    );
    expectClose(kernels.stackFrames(frames, { method: 'ksigma', kappaLow: 2, iterations: 1 }).data, expected, 1e-4);
  });

  it.each([
    [1, 1],
    [6, 0],
    [5, 7],
  ])('filters as nanmedian does, radii %i and %i', (radiusX, radiusY) => {
    const data = noisyPixels(37 * 23, random, { missing: 0.1 });
    const expected = numpy(
      `from scipy.ndimage import generic_filter
result = generic_filter(data.reshape(23, 37), np.nanmedian, (${2 * radiusY + 1}, ${2 * radiusX + 1}), mode='constant', cval=np.nan)`,
      { data },
    );
    expectClose(kernels.medianFilter({ width: 37, height: 23, data }, radiusX, radiusY), expected, 1e-4);
  });

  it('fits the spline that a dense least-squares fit of BSpline gives', () => {
    const { samples } = slitSamples(30, 40, 3, random);
    const grid = { origin: -1, spacing: 2, intervals: 16, spatialTerms: 3 } as const;
    const expected = numpy(
      `from scipy.interpolate import BSpline
splines = BSpline.design_matrix(u, -1 + 2.0 * np.arange(-3, 20), 3).toarray()
design = np.hstack([splines * s[:, None] ** power for power in range(3)])
root = np.sqrt(weight)
result = design @ np.linalg.lstsq(design * root[:, None], value * root, rcond=None)[0]`,
      samples,
    );
    const { band, rhs } = kernels.accumulateSpline(samples, grid);
    const fitted = kernels.evaluateSpline(samples, grid, solveBanded(factorBanded(band, rhs.length, 12), rhs));
    const inside = <T>(values: ArrayLike<T>) => Array.from(values).slice(2 * 40, -2 * 40);
    expectClose(inside(fitted), inside(expected), 1e-3);
  });
});

describe('known answers', () => {
  it('decodes unsigned integers', () => {
    const longs = Buffer.from('8000000000000005ffffffffffffffff', 'hex');
    expect([...kernels.decodePixels(longs, 64, { zero: 2 ** 63 })]).toEqual([5, 2 ** 63]);
    const shorts = Buffer.from('80007fff0001', 'hex');
    expect([...kernels.decodePixels(shorts, 16, { zero: 32768, blank: 1 })]).toEqual([0, 65535, NaN]);
  });

  it('carries the checksum round, and pads a last partial word', () => {
    expect(kernels.checksumWords(Buffer.from('ffffffff00000002', 'hex'))).toBe(2);
    expect(kernels.checksumWords(new Uint8Array(1 << 20).fill(255))).toBe(0xffffffff);
    expect(kernels.checksumWords(Uint8Array.of(1, 2))).toBe(0x01020000);
  });

  it('drops a cosmic ray from two frames when the noise is known', () => {
    const { data, count } = kernels.stackFrames(onePixel(900, 100), { method: 'ksigma', noise: { floor: 9, gain: 1 } });
    expect([data[0], count[0]]).toEqual([100, 1]);
  });

  it('multiplies frames by their scales', () => {
    expect(kernels.stackFrames(onePixel(10, 40), { method: 'mean', scales: [2, 0.5] }).data[0]).toBe(20);
  });

  it('conserves flux', () => {
    const data = noisyPixels(100, random);
    const edges = new Float32Array(38).map((_, i) => 99.5 - 100 * (i / 37) ** 2);
    expect(sum(kernels.resampleRows({ width: 100, height: 1, data }, edges, 37).data) / sum(data)).toBeCloseTo(1, 6);
  });
});

it('names what is wrong with its arguments', () => {
  const image = { width: 2, height: 2, data: new Float32Array(4) };
  const { samples, grid } = slitSamples(4, 4, 2, random);
  expect(() => kernels.decodePixels(new Uint8Array(3), 16)).toThrow(/not whole pixels/);
  expect(() => kernels.decodePixels(new Uint8Array(3), 24)).toThrow(/BITPIX must be/);
  expect(() => kernels.encodeFloat32(image.data, new Uint8Array(15))).toThrow(/do not fit/);
  expect(() => kernels.stackFrames([], { method: 'mean' })).toThrow(/number of frames/);
  expect(() => kernels.stackFrames([image.data, samples.u], { method: 'mean' })).toThrow(
    /Frame 2 has 16 values, not 4/,
  );
  expect(() => kernels.stackFrames([image.data], { method: 'ksigma', kappaLow: NaN })).toThrow(/kappaLow/);
  expect(() => kernels.medianFilter(image, 1.5, 0)).toThrow(/radiusX/);
  expect(() => kernels.medianFilter({ ...image, width: 3 }, 1, 1)).toThrow(/has 4 values, not 6/);
  expect(() => kernels.resampleRows(image, new Float32Array(5), 2)).toThrow(/edges/);
  expect(() => kernels.accumulateSpline(samples, { ...grid, origin: NaN })).toThrow(/finite origin/);
  expect(() => kernels.evaluateSpline(samples, grid, new Float64Array(3))).toThrow(/coefficients/);
});
