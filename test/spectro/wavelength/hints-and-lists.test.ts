import { describe, expect, it } from 'vitest';
import { Header, tableOf, writeFits } from '../../../src/formats/index.js';
import { evaluatePolynomial, solvePolynomial } from '../../../src/numeric/index.js';
import { readLineList } from '../../../src/recipes/steps/read-line-list.js';
import { builtInReferences } from '../../../src/runner/reference-tables.js';
import { identifyArc } from '../../../src/spectro/wavelength/identify-arc.js';
import { airToVacuum } from '../../../src/spectro/wavelength/medium.js';
import { mergeArcs } from '../../../src/spectro/wavelength/merge-arcs.js';
import { grism, HE_NE_AR, pixelErrors, renderArc } from './synthetic-arc.js';

const catalog = builtInReferences().lines();
const length = 2048;
const truth = grism(length, 6400, 1.5);
const flux = renderArc(HE_NE_AR, truth, { length });
const listOf = (text: string) => readLineList(new TextEncoder().encode(text), 'lines.txt');

describe('a line list of the user', () => {
  const air = HE_NE_AR.map(([wavelength]) => wavelength);
  // Edlén's formula of 1953, which the code does not use.
  const vacuum = air.map((w) => w * (1 + 2.735182e-4 + 131.4182 / w ** 2 + 2.76249e8 / w ** 4));
  const table = tableOf([{ name: 'WAVE', unit: 'nm', values: Float64Array.from(vacuum, (w) => w / 10) }]);
  const fits = (header: Header) => readLineList(writeFits([{ header }, { name: 'LINES', table }]), 'lines.fits');

  it.each([
    ['text in air', () => listOf(`# medium: air\n${air.map((w) => `${w} NeI`).join('\n')}`)],
    [
      'text in vacuum',
      () => listOf(`wave_vac,intensity\n${vacuum.map((w, i) => `${w},${HE_NE_AR[i][1]}`).join('\n')}`),
    ],
    ['FITS in vacuum and nm', () => fits(new Header().set('AIRORVAC', 'vacuum'))],
  ])('puts [O III] at 5006.84 in air and 5008.24 in vacuum, from %s', (_, read) => {
    const { polynomial } = identifyArc(flux, read(), { lamps: ['list'] });
    const found = evaluatePolynomial(polynomial, solvePolynomial(truth, 5006.843, 0, length - 1));
    expect(Math.abs(found - 5006.84)).toBeLessThan(0.05);
    expect(Math.abs(airToVacuum(found) - 5008.24)).toBeLessThan(0.05);
  });

  it('is refused when its medium is unstated or in doubt', () => {
    for (const preamble of ['', 'wavelength\n', '# From a pair of lamps\n', '# In air, from vacuum wavelengths\n'])
      expect(() => listOf(preamble + air.join('\n'))).toThrow(/lines.txt: .* air or in vacuum/);
    expect(() => fits(new Header())).toThrow(/air or in vacuum/);
  });

  it('is refused when it is in nm without saying so', () => {
    expect(() => listOf(`# medium: air\n${air.map((w) => w / 10).join('\n')}`)).toThrow(/Check its unit/);
  });
});

describe('a remembered solution', () => {
  it('changes nothing when it is wrong', () => {
    const remembered = { dispersion: 3, center: 4500, lamps: ['Xe', 'no such lamp'] };
    expect(identifyArc(flux, catalog, { remembered })).toEqual(identifyArc(flux, catalog));
  });

  it('carries a wrongly flagged arc of six lines when it is right, and not when it is wrong', () => {
    const blue = grism(1024, 4500, 1.6, [0.02]);
    const solve = (center?: number) => {
      const lines = catalog.He.map(({ wavelength, strength }): [number, number] => [wavelength, 10 * strength]);
      const remembered = center === undefined ? undefined : { dispersion: 1.6, center };
      try {
        return identifyArc(
          renderArc(lines, blue, { length: 1024 }),
          { He: catalog.He, Zn: catalog.Zn },
          { lamps: ['Zn'], remembered },
        );
      } catch {
        return undefined;
      }
    };
    expect(solve()).toBeUndefined();
    expect(Math.max(...pixelErrors(solve(4510)!, blue))).toBeLessThan(3);
    expect(solve(4800)).toBeUndefined();
  });
});

describe('several arcs', () => {
  const exposed = (lines: [number, number][], scale: number, seed: number) => {
    const light = renderArc(
      lines.map(([wavelength, electrons]) => [wavelength, scale * electrons]),
      truth,
      { length, seed },
    );
    return {
      flux: light.map((value) => Math.min(value, 60_000)),
      saturated: Uint8Array.from(light, (value) => +(value >= 60_000)),
    };
  };

  it('take a saturated line from the shorter exposure, and cover the range together', () => {
    const isHelium = ([w]: [number, number]) => catalog.He.some(({ wavelength }) => Math.abs(wavelength - w) < 0.01);
    const [helium, rest] = [HE_NE_AR.filter(isHelium), HE_NE_AR.filter((line) => !isHelium(line))];
    const merged = mergeArcs([exposed(rest, 20, 1), exposed(rest, 0.2, 2), exposed(helium, 0.2, 3)]);
    const solution = identifyArc(merged.flux, catalog, { saturated: merged.saturated, lamps: ['He', 'Ne', 'Ar'] });
    expect(solution.saturatedLines).toBe(0);
    expect(Math.max(...pixelErrors(solution, truth, [100, 1950]))).toBeLessThan(0.1);
  });
});
