import { describe, expect, it } from 'vitest';
import { mean, rms } from '../../../src/numeric/index.js';
import {
  calibrateFlux,
  curveAt,
  curveOf,
  Flag,
  fluxFactors,
  isBad,
  measureResponse,
  parseRegions,
  standardFluxOf,
  TELLURIC_BANDS,
} from '../../../src/spectro/index.js';
import {
  blaze,
  cutOff,
  dip,
  EXPOSURE,
  observe,
  rippled,
  starTable,
  steps,
  worstError,
} from '../../support/standard-star.js';

describe('a measured response', () => {
  it.each([50, 16, 2])('finds a smooth truth from bins of %d Angstrom', (bin) => {
    const { response, warnings } = measureResponse(observe(blaze), starTable(bin), EXPOSURE);
    expect(worstError(response, blaze)).toBeLessThan(0.003);
    expect(warnings).toEqual([]);
  });

  it.each([50, 16, 2])('follows cut-offs down to a fifth of the light from bins of %d Angstrom', (bin) => {
    const { response } = measureResponse(observe(cutOff), starTable(bin), EXPOSURE);
    expect(worstError(response, cutOff, 4670, 8330)).toBeLessThan(bin === 50 ? 0.015 : 0.007);
  });

  it('follows a dichroic’s ripple', () => {
    expect(worstError(measureResponse(observe(rippled), starTable(5), EXPOSURE).response, rippled)).toBeLessThan(0.006);
  });

  it.each([{ kind: 'spline' }, { kind: 'spline', knots: 8 }, { kind: 'polynomial', degree: 4 }] as const)(
    'is not drawn by unlisted lines, cosmic rays or masked pixels as %o',
    (form) => {
      const star = observe((wave) => blaze(wave) * dip(5890, 5, 0.5)(wave) * dip(7100, 6, 0.2)(wave));
      star.flux[300] *= 6;
      star.flux.fill(1e9, 1500, 1540);
      star.quality.fill(Flag.saturated, 1500, 1540);
      for (const bin of [50, 4])
        expect(worstError(measureResponse(star, starTable(bin), EXPOSURE, { form }).response, blaze)).toBeLessThan(
          0.005,
        );
    },
  );

  it('bridges telluric bands, and stops short of one at its end only if the star shows it', () => {
    const air = (wave: number) => blaze(wave) * dip(7640, 18, 0.6)(wave) * dip(8230, 35, 0.15)(wave);
    const options = { suspect: TELLURIC_BANDS };
    expect(worstError(measureResponse(observe(air), starTable(16), EXPOSURE, options).response, blaze)).toBeLessThan(
      0.004,
    );
    const end = (truth: typeof air) =>
      measureResponse(observe(truth), starTable(16, 3300, 8300), EXPOSURE, options).response.wave.at(-1);
    expect(end(air)).toBeLessThanOrEqual(8120);
    expect(end(blaze)).toBeGreaterThan(8280);
  });

  it('does not swing across an ignored band whose wings reach beyond it', () => {
    const star = observe((wave) => blaze(wave) * dip(7000, 32, 0.4)(wave));
    const { response } = measureResponse(star, starTable(4), EXPOSURE, { ignore: [[6920, 7080]] });
    expect(worstError(response, blaze)).toBeLessThan(0.01);
  });

  it('states errors of the size of its real ones', () => {
    const faint = (wave: number) => blaze(wave) / 300;
    const pulls = steps(1, 30, 1).map((seed) => {
      const form = { kind: 'polynomial', degree: 3 } as const;
      const { wave, value, error } = measureResponse(observe(faint, { seed }), starTable(50), EXPOSURE, {
        form,
      }).response;
      return (value[900] * faint(wave[900]) - 1) / error![900];
    });
    expect(rms(pulls)).toBeGreaterThan(0.6);
    expect(rms(pulls)).toBeLessThan(1.3);
  });

  it('warns of a form too stiff or too free, and refuses a star without light or a table elsewhere', () => {
    const codes = (truth: typeof blaze, form: any) =>
      measureResponse(observe(truth), starTable(50), EXPOSURE, { form }).warnings.map(({ code }) => code);
    expect(codes(blaze, { kind: 'polynomial', degree: 1 })).toEqual(['response-poor-fit']);
    expect(codes(blaze, { kind: 'spline', knots: 150 })).toEqual(['response-simplified']);
    expect(() =>
      measureResponse(
        observe(() => 0),
        starTable(50),
        EXPOSURE,
      ),
    ).toThrow(/Only 0 bins/);
    expect(() => measureResponse(observe(blaze), starTable(50, 3300, 4300), EXPOSURE)).toThrow(/3300 to 4300/);
  });
});

describe('flux calibration', () => {
  const source = (wave: number) => 2e-16 * (wave / 6000);
  const exposure = { ...EXPOSURE, seconds: 900, airmass: 1.1, gain: 0.8 };

  it('gives another exposure’s true flux and errors, and masks what the table does not reach', () => {
    const { response } = measureResponse(observe(blaze), starTable(50, 5000, 8000), EXPOSURE);
    const counts = observe(blaze, { source, exposure, seed: 2 });
    const { wave, flux, error, quality } = calibrateFlux(counts, fluxFactors(counts.wave, response, exposure));
    expect([...quality]).toEqual([...wave].map((at) => (at < 5000 || at > 8000 ? Flag.noResponse : 0)));
    const good = [...wave.keys()].filter((i) => !isBad(quality[i]));
    expect(mean(good.map((i) => flux[i] / source(wave[i])))).toBeCloseTo(1, 2.7);
    expect(rms(good.map((i) => (flux[i] - source(wave[i])) / error[i]))).toBeCloseTo(1, 1);
    expect([flux[0], error[0] > 0]).toEqual([0, true]);
  });

  it('carries a response to a slit with another blaze through the flat’s spectra', () => {
    const moved = (wave: number) => blaze(wave - 300);
    const grid = steps(4300, 8900, 4);
    const lamp = (slit: typeof blaze) =>
      curveOf(
        grid,
        grid.map((wave) => (slit(wave) / 3e16) * (wave / 6000) ** 2),
      );
    const { response } = measureResponse(observe(blaze), starTable(50), { ...EXPOSURE, flatSed: lamp(blaze) });
    const counts = observe(moved, { source, exposure });
    const factors = fluxFactors(counts.wave, response, { ...exposure, flatSed: lamp(moved) });
    const ratio = counts.flux.map((adu, i) => (adu * factors[i]) / source(counts.wave[i]));
    for (const start of [50, 1700]) expect(mean(ratio.subarray(start, start + 200))).toBeCloseTo(1, 2);
    expect(() => fluxFactors(counts.wave, response, exposure)).toThrow(/flat’s spectrum/);
  });
});

describe('tables and regions', () => {
  it('converts units: AB 0 is 3631 Jy, or 3.63e-9 erg/s/cm2/Angstrom at 5476', () => {
    for (const [unit, value] of [
      ['AB', 0],
      ['Jy', 3631],
      ['mJy', 3631e3],
      ['1e-16 erg', 3.63e7],
    ] as const)
      expect(
        curveAt(standardFluxOf({ wave: [6000, 5476, NaN], value: [value, value, 1] }, unit), 5476) / 3.63e-9,
      ).toBeCloseTo(1, 3);
  });

  it('reads lists of wavelengths and ranges', () => {
    expect(parseRegions(' 4861, 4500.0 - 4600.5,')).toEqual([
      [4861, 4861],
      [4500, 4600.5],
    ]);
    for (const text of ['5000-4000', 'Ha', '1-2-3', '-5']) expect(() => parseRegions(text)).toThrow(text);
  });
});
