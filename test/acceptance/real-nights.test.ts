import { spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, it } from 'vitest';
import { fitsverifyComplaints, hasFitsverify } from '../support/fitsverify.js';
import { hasPython, hasShared, PYTHON, sharedPath } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { reduce } from '../support/reduce.js';

for (const night of ['efosc2_2022', 'kast_blue', 'lt_sprat']) {
  describe.skipIf(!hasShared('data/longslit', night))(`the real night ${night}`, () => {
    const folder = sharedPath('data/longslit', night);
    let out: string;

    beforeAll(() => {
      out = reduce(`${folder}/raw`).out;
    }, 300_000);

    it.skipIf(!hasPython('astropy, scipy'))('passes every outside check', () => {
      const check = spawnSync(PYTHON, [sharedPath('tools/check_night.py'), folder, out], { encoding: 'utf8' });
      expect(check.status, check.stdout + check.stderr).toBe(0);
      expect(check.stdout).toMatch(/ ([1-9]\d*) of \1 checks hold/);
    });

    it.skipIf(!hasFitsverify())('gives products that fitsverify passes without a warning', () => {
      expect(fitsverifyComplaints(filesIn(out, '.fits'))).toEqual([]);
    });
  });
}
