import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Header, writeFits } from '../../../src/formats/index.js';
import { hasShared, scratchFolder, sharedPath, slitworks } from '../../support/outside.js';

describe('slitworks headers', () => {
  const cwd = scratchFolder();
  const header = Header.from([
    ['OBJECT', 'M 31'],
    ['ESO DPR TYPE', 'SKY', 'Type'],
  ]);
  writeFileSync(
    join(cwd, 'a.fits'),
    writeFits([{ header, image: { width: 3, height: 1, data: Float32Array.of(1, NaN, 4) } }]),
  );
  writeFileSync(join(cwd, 'log.txt'), 'clouds');

  it('lists one line for each HDU, and more on request', () => {
    expect(slitworks(['headers', 'a.fits'], { cwd }).stdout).toBe(
      'a.fits[0]  PRIMARY  PrimaryHDU  [3,1]  BITPIX -32  M 31\n',
    );
    const { stdout } = slitworks(['headers', 'a.fits', '--full', '--stats'], { cwd });
    expect(stdout).toContain('2 finite pixels, min 1, max 4, mean 2.5, sum 5\n    checksum valid');
    expect(stdout).toContain("HIERARCH ESO DPR TYPE = 'SKY'  / Type");
  });

  it('names the files that it cannot read, and lists the others', () => {
    const { status, stdout, stderr } = slitworks(['headers', 'log.txt', 'gone.fits', '.', 'a.fits', '--json'], { cwd });
    expect(status).toBe(1);
    expect(stderr).toMatch(/log.txt: The file is not FITS.*gone.fits: There is no such file.*folder/s);
    expect(JSON.parse(stdout)[3]).toMatchObject({
      file: 'a.fits',
      hdus: [{ shape: [1, 3], header: { OBJECT: 'M 31' } }],
    });
  });

  it.skipIf(!hasShared('data/fits'))(
    'agrees with astropy on the public test files',
    () => {
      const expected: Record<string, any[]> = JSON.parse(readFileSync(sharedPath('data/fits/EXPECTED.json'), 'utf8'));
      // astropy 5.2.1 overlooked ZBLANK, and read this file's null pixel as a number. Later versions give NaN.
      const withNull = expected['astropy/compressed_with_nan.fits'][1];
      Object.assign(withNull, { finite: withNull.finite - 1, sum: withNull.sum + 5.321495532989502 });
      const { stdout, stderr } = slitworks(['headers', ...Object.keys(expected), '--stats', '--json'], {
        cwd: sharedPath('data/fits'),
      });
      expect(stderr).toBe('');
      const listed: { file: string; hdus: any[] }[] = JSON.parse(stdout);
      expect(listed.map(({ file, hdus }) => [file, hdus.length])).toEqual(
        Object.entries(expected).map(([file, hdus]) => [file, hdus.length]),
      );
      for (const { file, hdus } of listed) {
        hdus.forEach((hdu, i) => {
          const truth = expected[file][i];
          for (const key of ['name', 'type', 'bitpix', 'shape', 'finite', 'rows', 'columns', 'groups', 'parameters']) {
            if (key in truth) expect.soft({ [key]: hdu[key] }, `${file}[${i}]`).toMatchObject({ [key]: truth[key] });
          }
          expect.soft(hdu.checksumValid, `${file}[${i}]`).toBe(truth.checksum_valid);
          if ('sum' in truth)
            expect.soft(Math.abs(hdu.sum - truth.sum), `${file}[${i}]`).toBeLessThanOrEqual(1e-14 * truth.sum_abs);
        });
      }
    },
    60_000,
  );
});
