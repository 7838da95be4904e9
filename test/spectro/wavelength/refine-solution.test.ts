import { describe, expect, it } from 'vitest';
import { rms } from '../../../src/numeric/index.js';
import { builtInReferences } from '../../../src/runner/reference-tables.js';
import { refineSolution } from '../../../src/spectro/wavelength/refine-solution.js';
import { grism, HE_NE_AR, pixelErrors, renderArc } from './synthetic-arc.js';

const catalog = builtInReferences().lines();
const lamps = ['He', 'Ne', 'Ar'];

describe.each([2.5, -2.5])('refineSolution at %f A per pixel', (dispersion) => {
  const truth = grism(2048, 7350, dispersion);
  const flux = renderArc(HE_NE_AR, truth, { length: 2048, slit: 4 });
  const guess = (shift: number) => grism(2048, 7350 + 2.5 * shift, dispersion * 1.001, [0.0305, -0.008]);

  it.each([-2, 0, 1.5])('recovers from a guess that is stretched and %f pixels off', (shift) => {
    const solution = refineSolution(flux, catalog, guess(shift), { lamps });
    expect(solution.valid).toEqual([0, 2047]);
    expect(rms(pixelErrors(solution, truth))).toBeLessThan(0.01);
  });

  it('needs no strengths, even with blends in the catalog', () => {
    const own = { arc: HE_NE_AR.map(([wavelength]) => ({ wavelength, strength: 1, species: 'arc' })) };
    expect(rms(pixelErrors(refineSolution(flux, own, guess(1)), truth))).toBeLessThan(0.01);
  });

  it('reaches as far as it is told to, and refuses beyond', () => {
    expect(() => refineSolution(flux, catalog, guess(25), { lamps })).toThrow(/not within 3 pixels/);
    expect(rms(pixelErrors(refineSolution(flux, catalog, guess(25), { lamps, searchRadius: 30 }), truth))).toBeLessThan(
      0.01,
    );
  });
});
