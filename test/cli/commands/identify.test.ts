import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readNumericColumn, writeFits } from '../../../src/formats/index.js';
import { evaluatePolynomial, rms } from '../../../src/numeric/index.js';
import { grism, HE_NE_AR, renderArc, renderLines } from '../../spectro/wavelength/synthetic-arc.js';
import { hasShared, scratchFolder, sharedPath, slitworks } from '../../support/outside.js';

const folder = scratchFolder();
const truth = grism(2048, 7350, -2.5);
const flux = renderArc(HE_NE_AR, truth, { length: 2048 });

function save(name: string, content: string | Uint8Array) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

describe('slitworks identify', () => {
  const csv = save('arc.csv', `flux\n${flux.join('\n')}\n`);

  it('gives a wavelength for every row as given', () => {
    const { status, stdout } = slitworks(['identify', csv, '--lamps', 'He,Ne,Ar', '--dispersion', '2.3', '--json']);
    const answer = JSON.parse(stdout);
    expect(status).toBe(0);
    expect(answer).toMatchObject({ verdict: 'good', medium: 'air', valid: [0, 2047] });
    expect(answer.wave).toHaveLength(2048);
    expect(answer.wave[500]).toBeCloseTo(evaluatePolynomial(truth, 500), 1);
  });

  it('reads a FITS image and answers in vacuum', () => {
    const fits = save('arc.fits', writeFits([{ image: { width: 2048, height: 1, data: flux } }]));
    expect(slitworks(['identify', fits, '--medium', 'vacuum']).stdout).toMatch(/7637\.2\d\d +\S+ +Ar I/);
  });

  it('refuses an unlit arc with status 3', () => {
    const dark = save('dark.txt', renderLines([], { length: 500 }).join('\n'));
    const { status, stdout } = slitworks(['identify', dark, '--json']);
    expect(status).toBe(3);
    expect(JSON.parse(stdout)).toMatchObject({ verdict: 'refused', wave: null, reasons: [{ code: 'too-few-lines' }] });
  });

  it.each([
    { args: [csv, '--lamps', 'Rb'], status: 2, says: /"Rb".*Known: Ar/ },
    { args: [csv, '--dispersion', 'fine'], status: 2, says: /--dispersion must be a number/ },
    { args: [save('log.txt', 'cloudy\n')], status: 1, says: /log\.txt.*no column named "flux"/ },
  ])('says $says', ({ args, status, says }) => {
    expect(slitworks(['identify', ...args])).toMatchObject({ status, stderr: expect.stringMatching(says) });
  });
});

describe.runIf(hasShared('data/arcs1d'))('slitworks identify on real arcs', () => {
  it.each(['bok_bc_300', 'lbt_mods2r_red', 'ldt_deveny_150_HgCdAr', 'not_alfosc_grism4_cb2f34c', 'vlt_fors2_300V'])(
    'agrees with the published solution of %s, with no hints',
    (name) => {
      const path = sharedPath('data/arcs1d', `${name}.csv`);
      const published = readNumericColumn(readFileSync(path), 'wave');
      const { wave } = JSON.parse(slitworks(['identify', path, '--medium', 'vacuum', '--json']).stdout);
      const errors = [0.25, 0.4, 0.5, 0.65, 0.8].map((share) => {
        const i = Math.round(share * published.length);
        return (wave[i] - published[i]) / (published[i + 1] - published[i]);
      });
      expect(rms(errors)).toBeLessThan(0.5);
    },
  );
});
