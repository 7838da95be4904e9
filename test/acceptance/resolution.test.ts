import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { numericColumn, readFits, tableOf, writeFits } from '../../src/formats/index.js';
import { extensionNamed } from '../../src/recipes/products/product-file.js';
import { readSolution } from '../../src/recipes/products/solution-file.js';
import { lineShare } from '../../src/simulator/spectrum.js';
import { combineResolution, lsfImageFwhm, lsfPlane, readLsfCubes } from '../../src/spectro/lsf/index.js';
import { readLsfProduct, trueWidth } from '../support/lsf.js';
import { scratchFolder, slitworks } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { reduce, simulated } from '../support/reduce.js';

const SLIT = { width: 3, blur: 0.8 };
const PIXELS = trueWidth((offset) => lineShare(offset, SLIT));

describe('the resolution of a simulated night', () => {
  let raw: string;
  let result: ReturnType<typeof reduce>;
  let solution: string;
  const truthAt = (row: number) => (PIXELS * (result.spectra[0].wave[row + 1] - result.spectra[0].wave[row - 1])) / 2;

  beforeAll(() => {
    raw = simulated({ seed: 5, slits: [SLIT] }).raw;
    result = reduce(raw);
    [solution] = filesIn(result.out, '.fits').filter((path) => path.includes('wave_solution'));
  }, 60_000);

  it('is stated by the spectrum within 3%', () => {
    const hdus = readFits(readFileSync(result.spectra[0].path));
    const fwhm = numericColumn(extensionNamed(hdus, 'RESOLUTION', 'table').readTable(), 'FWHM');
    const errors = [1, fwhm.length >> 1, fwhm.length - 2].map((row) => fwhm[row] / truthAt(row) - 1);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.03);
  });

  it('is measured again for a solution that lacks the column WIDTH', () => {
    const hdus = readFits(readFileSync(solution));
    const { columns } = extensionNamed(hdus, 'SLITS', 'table').readTable();
    const slits = readFits(
      writeFits([{ name: 'SLITS', table: tableOf(columns.filter(({ name }) => !name.startsWith('WIDTH'))) }]),
    )[1];
    const [now, old] = [hdus, hdus.with(1, slits)].map((each) => readSolution(each).solutions[0].widths!);
    expect(old.span).toEqual(now.span);
    expect(old.fwhm.coefficients[0]).toBeCloseTo(now.fwhm.coefficients[0], 3);
  });

  it('is found by the recipe lsf within 1%', () => {
    const folder = scratchFolder();
    const arcs = (result.report.frames as { name: string; kind: string }[]).filter(({ kind }) => kind === 'arc');
    writeFileSync(
      join(folder, 'lsf.sof'),
      [...arcs.map(({ name }) => `${join(raw, name)} ARC`), `${solution} WAVE_SOLUTION`].join('\n'),
    );
    const run = slitworks(['run', 'lsf', join(folder, 'lsf.sof'), '--out', folder]);
    expect(run.status, run.stderr).toBe(0);
    const row = result.spectra[0].wave.length >> 1;
    const fwhm = lsfImageFwhm(lsfPlane(readLsfCubes(readLsfProduct(folder))[0], 0), result.spectra[0].wave[row]);
    expect(Math.abs(fwhm / truthAt(row) - 1)).toBeLessThan(0.01);
  }, 60_000);
});

it('combines the widths of spectra in quadrature, where they overlap', () => {
  const flat = (wave: number[], power: number) => ({
    wave: Float64Array.from(wave),
    resolution: new Float64Array(2).fill(power),
  });
  const combined = combineResolution(Float64Array.of(5000, 5015, 5040), [
    flat([5000, 5020], 1000),
    flat([5010, 5030], 7000),
  ]);
  expect([...combined!].map(Math.round)).toEqual([1000, 1400, NaN]);
});
