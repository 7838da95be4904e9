import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { interpolate, sampleAt } from '../../src/numeric/interpolate.js';
import { median, rms, robustSigma, sum } from '../../src/numeric/statistics.js';
import { type EchelleOptions, simulateEchelleNight } from '../../src/simulator/index.js';
import { columnOf, orderOf } from '../support/echelle.js';
import { scratchFolder } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { reduce } from '../support/reduce.js';

function written(options: EchelleOptions) {
  const raw = scratchFolder();
  const { frames, truth } = simulateEchelleNight(options);
  for (const { name, bytes } of frames) writeFileSync(join(raw, name), bytes);
  return { raw, truth };
}

/** Every unmasked row of every order beside what was put in. */
function compared({ spectra }: ReturnType<typeof reduce>, truth: ReturnType<typeof written>['truth'], exposure = 0) {
  const { frame, flux: injected } = truth.exposures[exposure];
  return spectra
    .filter((spectrum) => spectrum.frame === frame && orderOf(spectrum) > 0)
    .flatMap((spectrum) => {
      const k = truth.orders.findIndex(({ order }) => order === orderOf(spectrum));
      const { wavelength } = truth.orders[k];
      const columns = [...wavelength.keys()];
      return [...spectrum.wave].flatMap((wave, i) => {
        const x = interpolate(wavelength, columns, wave);
        const row = { flux: spectrum.flux[i], error: spectrum.error[i], sky: spectrum.sky[i] };
        return spectrum.mask[i] ? [] : { ...row, expected: sampleAt(injected[k], x), offset: x - Math.round(x) };
      });
    });
}

const faint = (wavelength: number) => 2e-15 * (wavelength / 5500) ** -1.2;
const NIGHTS: Record<string, EchelleOptions> = {
  'a fibre, read mirrored along y from a warm chip': {
    detector: { mirrored: true, transposed: true, darkCurrent: 0.05, hotPixels: 300 },
    calibrations: { darks: 3, darkTime: 900 },
    exposures: [{}, { flux: faint }],
  },
  'a tilted slit with sky': { design: 'tilted', seed: 2, exposures: [{ sky: 300 }, { flux: faint, sky: 300 }] },
};

describe('an echelle that has no profile', () => {
  it.each(Object.entries(NIGHTS))('gives true fluxes and errors through %s', (label, options) => {
    const { raw, truth } = written(options);
    const night = reduce(raw, { args: ['--instrument', 'generic', '--set', 'normalise=true'] });
    expect(night.report.spectra.slice(0, 1 + truth.orders.length).map(({ slit }: { slit: number }) => slit)).toEqual([
      0,
      ...truth.orders.map(({ order }) => order),
    ]);
    for (const exposure of [0, 1]) {
      const rows = compared(night, truth, exposure);
      const pulls = rows.map(({ flux, expected, error }) => (flux - expected) / error);
      const { gain } = truth.night.detector.amplifiers[0];
      const figures = {
        rows: rows.length / sum(truth.orders.map(({ wavelength }) => wavelength.length)),
        flux: sum(rows.map(({ flux }) => flux)) / sum(rows.map(({ expected }) => expected)),
        pull: robustSigma(pulls),
        outliers: pulls.filter((pull) => Math.abs(pull) > 5).length / rows.length,
        ofPhotonLimit:
          1 / robustSigma(rows.map(({ flux, expected }) => (flux - expected) / Math.sqrt(expected / gain))),
        snr: median(rows.map(({ flux, error }) => flux / error)),
        pixels: rms(rows.map(({ offset }) => offset)),
      };
      console.info(label, JSON.stringify(figures));
      expect.soft(figures.rows).toBeGreaterThan(0.8);
      expect.soft(Math.abs(figures.flux - 1)).toBeLessThan(0.015);
      expect.soft(Math.abs(figures.pull - 1)).toBeLessThan(0.12);
      expect.soft(figures.outliers).toBeLessThan(0.002);
      if (exposure === 0) expect.soft(figures.ofPhotonLimit).toBeGreaterThan(0.8);
      // Through a tilted slit, a row's wavelength is that at the star, and not that on the order's centre.
      if (!options.design) expect.soft(figures.pixels).toBeLessThan(0.05);
    }
    const [path] = filesIn(night.out, '.norm.fits');
    expect(median(columnOf({ path }, 'FLUX'))).toBeCloseTo(1, 2);
    expect(readFileSync(join(night.out, 'report.html'), 'utf8')).toContain('Merged orders');
    expect(night.printed).not.toContain('_order');
  });

  it('masks an order where it runs off the detector', () => {
    const { raw, truth } = written({ detector: { height: 216 }, calibrations: { flats: 1, biases: 1 } });
    const rows = compared(reduce(raw, { args: ['--instrument', 'eshel'] }), truth);
    expect(rows.length).toBeGreaterThan(5000);
    expect(rows.filter(({ flux, expected, error }) => flux < 0.95 * expected - 5 * error).length).toBeLessThan(5);
  });

  it('leaves the sky in, and says so, when the seeing fills the slit', () => {
    const exposures = [0, 1].map(() => ({ seeing: 9, offset: 0, target: 'Star', ra: 150 }));
    const { raw, truth } = written({ design: 'slit', calibrations: { flats: 1, biases: 1 }, exposures });
    const night = reduce(raw, { args: ['--set', 'coadd=true'] });
    expect(night.spectra[0].reasons.map(({ code }) => code)).toContain('sky-not-subtracted');
    expect(median(compared(night, truth).map(({ flux, expected }) => flux / expected))).toBeCloseTo(1, 1);
    expect(night.printed).toContain('(combined)');
  });

  it('says why there is no spectrum when the arc has too few lines, or the flats are missing', () => {
    const arcLines = Array.from({ length: 20 }, (_, k): [number, number] => [5000 + 77 * k, 500]);
    const { raw } = written({ calibrations: { arcLines, flats: 1, biases: 1 } });
    const { report } = reduce(raw, { status: 3 });
    expect(report.spectra).toEqual([]);
    expect(report.refused.at(-1)).toMatchObject({
      frame: 'science_1.fits',
      message: expect.stringContaining('lines or more'),
    });
    rmSync(join(raw, 'flat_1.fits'));
    expect(reduce(raw, { status: 3 }).report.refused.at(-1)).toMatchObject({ code: 'no-flat' });
  });
});
