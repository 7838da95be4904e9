import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { numericColumn, readFits } from '../../../src/formats/index.js';
import { evaluatePolynomial, robustSigma, sum } from '../../../src/numeric/index.js';
import { readMuseFrame } from '../../../src/recipes/lsf/muse-frame.js';
import { extensionNamed } from '../../../src/recipes/products/product-file.js';
import { simulateIfuArc, type IfuArcOptions, type Line } from '../../../src/simulator/index.js';
import * as lsf from '../../../src/spectro/lsf/index.js';
import { hasProgram, PYTHON, scratchFolder, slitworks } from '../../support/outside.js';
import { lsfErrors, readLsfProduct, trueWidth, writeIfuArc } from '../../support/lsf.js';

const JUDGE = join(import.meta.dirname, 'libmuse.py');
const tableIn = (bytes: Uint8Array) =>
  readFits(bytes).flatMap((hdu) => (hdu.type === 'table' ? hdu.readTable() : []))[0];
const farthest = (a: Float64Array, b: ArrayLike<number>) =>
  Math.max(...a.map((value, i) => Math.abs(value - b[i]))) / Math.max(...a);

describe('the recipe lsf on MUSE’s tables', () => {
  const arc = simulateIfuArc({ seed: 3 });
  let folder: string;

  beforeAll(() => {
    folder = scratchFolder();
    const run = slitworks(['run', 'lsf', writeIfuArc(folder, arc), '--out', folder, '--save_subtracted=true']);
    expect(run.status, run.stderr).toBe(0);
  }, 60_000);

  it('finds a skewed, changing profile within 1%', () => {
    const hdus = readLsfProduct(folder);
    expect(hdus[0].header.string('VERDICT')).toBe('good');
    expect(lsf.readLsfParameters(hdus).map(({ slice }) => slice)).toEqual([1, 2]);
    for (const { width, shape } of Object.values(lsfErrors(hdus, arc))) {
      expect(width).toBeLessThan(0.01);
      expect(shape).toBeLessThan(0.01);
    }
  });

  it('leaves only noise in the pixel table', () => {
    const table = extensionNamed(
      readFits(readFileSync(join(folder, 'pixtable_subtracted.fits'))),
      'PIXTABLE',
      'table',
    ).readTable();
    const [data, stat] = ['data', 'stat'].map((name) => numericColumn(table, name));
    expect(robustSigma(data.map((value, i) => value / Math.sqrt(stat[i])))).toBeLessThan(1.25);
  });

  it('averages the measured planes by their weights', () => {
    const [cube] = lsf.readLsfCubes(readLsfProduct(folder));
    const expected = Float64Array.from(cube.planes[0], (value, i) => (value + 3 * cube.planes[1][i]) / 4);
    expect(farthest(expected, lsf.averageLsf([cube], (_, plane) => 1 + 2 * plane).data)).toBeLessThan(1e-6);
  });

  it('keeps the flux of the lines in a spectrum', () => {
    const wave = Float64Array.from({ length: 400 }, (_, i) => 5400 + i / 2);
    const lines = [
      { wavelength: 5450.3, flux: 2 },
      { wavelength: 5452, flux: 5 },
    ];
    expect(sum(lsf.lsfSpectrum(wave, lines, lsf.readLsfParameters(readLsfProduct(folder))[0])) / 2).toBeCloseTo(7, 3);
  });

  it.skipIf(!hasProgram(PYTHON, JUDGE))('agrees with the MUSE pipeline’s library, in both directions', () => {
    const theirs = JSON.parse(execFileSync(PYTHON, [JUDGE, folder], { encoding: 'utf8' }));
    const hdus = readLsfProduct(folder);
    const offsets = Float64Array.from({ length: 41 }, (_, i) => i / 4 - 5);
    const parameters = lsf.findLsfParameters(lsf.readLsfParameters(hdus), 1, 2)!;
    const image = lsf.lsfPlane(lsf.readLsfCubes(hdus)[0], 1);
    const folded = lsf.applyLsf(lsf.foldLsfRectangle(image, 1.25), offsets, 5500, { centred: true });
    expect.soft(farthest(lsf.applyLsfParameters(parameters, offsets, 5500), theirs.hermite)).toBeLessThan(1e-5);
    expect.soft(Math.abs(lsf.lsfFwhm(parameters, 5500) - theirs.fwhm)).toBeLessThan(0.02);
    expect.soft(farthest(lsf.applyLsf(image, offsets, 5500, { centred: true }), theirs.cube)).toBeLessThan(1e-3);
    expect.soft(farthest(folded, theirs.folded)).toBeLessThan(2e-3);
    const { slit, wavelengthAt } = lsf.museSlices(
      tableIn(arc.files.TRACE_TABLE),
      tableIn(arc.files.WAVECAL_TABLE),
      1536,
    )[1];
    expect(wavelengthAt(699, 139)).toBeCloseTo(theirs.wavelength, 6);
    [slit.lower, slit.upper].forEach((edge, k) =>
      expect(evaluatePolynomial(edge, 699) + 1).toBeCloseTo(theirs.edges[k], 6),
    );
    const saved = readFits(readFileSync(join(folder, 'their_cube.fits')));
    expect(
      farthest(folded, lsf.applyLsf(lsf.lsfPlane(lsf.readLsfCubes(saved)[0], 1), offsets, 5500, { centred: true })),
    ).toBeLessThan(2e-3);
    expect(lsf.readLsfParameters(saved)).toEqual([parameters]);
  });
});

describe('the verdict on an arc', () => {
  const even = (count: number): Line[] =>
    Array.from({ length: count }, (_, k) => [4650 + (560 * k) / (count - 1), 2e4]);

  function measure(options: IfuArcOptions) {
    const arc = simulateIfuArc({ slices: 1, height: 512, ...options });
    const [slice] = lsf.museSlices(tableIn(arc.files.TRACE_TABLE), tableIn(arc.files.WAVECAL_TABLE), 512);
    const frame = readMuseFrame(readFits(arc.files.ARC), undefined);
    const table = lsf.arcPixelTable(
      [frame],
      slice,
      arc.lines.map(([at]) => at),
      { window: 7.5 },
    );
    const result = lsf.measureLsf(table, lsf.lsfGrid({ range: [4610, 5240] }));
    const error = lsf.lsfImageFwhm(result.image, 4900) / trueWidth(arc.lsf(1, 4900)) - 1;
    return { ...result, error: Math.abs(error), codes: result.warnings.map(({ code }) => code) };
  }

  it('leaves out blends, and saturated and faint lines', () => {
    const lines = even(15).with(2, [4730, 4e5]).with(12, [5130, 10]);
    const result = measure({
      lines,
      unlisted: [
        [4855, 2000],
        [4971.2, 6000],
      ],
    });
    const left = result.lines
      .filter(({ status }) => status !== 'used')
      .map(({ wavelength, status }) => [wavelength, status]);
    expect(left).toEqual([
      [4730, 'saturated'],
      [4850, 'blended'],
      [4970, 'blended'],
      [5130, 'faint'],
    ]);
    expect(result.error).toBeLessThan(0.01);
  });

  it('warns of few lines, and refuses a single one', () => {
    expect(measure({ lines: even(3) }).codes).toContain('few-lsf-lines');
    expect(() =>
      measure({
        lines: [
          [4900, 2e4],
          [5000, 9e5],
        ],
      }),
    ).toThrow(/1 saturated/);
  });

  it('warns of undersampling', () => {
    expect(measure({ lines: even(15), blur: 0.55 }).codes).toContain('lsf-undersampled');
  });

  it('is right or says so when the lines are not tilted', () => {
    const { codes, error } = measure({ lines: even(15), tilt: 0 });
    expect(codes.includes('lsf-smoothed') || error < 0.01).toBe(true);
  });
});
