import { describe, expect, it } from 'vitest';
import { createRandom, mean, normalCdf, rms, sum } from '../../../src/numeric/index.js';
import { pixelEdges, pixelWidths } from '../../../src/spectro/flux/tables.js';
import {
  coaddSpectra,
  commonGrid,
  Flag,
  isBad,
  matchObjects,
  resampleSpectrum,
  type Spectrum,
} from '../../../src/spectro/index.js';

interface Observing {
  seed: number;
  start?: number;
  step?: number;
  rows?: number;
  level?: number;
  noise?: number;
  /** Centre, flux and sigma. */
  lines?: number[][];
}

/** A flux density with Gaussian noise. */
function observe({
  seed,
  start = 5000,
  step = 2,
  rows = 600,
  level = 100,
  noise = 1,
  lines = [],
}: Observing): Spectrum {
  const random = createRandom(seed);
  const wave = Float64Array.from({ length: rows }, (_, i) => start + i * step);
  const light = (at: number, [centre, flux, sigma]: number[]) =>
    (flux * (normalCdf((at + step / 2 - centre) / sigma) - normalCdf((at - step / 2 - centre) / sigma))) / step;
  const flux = wave.map((at) => random.normal(level + sum(lines.map((line) => light(at, line))), noise));
  return { wave, flux, error: wave.map(() => noise), sky: wave.map(() => 7), quality: new Uint16Array(rows) };
}

const lineFlux = ({ wave, flux }: Spectrum, centre: number, level = 100) =>
  sum(pixelWidths(wave).map((width, i) => (Math.abs(wave[i] - centre) < 40 ? width * (flux[i] - level) : 0)));

function binnedPulls(flux: Float64Array, error: Float64Array, rows = 40) {
  return Array.from({ length: Math.floor(flux.length / rows) - 1 }, (_, k) => {
    const [from, to] = [5 + k * rows, 5 + (k + 1) * rows];
    return (sum(flux.subarray(from, to)) - 100 * rows) / Math.hypot(...error.subarray(from, to));
  });
}

describe('resampling', () => {
  const curved = observe({ seed: 1, lines: [[5500, 9000, 1]] });
  curved.wave = curved.wave.map((at, i) => at + 4e-4 * i * i);

  it.each([0.7, 2.3, 11, undefined])('keeps counts and the integral of a density, in steps of %s', (step) => {
    const edges = pixelEdges(curved.wave);
    const range = edges[600] - edges[0];
    const wave = commonGrid([curved], { grid: 'linear', step: step && range / Math.round(range / step) });
    expect(sum(resampleSpectrum(curved, wave, 'counts').flux) / sum(curved.flux)).toBeCloseTo(1, 9);
    const integral = (of: Spectrum) => sum(pixelWidths(of.wave).map((width, i) => width * of.flux[i]));
    expect(integral(resampleSpectrum(curved, wave, 'density')) / integral(curved)).toBeCloseTo(1, 9);
  });

  it('changes nothing on a spectrum’s own rows', () => {
    const { flux, error } = resampleSpectrum(curved, curved.wave, 'counts');
    expect([flux, error]).toEqual([curved.flux, curved.error]);
  });

  it('makes a logarithmic grid of one velocity step, and refuses an absurd one', () => {
    const wave = commonGrid([curved], { grid: 'log', step: 100 });
    for (const i of [0, 500]) expect(299792.458 * Math.log(wave[i + 1] / wave[i])).toBeCloseTo(100, 6);
    expect(() => commonGrid([curved], { grid: 'linear', step: 0.001 })).toThrow(/Choose another step/);
  });

  it('keeps errors right through a second resampling', () => {
    const white = observe({ seed: 2, rows: 8000 });
    const once = resampleSpectrum(white, commonGrid([white], { grid: 'linear', step: 1.3 }), 'density');
    const twice = resampleSpectrum(once, commonGrid([once], { grid: 'linear', step: 3.1 }), 'density');
    expect(Math.abs(rms(twice.flux.map((value, i) => (value - 100) / twice.error[i])) - 1)).toBeLessThan(0.06);
  });
});

describe('a coadd', () => {
  const unequal = [1, 1, 0.4, 2].map((noise, k) =>
    observe({ seed: 10 + k, noise, start: 5000 + 0.6 * k, rows: 24000 }),
  );

  it.each(['weighted', 'mean', 'median'] as const)('by %s has true errors, by row and binned', (average) => {
    const { spectrum, chi, contributions } = coaddSpectra(unequal, 'density', { average });
    const pulls = spectrum.flux.map((value, i) => (value - 100) / spectrum.error[i]);
    expect(Math.abs(rms(pulls) - 1)).toBeLessThan(0.03);
    expect(Math.abs(rms(binnedPulls(spectrum.flux, spectrum.binnedError)) - 1)).toBeLessThan(0.1);
    expect(chi).toBeCloseTo(1, 1);
    expect(sum(contributions.map(({ rejectedRows }) => rejectedRows))).toBe(0);
  });

  it('does not favour low counts', () => {
    const counted = [0, 1, 2, 3].map((seed) => {
      const [spectrum, random] = [observe({ seed, rows: 8000 }), createRandom(seed, 'counts')];
      const flux = spectrum.flux.map(() => random.poisson(20));
      return { ...spectrum, flux, error: flux.map((count) => Math.sqrt(count + 1)) };
    });
    // Weights from each row's own error give 19.3.
    expect(Math.abs(mean(coaddSpectra(counted, 'counts').spectrum.flux) - 20)).toBeLessThan(0.08);
  });

  it.each([2, 3, 5])(
    'of %i spectra loses a hit and a dead pixel, and keeps lines that vary with the seeing',
    (count) => {
      const spectra = Array.from({ length: count }, (_, k) =>
        observe({
          seed: k,
          start: 5000 + 0.7 * k,
          lines: [
            [5500, 5000, 1.2 + 0.8 * k],
            [5700, -300, 2 + 0.5 * k],
          ],
        }),
      );
      spectra[1].flux[100] += 300;
      spectra[0].flux[450] = 20;
      const { spectrum, contributions } = coaddSpectra(spectra, 'density');
      for (const row of [100, 101, 450]) expect(Math.abs(spectrum.flux[row] - 100)).toBeLessThan(4);
      for (const { used } of contributions) expect(used.subarray(200, 400).includes(0)).toBe(false);
      expect(lineFlux(spectrum, 5500) / 5000).toBeCloseTo(1, 1.7);
      expect(coaddSpectra(spectra, 'density', { reject: 0 }).spectrum.flux[100]).toBeGreaterThan(130);
    },
  );

  it('keeps a broad line that only one exposure has', () => {
    const spectra = [0, 1, 2].map((seed) => observe({ seed, lines: seed === 0 ? [[5500, 3000, 6]] : [] }));
    expect(lineFlux(coaddSpectra(spectra, 'density').spectrum, 5500) / 1000).toBeCloseTo(1, 1);
  });

  it('measures levels without bias at an S/N of 1, and not at all in noise', () => {
    const faint = [1, 0.5, 2].map((level, seed) => observe({ seed, level, rows: 8000 }));
    const { spectrum, contributions } = coaddSpectra(faint, 'density', { scale: 'brightest' });
    contributions.forEach(({ scale }, k) => expect(Math.abs(scale / [2, 4, 1][k] - 1)).toBeLessThan(0.06));
    expect(mean(spectrum.flux)).toBeCloseTo(2, 1);
    const empty = [0, 1].map((seed) => observe({ seed, level: 0 }));
    expect(coaddSpectra(empty, 'density', { scale: 'first' }).contributions[1]).toMatchObject({
      scale: 1,
      level: undefined,
    });
  });

  it.each(['first', 'linear', 'log'] as const)('joins arms of different dispersion on the grid %s', (grid) => {
    const lines = (sigma: number) => [5300, 5950, 7000].map((centre) => [centre, 4000, sigma]);
    const blue = observe({ seed: 1, step: 1, rows: 1100, lines: lines(1.2) });
    const red = observe({ seed: 2, start: 5800, step: 3.3, lines: lines(4) });
    const far = observe({ seed: 3, start: 8000 });
    const { spectrum } = coaddSpectra([red, far, blue], 'density', { grid });
    for (const centre of [5300, 5950, 7000])
      expect(Math.abs(lineFlux(spectrum, centre) / 4000 - 1)).toBeLessThan(0.015);
    const masked = spectrum.wave.filter((_, i) => isBad(spectrum.quality[i]));
    expect([Math.abs(masked[0] - 7779), Math.abs(masked.at(-1)! - 7999)].every((off) => off < 4)).toBe(true);
    expect(spectrum.wave.every((at, i) => i === 0 || at > spectrum.wave[i - 1])).toBe(true);
    expect([...spectrum.flux, ...spectrum.error].every(Number.isFinite)).toBe(true);
  });

  it('fills masked rows from the others, and masks those that all lack', () => {
    const spectra = [0, 1].map((seed) => observe({ seed }));
    spectra[0].flux.fill(1e6, 50, 60);
    spectra[0].quality.fill(Flag.saturated, 50, 60);
    spectra[1].quality[55] = Flag.badPixel;
    const { spectrum } = coaddSpectra(spectra, 'density');
    expect([spectrum.flux[52], spectrum.error[52], spectrum.quality[52]]).toEqual([spectra[1].flux[52], 1, 0]);
    expect(spectrum.quality[55]).toBe(Flag.saturated | Flag.badPixel);
  });
});

describe('matching objects', () => {
  const seen = (name: string, position: number, brightness: number) => ({
    name,
    slit: 1,
    position,
    fwhm: 4,
    brightness,
  });
  const names = (exposures: ReturnType<typeof seen>[][]) =>
    matchObjects(exposures).map((object) => object.map(({ name }) => name).join(''));

  it('follows a nod as long as the gap between two stars', () => {
    const at = (nod: number) => [seen('a', 30 + nod, 10), seen('b', 50 + nod, 12)];
    expect(names([at(0), at(20.4), at(-0.6)])).toEqual(['aaa', 'bbb']);
  });

  it('goes by brightness where a nod loses a star, and does not take a faint star for a bright one', () => {
    expect(names([[seen('a', 30, 10), seen('b', 50, 100)], [seen('a', 50, 9)]])).toEqual(['aa', 'b']);
    expect(names([[seen('a', 30, 100)], [seen('b', 70, 3)]])).toEqual(['a', 'b']);
  });
});
