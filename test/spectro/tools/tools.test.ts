import { describe, expect, it } from 'vitest';
import {
  createImage,
  createRandom,
  evaluatePolynomial,
  mean,
  polynomialOf,
  rms,
  standardDeviation,
  type Image,
} from '../../../src/numeric/index.js';
import {
  addNoise,
  arcBackground,
  arcBackgroundImage,
  cleanOutliers,
  findPeaks,
  fitPixelToWavelength,
  fitWavelengthToPixel,
  Flag,
  fluxThroughRectifiedSlit,
  fluxThroughSlit,
  integrateSignal,
  locateLines,
  medianFilter,
  refinePeaks,
  repairSaturation,
  simulateFitErrors,
  subtractBackground,
} from '../../../src/spectro/index.js';
import { hasPython } from '../../support/outside.js';
import { numpy } from '../../support/python.js';

function drawn(width: number, height: number, value: (x: number, y: number) => number): Image {
  return {
    width,
    height,
    data: Float32Array.from({ length: width * height }, (_, i) => value(i % width, Math.floor(i / width))),
  };
}
const worst = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Array.from(a).reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
const noisy = (image: Image) => addNoise(image, { readNoise: 3, gain: 2 }, createRandom(1));

const CENTRES = [40.3, 95.7, 160.1, 230.5, 301.9, 350.2, 420.6, 470.4];
const lines = (x: number, height = 5000) =>
  CENTRES.reduce((sum, centre) => sum + height * Math.exp(-0.5 * ((x - centre) / 1.5) ** 2), 0);
const wavelengthAt = (x: number) => 5000 + 2 * x + 1e-4 * x * x;
const arc = noisy(drawn(512, 1, (x) => 100 + lines(x))).data;

describe('arc lines', () => {
  it('findPeaks gives their positions and width', () => {
    const { peaks, fwhm } = findPeaks(arc);
    expect(
      worst(
        CENTRES,
        peaks.map(({ position }) => position),
      ),
    ).toBeLessThan(0.05);
    expect(fwhm / (1.5 * 2.355)).toBeCloseTo(1, 1);
  });

  it('refinePeaks centres guesses, merges twins and keeps what it cannot improve', () => {
    const refined = refinePeaks(drawn(512, 1, (x) => lines(x)).data, [96, 39, 41, 200], 3.5);
    expect(refined).toEqual([expect.closeTo(40.3, 2), expect.closeTo(95.7, 2), 200]);
  });

  it('locateLines finds those that a rough solution points to, each peak once', () => {
    const listed = CENTRES.map(wavelengthAt);
    const found = locateLines(arc, [...listed, 5400, listed[0] + 4], polynomialOf([0, 1 / 2.045], 5000));
    expect(found.map(({ wavelength }) => wavelength)).toEqual(listed);
    expect(
      worst(
        CENTRES,
        found.map(({ pixel }) => pixel),
      ),
    ).toBeLessThan(0.05);
  });

  it('fitWavelengthToPixel and fitPixelToWavelength drop a wrong line, or refuse', () => {
    const pairs = CENTRES.map((pixel, i) => ({ pixel, wavelength: wavelengthAt(pixel) + (i === 3 ? 15 : 0) }));
    const forward = fitPixelToWavelength(pairs, { degree: 2, reject: 1 });
    expect(evaluatePolynomial(forward.polynomial, 250)).toBeCloseTo(wavelengthAt(250), 6);
    const back = fitWavelengthToPixel(pairs, { degree: 3, reject: 0.5 });
    expect(evaluatePolynomial(back.polynomial, wavelengthAt(250))).toBeCloseTo(250, 2);
    expect(back.lines).toEqual(pairs.toSpliced(3, 1));
    expect(fitPixelToWavelength(pairs, { degree: 2 }).rms).toBeGreaterThan(3);
    expect(() => fitWavelengthToPixel(pairs, { degree: 2, reject: 0.5, minLines: 8 })).toThrow(/Fewer than 8/);
  });

  it('arcBackground and arcBackgroundImage find the continuum under lines and cold pixels', () => {
    const continuum = drawn(512, 2, (x, y) => 200 + 100 * y + 50 * Math.sin(x / 90));
    const image = drawn(512, 2, (x, y) => (x === 200 ? 0 : x === 260 ? NaN : continuum.data[y * 512 + x] + lines(x)));
    expect(worst(arcBackgroundImage(image).data, continuum.data)).toBeLessThan(8);
    expect(() => arcBackground(arc, { window: 300 })).toThrow(/half of the 512/);
  });

  it('repairSaturation restores their tops, and leaves a plateau', () => {
    const truth = drawn(512, 1, (x) => (x > 500 ? 60000 : lines(x, 200000)));
    const { image, repaired, left } = repairSaturation(
      { ...truth, data: truth.data.map((value) => Math.min(value, 60000)) },
      60000,
    );
    expect([repaired, left]).toEqual([8, 1]);
    expect(worst(image.data, truth.data)).toBeLessThan(200);
  });
});

describe('images', () => {
  const slit = { id: 1, lower: polynomialOf([19.5, 0.02]), upper: polynomialOf([69.5, 0.02]), start: 0, end: 200 };
  const isLit = (x: number, y: number) => y > 19.5 + 0.02 * x && y <= 69.5 + 0.02 * x;

  it('subtractBackground takes off the light between slits', () => {
    const glow = drawn(200, 100, (x, y) => 30 + 0.1 * x - 0.004 * (y - 40) ** 2 + 5e-4 * x * y);
    const lit = drawn(200, 100, (x, y) => glow.data[y * 200 + x] + (isLit(x, y) ? 500 : 0));
    const { image, background } = subtractBackground(noisy(lit), { slits: [slit] });
    expect(worst(background.data, glow.data)).toBeLessThan(1);
    expect(mean(image.data.subarray(45 * 200, 55 * 200))).toBeCloseTo(500, -0.3);
    expect(() => subtractBackground(lit, { slits: [slit], margin: 40 })).toThrow(/Too little/);
  });

  it('fluxThroughSlit and fluxThroughRectifiedSlit give the light for each mm2', () => {
    const image = drawn(200, 100, (x, y) => (isLit(x, y) ? x : 0));
    const frame = { ...image, gain: 2, floor: new Float32Array(20000), mask: new Uint16Array(20000) };
    const solution = {
      slit,
      dispersion: polynomialOf([5000, 2]),
      valid: [0, 199],
      tilt: { terms: [], yScale: 1 },
      fwhm: 3,
    } as any;
    const window = { wavelength: 5200, radius: 5, area: 4 };
    const expected = { flux: (100 * 11 * 50) / 4, error: Math.sqrt((100 * 11 * 50) / 2) / 4 };
    expect(fluxThroughSlit(frame, solution, window)).toEqual(expected);
    expect(
      fluxThroughRectifiedSlit(
        drawn(200, 100, (x) => x),
        { start: 5000, step: 2, rows: [10, 60], gain: 2 },
        window,
      ),
    ).toEqual(expected);
    expect(() => fluxThroughSlit(frame, solution, { ...window, wavelength: 7000 })).toThrow(/off the image/);
    frame.mask[40 * 200 + 100] = Flag.saturated;
    expect(() => fluxThroughSlit(frame, solution, window)).toThrow(/saturated/);
  });

  it('integrateSignal sums a band of some rows', () => {
    const wavelengths = drawn(50, 20, (x, y) => 5000 + x + y);
    expect(
      integrateSignal(
        drawn(50, 20, (_, y) => y),
        wavelengths,
        { band: [5020, 5030], rows: [2, 5] },
      ),
    ).toBe(90);
    expect(() => integrateSignal(createImage(5, 5), wavelengths, { band: [0, 1] })).toThrow(/size/);
  });

  it.skipIf(!hasPython('scipy'))('medianFilter agrees with scipy', () => {
    const image = noisy(createImage(30, 20, 100));
    image.data[77] = NaN;
    const script = `from scipy.ndimage import generic_filter\nresult = generic_filter(a.reshape(20, 30), np.nanmedian, (3, 5), mode='constant', cval=np.nan)`;
    expect(worst(medianFilter(image, 5, 3).data, numpy(script, { a: image.data }))).toBeLessThan(1e-4);
    expect(() => medianFilter(image, 4, 3)).toThrow(/odd/);
  });
});

describe('noise', () => {
  it('addNoise gives the variance of a detector', () => {
    const { data } = addNoise(createImage(200, 200, 400), { readNoise: 5, gain: 2, bias: 200 }, createRandom(3));
    expect(mean(data)).toBeCloseTo(400, 0);
    expect(standardDeviation(data) / Math.sqrt(25 + 200 / 2)).toBeCloseTo(1, 1.7);
  });

  it('simulateFitErrors gives the textbook errors of a straight line', () => {
    const random = createRandom(4);
    const x = Array.from({ length: 401 }, (_, i) => i - 200);
    const y = x.map((each) => random.normal(3 + each, 2));
    const textbook = [0, 300].map((at) => (2 / Math.sqrt(401)) * Math.hypot(1, at / rms(x)));
    for (const error of [x.map(() => 2), undefined]) {
      const { sigma } = simulateFitErrors({ x, y, error }, [0, 300], { degree: 1, samples: 600, random });
      expect(
        worst(
          sigma.map((value, i) => value / textbook[i]),
          [1, 1],
        ),
      ).toBeLessThan(0.1);
    }
  });

  it('cleanOutliers drops spikes, and keeps a trend and a step', () => {
    const random = createRandom(5);
    const values = Array.from({ length: 100 }, (_, i) => random.normal(5 * i + (i > 60 ? 40 : 0), 0.3));
    values[20] += 9;
    values[80] -= 6;
    expect([...cleanOutliers(values)].flatMap((value, i) => (Number.isNaN(value) ? [i] : []))).toEqual([20, 80]);
  });
});
