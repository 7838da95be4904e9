import { describe, expect, it } from 'vitest';
import { evaluatePolynomial, polynomialOf } from '../../../src/numeric/polynomial.js';
import { mean, median, sum } from '../../../src/numeric/statistics.js';
import {
  alignedSolution,
  extractWithSky,
  Flag,
  globalSky,
  isContaminated,
  mapGlobalSky,
  medianInSlit,
  objectIntervals,
  rebinSpectrum,
  surveyFrame,
  type Frame,
  type SkyMethodOptions,
} from '../../../src/spectro/index.js';
import { compare, maskFrame, OBJECT, SKY_LINES, skyAt, SOLUTIONS } from './small-mask.js';

const reduce = (frame: Frame, options: SkyMethodOptions) =>
  extractWithSky(surveyFrame(frame, SOLUTIONS, options, []), options, []);

describe('sky methods', () => {
  const frame = maskFrame({ transmission: [1, 0.8, 1.1] });

  it.each(['local', 'global', 'median', 'global-median'] as const)('%s recovers the injected spectra', (sky) => {
    const { slits } = reduce(frame, { sky });
    expect(slits.map(({ objects }) => objects.length)).toEqual([1, 1, 0]);
    for (const { spectrum } of slits.flatMap(({ objects }) => objects)) {
      const { ratio, pull } = compare(spectrum);
      expect(Math.abs(ratio - 1)).toBeLessThan(0.04);
      expect(Math.abs(pull - 1)).toBeLessThan(0.25);
    }
  });

  it('gives the true sky as the global spectrum', () => {
    const { wave, sky } = reduce(maskFrame(), { sky: 'global' }).globalSky!;
    expect(median(sky.map((level, i) => Math.abs(level / skyAt(wave[i]) - 1)))).toBeLessThan(0.02);
  });

  it('leaves the sky in when asked for none', () => {
    const [kept, removed] = (['none', 'local'] as const).map(
      (sky) => reduce(frame, { sky }).slits[0].objects[0].spectrum,
    );
    expect(sum(kept.sky)).toBe(0);
    expect(median(kept.flux)).toBeGreaterThan(OBJECT.flux + 3.5 * 200);
    expect(sum(kept.flux)).toBeCloseTo(sum(removed.flux) + sum(removed.sky), 3);
  });

  it('measures flexure on the sky lines', () => {
    const { slits } = reduce(maskFrame({ flexure: 1.4 }), { skyLines: SKY_LINES });
    for (const { shift } of slits) expect(evaluatePolynomial(shift, 200)).toBeCloseTo(1.4, 1);
  });

  it('rejects a cosmic ray on the trace', () => {
    const hit = maskFrame();
    hit.data[28 * hit.width + 150] += 5000;
    const fluxAt = (cosmics: boolean) => reduce(hit, { cosmics }).slits[0].objects[0].spectrum.flux[150];
    expect(fluxAt(false)).toBeGreaterThan(3000);
    expect(Math.abs(fluxAt(true) - OBJECT.flux)).toBeLessThan(200);
  });
});

describe('globalSky', () => {
  const wave = Float32Array.from({ length: 6000 }, (_, i) => 5050 + i / 75);
  const value = wave.map((at, i) => (i % 50 === 0 ? 1e5 : skyAt(at)));
  const worst = (supersampling: number) => {
    const map = mapGlobalSky(globalSky([{ wave, value }], { dispersion: 4, supersampling }), wave);
    return Math.max(...map.map((level, i) => Math.abs(level - skyAt(wave[i]))));
  };

  it('ignores outliers, and follows a line better when supersampled', () => {
    expect(worst(4)).toBeLessThan(15);
    expect(worst(1)).toBeGreaterThan(60);
  });

  it('interpolates over bins with too few pixels', () => {
    const sample = { wave: Float32Array.of(0, 0.5, 1.2, 2.5, 2.9), value: Float32Array.of(10, 10, 99, 30, 30) };
    const { wave: at, sky, points } = globalSky([sample], { dispersion: 1, minPoints: 2 });
    expect([...points]).toEqual([2, 1, 2]);
    expect(at[1]).toBe(1.5);
    expect(sky[1]).toBeCloseTo(10 + (20 * 1.25) / 2.45, 4);
  });
});

it('lets a bright object contaminate further than a faint one', () => {
  const peaks = [
    { position: 10, level: 300 },
    { position: 22, level: 100 },
  ];
  const flags = (radius: number) => peaks.map((peak) => isContaminated(peak, peaks, radius));
  expect([0, 3.9, 4.1, 37].map(flags)).toEqual([
    [false, false],
    [false, false],
    [false, true],
    [true, true],
  ]);
  expect(objectIntervals(peaks, [3, 40], () => 10)).toEqual([
    [3, 19],
    [19, 32],
  ]);
});

it('works a shift into a solution', () => {
  const { dispersion } = alignedSolution(SOLUTIONS[0], polynomialOf([1.5, 0.001]));
  expect(evaluatePolynomial(dispersion, 300)).toBeCloseTo(5000 + 2 * (300 - 1.8), 6);
});

it('rebins a spectrum with its counts, its variance and its flags', () => {
  const wave = Float64Array.from({ length: 100 }, (_, i) => 5001 + 2 * i);
  const constant = (level: number) => new Float64Array(100).fill(level);
  const spectrum = { wave, flux: constant(8), error: constant(2), sky: constant(4), quality: new Uint16Array(100) };
  spectrum.flux[50] = 1e4;
  spectrum.quality[50] = Flag.cosmicRay;
  const { flux, error, quality } = rebinSpectrum(spectrum, { start: 4994.5, step: 3, count: 60 });
  expect([...flux.subarray(0, 2)]).toEqual([0, 0]);
  expect(mean(flux.subarray(2))).toBeCloseTo(12, 9);
  expect(error[10] ** 2).toBeCloseTo(6, 9);
  expect([...quality.keys()].filter((bin) => quality[bin] === Flag.cosmicRay)).toEqual([35]);
});

it('takes a median over the rows of one slit', () => {
  const column = Float64Array.of(100, 1, NaN, 3, 8, 100, NaN);
  expect(medianInSlit(column, { position: 1, length: 4 })).toBe(3);
  expect(medianInSlit(column, { position: 6, length: 1 })).toBeNaN();
});
