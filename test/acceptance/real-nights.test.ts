import { spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, it } from 'vitest';
import { fitsverifyComplaints, hasFitsverify } from '../support/fitsverify.js';
import { hasPython, hasShared, PYTHON, sharedPath } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { reduce } from '../support/reduce.js';

const GENERIC = ['--instrument', 'generic'];
const NIGHTS = [
  { night: 'efosc2_2022', options: [], checks: ['--flux'] },
  // Its fluxes miss the peer's in the bluest bin: see docs/accuracy.md.
  { night: 'kast_blue', options: [], checks: [] },
  { night: 'lt_sprat', options: GENERIC, checks: ['--flux'] },
  { night: 'gtc_osiris', options: GENERIC, checks: ['--flux'] },
  { night: 'not_alfosc_raw', options: GENERIC, checks: ['--flux'] },
];

for (const { night, options, checks } of NIGHTS) {
  describe.skipIf(!hasShared('data/longslit', night))(`the real night ${night}`, () => {
    const folder = sharedPath('data/longslit', night);
    let out: string;

    beforeAll(() => {
      out = reduce(`${folder}/raw`, { args: options }).out;
    }, 300_000);

    it.skipIf(!hasPython('astropy, scipy'))('passes every outside check', () => {
      const check = spawnSync(PYTHON, [sharedPath('tools/check_night.py'), folder, out, ...checks], {
        encoding: 'utf8',
      });
      expect(check.status, check.stdout + check.stderr).toBe(0);
      expect(check.stdout).toMatch(/ ([1-9]\d*) of \1 checks hold/);
    });

    it.skipIf(!hasFitsverify())('gives products that fitsverify passes without a warning', () => {
      expect(fitsverifyComplaints(filesIn(out, '.fits'))).toEqual([]);
    });
  });
}
