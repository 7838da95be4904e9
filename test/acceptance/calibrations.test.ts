import { describe, expect, it } from 'vitest';
import { filesIn } from '../support/products.js';
import { reduce, simulated } from '../support/reduce.js';
import { compareNight, score } from '../support/score.js';

describe('a night with other calibrations than the usual', () => {
  it.each([
    ['biases', { biases: 0 }, [/bias/]],
    ['flats', { flats: 0 }, [/flat/]],
    ['biases and flats', { biases: 0, flats: 0 }, [/bias/, /flat/]],
  ])('is reduced with a warning without %s', (_, calibrations, causes) => {
    const { raw, truth } = simulated({ seed: 21, calibrations });
    const { spectra } = reduce(raw);
    for (const { verdict, reasons, header } of spectra) {
      expect([verdict, header.string('VERDICT')]).toEqual(['warning', 'warning']);
      for (const cause of causes) expect(reasons.map(({ code }) => code).join()).toMatch(cause);
    }
    const { objects, missed, spurious } = compareNight(spectra, truth);
    expect({ missed, spurious }).toEqual({ missed: 0, spurious: 0 });
    const { wavelengthRms, fluxRatio } = score(objects.flat());
    expect(wavelengthRms).toBeLessThan(0.1);
    expect(Math.abs(fluxRatio - 1)).toBeLessThan(0.03);
  });

  it('is refused by name without an arc or sky lines', () => {
    const { raw } = simulated({ seed: 22, calibrations: { arcs: 0 }, exposures: [{ sky: 0 }] });
    const { out, report, printed } = reduce(raw, { status: 3 });
    expect(filesIn(out, '.spec.fits')).toEqual([]);
    expect(report.refused).toMatchObject([
      { step: 'wavecal-sky-science_1' },
      { frame: 'science_1.fits', code: 'no-arc' },
    ]);
    for (const text of [JSON.stringify(report.refused), printed]) {
      expect(text).toContain('science_1.fits');
      expect(text).toMatch(/\barc\b/i);
    }
  });

  it('loses its dark current and hot pixels with darks', () => {
    const { raw, truth } = simulated({
      seed: 23,
      detector: { darkCurrent: 0.02, hotPixels: 1000 },
      calibrations: { darks: 5 },
      exposures: [{}, {}],
    });
    const { objects, missed } = compareNight(reduce(raw).spectra, truth);
    expect(missed).toBe(0);
    const { pullSigma, maskedShare } = score(objects.flat());
    expect(Math.abs(pullSigma - 1)).toBeLessThan(0.05);
    expect(maskedShare).toBeLessThan(0.05);
  });

  it('shows no step between amplifiers of different gain', () => {
    const amplifiers = [
      { gain: 1.4, readNoise: 3.4, biasLevel: 900 },
      { gain: 1.9, readNoise: 4.3, biasLevel: 1150 },
    ];
    const { raw, truth } = simulated({ seed: 24, detector: { amplifiers } });
    const { objects } = compareNight(reduce(raw).spectra, truth);
    const [blue, red] = [0, 512].map((start) => score(objects.flatMap((rows) => rows.slice(start, start + 512))));
    expect(Math.abs(blue.fluxRatio / red.fluxRatio - 1)).toBeLessThan(0.01);
  });
});
