import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { mean, sum } from '../../src/numeric/statistics.js';
import type { NightOptions } from '../../src/simulator/index.js';
import { filesIn, readExtension, type Spectrum } from '../support/products.js';
import { editPixels, reduce, simulated } from '../support/reduce.js';
import { compareSpectrum, score } from '../support/score.js';

const frameImage = (out: string, name: string) => readExtension(filesIn(out, '.2d.fits')[0], name);
const maskedRows = ({ mask }: Spectrum) => mask.flatMap((masked, i) => (masked ? [i] : []));

describe('a strong unresolved line, wider along the slit than its continuum, among cosmic rays', () => {
  const [CONTINUUM, LINE] = [150, 6700];
  // Half of the hits lie on the object, and none near the line.
  const hits = [99, 40, 101, 150, 100, 70, 98, 125, 102, 170].map((y, i) => ({ x: 60 + 95 * i, y, electrons: 3000 }));

  it.each([
    ['a faint continuum', CONTINUUM],
    ['no continuum, at a given position', 0],
  ])('keeps its flux and its core, and the hits are flagged, with %s', (_, continuum) => {
    // The line's peak is 200 times the continuum: it is about 3.4 pixels wide.
    const lines = [{ wavelength: LINE, electrons: 200 * CONTINUUM * 3.4, widthFactor: 1.5 }];
    const { raw, truth } = simulated({
      seed: 51,
      exposures: [{ cosmicRays: 0, hits, sources: [{ offset: 0, continuum, lines }] }],
    });
    const [object] = truth.exposures[0].objects;
    const { spectra, out } = reduce(raw, { args: continuum > 0 ? [] : ['--set', `positions=${object.position}`] });
    expect(spectra).toHaveLength(1);

    const line = compareSpectrum(spectra[0], object).filter((_, i) => Math.abs(object.wavelength[i] - LINE) < 15);
    expect(line.filter(({ masked }) => masked)).toEqual([]);
    expect(Math.abs(score(line).fluxRatio - 1)).toBeLessThan(0.03);

    const { data: mask, width } = frameImage(out, 'MASK');
    expect(hits.filter(({ x, y }) => mask[y * width + x] === 0)).toEqual([]);
    const peak = object.wavelength.findIndex((wavelength) => wavelength > LINE);
    for (let dy = -4; dy <= 4; dy++) {
      const middle = (Math.round(object.trace[peak]) + dy) * width + peak;
      expect([...mask.subarray(middle - 3, middle + 3)]).toEqual([0, 0, 0, 0, 0, 0]);
    }
  });
});

describe('a floating-point frame with pixels that are not finite', () => {
  const options: NightOptions = {
    seed: 52,
    detector: { pixelType: 'float32' },
    exposures: [{ cosmicRays: 0, sources: [{ offset: 0, continuum: 3000 }] }],
  };
  function reduceWith(pixels: [x: number, y: number, value: number][]) {
    const { raw } = simulated(options);
    editPixels(join(raw, 'science_1.fits'), ({ data, width }) => {
      for (const [x, y, value] of pixels) data[y * width + x] = value;
    });
    return reduce(raw);
  }
  let clean: Spectrum;
  beforeAll(() => {
    [clean] = reduceWith([]).spectra;
  });

  it('is not changed by a NaN beyond the slit', () => {
    const [spectrum] = reduceWith([[300, 2, NaN]]).spectra;
    for (const column of ['wave', 'flux', 'error', 'sky', 'mask'] as const) {
      expect(spectrum[column]).toEqual(clean[column]);
    }
  });

  it('leaves an infinity out of the sky, and masks only a dead column', () => {
    const column = Array.from({ length: 200 }, (_, y): [number, number, number] => [600, y, NaN]);
    const { spectra, report } = reduceWith([[300, 2, NaN], [400, 130, Infinity], ...column]);
    expect(spectra).toHaveLength(1);
    const [spectrum] = spectra;
    expect(maskedRows(spectrum).filter((i) => !clean.mask[i])).toEqual([600]);
    const changed = clean.mask
      .map((_, i) => i)
      .filter((i) => !spectrum.mask[i] && !(Math.abs(spectrum.flux[i] - clean.flux[i]) < 0.3 * clean.error[i]));
    expect(changed).toEqual([]);
    expect(spectrum.header.number('SNR')).toBeGreaterThan(30);
    // JSON writes a figure that is not finite as null.
    expect(JSON.stringify(report)).not.toMatch(/[:,[]null/);
  });
});

describe('an unsigned frame of pure noise with one pixel below the bias', () => {
  let result: ReturnType<typeof reduce>;
  beforeAll(() => {
    const amplifiers = [{ gain: 1, readNoise: 5, biasLevel: 1000 }];
    const { raw } = simulated({
      seed: 53,
      detector: { amplifiers, biasStructure: 0, biasDrift: 0, pixelResponse: 0 },
      calibrations: { biases: 0, flats: 0 },
      exposures: [{ sky: 0, flexure: 0, cosmicRays: 0, sources: [] }],
    });
    editPixels(join(raw, 'science_1.fits'), ({ data, width }) => (data[60 * width + 500] = 950));
    result = reduce(raw, { args: ['--set', 'positions=100'] });
  });

  it('keeps that pixel negative', () => {
    const { data, width } = frameImage(result.out, 'SCI');
    expect(Math.abs(data[60 * width + 500] + 50)).toBeLessThan(1);
  });

  it('has finite errors of at least the read noise', () => {
    const variance = frameImage(result.out, 'VAR').data;
    expect(variance.filter((value) => !(Number.isFinite(value) && value >= 25))).toHaveLength(0);
    expect(result.spectra[0].error.filter((value) => !(Number.isFinite(value) && value >= 5))).toHaveLength(0);
  });

  it('gives a spectrum that averages zero within its error', () => {
    const [{ flux, error, mask }] = result.spectra;
    const [values, errors] = [flux, error].map((column) => column.filter((_, i) => !mask[i]));
    expect(values.length).toBeGreaterThan(950);
    const errorOfMean = Math.sqrt(sum(errors.map((value) => value * value))) / values.length;
    expect(Math.abs(mean(values))).toBeLessThan(3 * errorOfMean);
  });
});
