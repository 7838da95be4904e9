import { describe, expect, it } from 'vitest';
import { rms } from '../../../src/numeric/index.js';
import { createRandom } from '../../../src/numeric/random.js';
import { builtInReferences } from '../../../src/runner/reference-tables.js';
import { identifyArc } from '../../../src/spectro/wavelength/identify-arc.js';
import { grism, HE_NE_AR, lampLines, pixelErrors, renderArc, renderLines } from './synthetic-arc.js';

const catalog = builtInReferences().lines();
const refusal = (code: string) => expect.objectContaining({ name: 'Refusal', code });
const lamps = ['He', 'Ne', 'Ar'];
const truth = grism(2048, 7350, 2.5);
const arc = (seed = 1) => renderArc(HE_NE_AR, truth, { length: 2048, slit: 4, seed });

describe('identifyArc', () => {
  it.each([1, 2, 3])('is within 0.01 pixel on a clean arc with blends (seed %i)', (seed) => {
    const solution = identifyArc(arc(seed), catalog, { lamps, dispersion: 2.3 });
    expect(solution).toMatchObject({ valid: [0, 2047], lamps: ['Ar', 'He', 'Ne'], warnings: [] });
    expect(rms(pixelErrors(solution, truth))).toBeLessThan(0.01);
    expect(solution.rmsPixels).toBeLessThan(0.02);
  });

  it.each([
    { lit: ['Hg', 'Cd', 'He'], centre: 4500, dispersion: -1, slit: 2, bends: [0.05, -0.01] },
    { lit: ['Ne', 'He'], centre: 6500, dispersion: 3.2, slit: 4, bends: [0.1, -0.03, 0.01] },
    { lit: ['Kr', 'Xe'], centre: 8400, dispersion: -0.9, slit: 9, bends: [-0.02] },
    { lit: ['Fe'], centre: 3800, dispersion: 0.2, slit: 3, bends: [-0.01] },
    { lit: ['sky'], centre: 7400, dispersion: 2, slit: 3, bends: [0.02] },
  ])('solves $lit at $dispersion A per pixel with no hints', ({ lit, centre, dispersion, slit, bends }) => {
    const relation = grism(2048, centre, dispersion, bends);
    const solution = identifyArc(renderArc(lampLines(catalog, lit), relation, { length: 2048, slit }), catalog);
    expect(solution.lamps).toEqual(expect.arrayContaining(lit));
    expect(solution.valid[1] - solution.valid[0]).toBeGreaterThan(1700);
    expect(Math.max(...pixelErrors(solution, relation))).toBeLessThan(2);
  });

  it('sets wrong hints aside and says so', () => {
    const solution = identifyArc(arc(), catalog, { lamps: ['xe'], dispersion: 1 });
    expect(solution.warnings.map(({ code }) => code)).toEqual(['unexpected-lamps', 'unexpected-dispersion']);
    expect(rms(pixelErrors(solution, truth))).toBeLessThan(0.02);
  });

  it('works from a short catalog without strengths', () => {
    const lines = HE_NE_AR.filter(([own]) => HE_NE_AR.every(([other]) => other === own || Math.abs(other - own) > 21));
    const own = { arc: lines.map(([wavelength]) => ({ wavelength, strength: 1, species: 'arc' })) };
    const solution = identifyArc(arc(), own, { dispersion: 2.5 });
    expect(solution.valid).toEqual([0, 2047]);
    expect(rms(pixelErrors(solution, truth))).toBeLessThan(0.01);
  });

  it('does not trust the far end of a detector that has lines at one end only', () => {
    const relation = grism(4096, 8800, 1.5, [0.06, 0.02, -0.01]);
    const flux = renderArc(
      HE_NE_AR.filter(([wavelength]) => wavelength < 6800),
      relation,
      { length: 4096 },
    );
    const solution = identifyArc(flux, catalog, { lamps });
    expect(solution.valid[1]).toBeLessThan(2000);
    expect(Math.max(...pixelErrors(solution, relation))).toBeLessThan(3);
    expect(solution.warnings.map(({ code }) => code)).toEqual(['partial-wavelength-solution']);
  });

  it('fits the degree asked for', () => {
    expect(identifyArc(arc(), catalog, { lamps, degree: 5 }).polynomial.coefficients).toHaveLength(6);
    expect(() => identifyArc(arc(), catalog, { degree: 12 })).toThrow(/1 to 7/);
  });

  it.each([1, 3])('refuses lines at random places (seed %i)', (seed) => {
    const random = createRandom(seed);
    const lines = Array.from({ length: 12 * seed }, (): [number, number] => [
      random.uniform(20, 2028),
      10 ** random.uniform(3, 5),
    ]);
    expect(() => identifyArc(renderLines(lines, { length: 2048 }), catalog, { lamps })).toThrow(
      refusal('lines-not-identified'),
    );
  });

  it('refuses a tie', () => {
    const lines = HE_NE_AR.map(([wavelength, strength]) => ({ wavelength, strength, species: 'arc' }));
    const twins = { one: lines, other: lines.map((line) => ({ ...line, wavelength: line.wavelength - 1000 })) };
    expect(() => identifyArc(arc(), twins)).toThrow(refusal('ambiguous-lines'));
  });

  it('names an unlit arc and an unknown lamp', () => {
    expect(() => identifyArc(renderLines([], { length: 2048 }), catalog)).toThrow(refusal('too-few-lines'));
    expect(() => identifyArc(arc(), catalog, { lamps: ['Rb'] })).toThrow(/"Rb".*He/);
  });
});

describe('an arc with saturated lines', () => {
  const relation = grism(2048, 6800, 1.5);
  const wavelengths = [
    5400.562, 5852.488, 5944.834, 6074.338, 6143.063, 6266.495, 6334.428, 6402.248, 6506.528, 6598.953, 6717.043,
    6929.467, 7032.413, 7173.938, 7245.167, 7438.898, 7635.106, 7948.176, 8115.311, 8264.522,
  ];
  const cutArc = (isCut: (index: number) => boolean) => {
    const lines = wavelengths.map((wavelength, i): [number, number] => [
      wavelength,
      isCut(i) ? 2e6 : 4e4 + 3e4 * (i % 5),
    ]);
    return renderArc(lines, relation, { length: 2048 }).map((value) => Math.min(value, 65_535));
  };

  it('leaves them out of the fit and counts them', () => {
    const solution = identifyArc(
      cutArc((i) => [1, 4, 7, 12, 16].includes(i)),
      catalog,
      { lamps: ['Ne', 'Ar'] },
    );
    expect(solution.saturatedLines).toBe(5);
    expect(solution.lines.filter((line) => line.used)).toHaveLength(15);
    expect(Math.max(...pixelErrors(solution, relation, [0, 2047]))).toBeLessThan(0.1);
  });

  it('is refused when three lines are left', () => {
    expect(() =>
      identifyArc(
        cutArc((i) => i % 7 !== 3),
        catalog,
      ),
    ).toThrow(refusal('arc-saturated'));
  });
});
