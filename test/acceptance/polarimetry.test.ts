import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { mean, rms } from '../../src/numeric/index.js';
import { polarisedStar, simulateMaskNight, writeFrames } from '../../src/simulator/index.js';
import { scratchFolder } from '../support/outside.js';
import { pullsOf, readStokes, tableFile, ZERO_ANGLE } from '../support/polarimetry.js';
import { filesIn } from '../support/products.js';
import { reduce } from '../support/reduce.js';

describe.each([
  { seed: 4, aligned: false },
  { seed: 7, aligned: true },
])('a night of polarimetry, from raw frames: %o', (night) => {
  let reduced: ReturnType<typeof reduce>;
  let tables: ReturnType<typeof readStokes>[];

  beforeAll(() => {
    const raw = scratchFolder();
    const polarimetry = { positionAngle: 90, zeroAngle: ZERO_ANGLE };
    const { frames } = simulateMaskNight({ instrument: 'fors2-pmos', ...night, polarimetry });
    const zeroAngles = tableFile(
      { lambda: ZERO_ANGLE.wave, eps_theta: ZERO_ANGLE.angle },
      'RETARDER_WAVEPLATE_CHROMATISM',
    );
    writeFrames(raw, [...frames, { name: 'plate.fits', bytes: zeroAngles }]);
    reduced = reduce(raw);
    tables = filesIn(reduced.out, '.stokes.fits').map((path) => readStokes(readFileSync(path)));
  }, 120_000);

  it('gives a Stokes table for each slitlet, and a spectrum for each beam and exposure', () => {
    expect(tables.map(({ slitlet }) => slitlet).sort((a, b) => a - b)).toEqual([2, 4, 6, 8, 10]);
    const beams = reduced.spectra.filter(({ header }) => header.number('SLITLET') === 4);
    expect(new Set(beams.map(({ header }) => `${header.string('BEAM')} ${header.number('RETANGLE')}`)).size).toBe(8);
    expect(tables.every(({ header }) => header.get('ZEROANG') === true)).toBe(true);
  });

  it.each(['Q', 'U', 'NULL_QU'] as const)('returns the injected %s within its errors', (name) => {
    const each = tables.map((table) => pullsOf(table, name, polarisedStar(table.slitlet)));
    each.forEach((pulls, k) => {
      // Much of the faintest star's spectrum is below the S/N that a bin needs.
      expect(pulls.length).toBeGreaterThan(400);
      expect(Math.abs(mean(pulls)) * Math.sqrt(pulls.length)).toBeLessThan(4 * tables[k].header.number('ERRCORR')!);
    });
    expect(Math.abs(rms(each.flat()) - 1)).toBeLessThan(0.07);
  });
});
