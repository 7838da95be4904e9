import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { numericColumn, readFits, type TableHdu } from '../../src/formats/index.js';
import { evaluatePolynomial, solvePolynomial } from '../../src/numeric/index.js';
import { grism, HE_NE_AR, renderArc } from '../spectro/wavelength/synthetic-arc.js';
import { ODD_LAMP_NIGHT, roughNames, worstError } from '../support/odd-lamp.js';
import { scratchFolder, slitworks } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { reduce, simulated } from '../support/reduce.js';

function run(recipe: string, inputs: string[], args: string[], status = 0) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.sof'), inputs.join('\n'));
  const ended = slitworks(['run', recipe, join(folder, 'in.sof'), '--out', join(folder, 'out'), ...args]);
  expect(ended.status, ended.stderr).toBe(status);
  return { out: join(folder, 'out'), printed: ended.stdout + ended.stderr };
}

describe('locate_lines', () => {
  it('mends a refused night once its solution lies among the frames, and serves no other arcs', () => {
    const { raw, truth } = simulated(ODD_LAMP_NIGHT);
    const arcsIn = (folder: string) =>
      filesIn(folder, '.fits')
        .filter((path) => /arc[^/]*$/.test(path))
        .map((path) => `${path} ARC`);
    expect(run('locate_lines', arcsIn(raw), [], 3).printed).toContain('must be named by hand');

    const names = roughNames(truth).map(({ pixel, wavelength }) => `${pixel}:${wavelength}`);
    const saved = join(run('locate_lines', arcsIn(raw), [`--lines=${names.join()}`]).out, 'wave_solution.fits');
    copyFileSync(saved, join(raw, 'mended.fits'));
    expect(worstError(reduce(raw).spectra[0].wave, truth)).toBeLessThan(0.6);

    const other = simulated({ ...ODD_LAMP_NIGHT, seed: 2 }).raw;
    copyFileSync(saved, join(other, 'mended.fits'));
    expect(slitworks(['reduce', other, '--out', join(other, 'out'), '--dry-run']).stdout).not.toContain(
      'SAVED_SOLUTION',
    );
    expect(run('wavecal', [...arcsIn(other), `${saved} SAVED_SOLUTION`], [], 3).printed).toContain('of these frames');
  });

  it('solves a 1-D table, and follows that solution into a shifted one', () => {
    const truth = grism(1500, 7000, 3);
    const tableOf = (shift: number) => {
      const path = join(scratchFolder(), 'arc.csv');
      writeFileSync(
        path,
        ['flux', ...renderArc(HE_NE_AR, { ...truth, centre: truth.centre + shift }, { length: 1500 })].join('\n'),
      );
      return `${path} ARC_TABLE`;
    };
    const names = [5876, 7032, 8115].map((line) => `${Math.round(solvePolynomial(truth, line, 0, 1499))}:${line}`);
    const first = join(run('locate_lines', [tableOf(0)], [`--lines=${names.join()}`]).out, 'calibrated_arc.fits');
    const { out } = run('locate_lines', [tableOf(40), `${first} WAVE_SOLUTION`], ['--lamps=He,Ne,Ar']);
    const [, table] = readFits(readFileSync(join(out, 'calibrated_arc.fits')));
    const wave = numericColumn((table as TableHdu).readTable(), 'WAVE');
    for (const pixel of [300, 750, 1200])
      expect(Math.abs(wave[pixel] - evaluatePolynomial(truth, pixel - 40))).toBeLessThan(0.3);
  });
});
