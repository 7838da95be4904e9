import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import {
  Header,
  type ImageHdu,
  readFits,
  readPixelList,
  setPixels,
  type TypedArray,
  writeFits,
} from '../../../src/formats/index.js';
import { fitsverifyComplaints, hasFitsverify } from '../../support/fitsverify.js';
import { hasPython, PYTHON, scratchFolder, slitworks } from '../../support/outside.js';

const image = (data: TypedArray, shape = [3, 2]) =>
  writeFits([{ header: Header.from({ OBJECT: 'M 57' }), image: { width: 3, height: 2, data, shape } }]);
const list = (text: string) => readPixelList(Buffer.from(text), 'pts.txt');
const pixels = (bytes: Uint8Array) => [...(readFits(bytes)[0] as ImageHdu).readValues()];

describe('setPixels', () => {
  it('rounds down in a pixel map, and says so', () => {
    const { bytes, warnings } = setPixels(image(new Uint8Array(6).fill(1)), list('1 1 0.9\n3 2 2.7\n'));
    expect(pixels(bytes)).toEqual([0, 1, 1, 1, 1, 2]);
    expect(warnings).toEqual([expect.stringMatching(/Line 1.*rounded.*2 in all/)]);
  });

  it.each([
    '#\n# three more words\n#\n2 1 1.5\n3 2 70\n',
    '\uFEFFx;y;value\r\n2;1;1,5\r\n\r\n3;2;7D1\r\n',
    'Value,Y,X,why\n1.5,1,2,hot\n70,2,3,dead\n',
    'y\tx\tvalue\n-\t-\t-----\n1\t2\t1.5\n2\t3\t70\n',
    '  2\t1   1.5\n3 2 70 # hot',
  ])('reads the list %j', (text) => {
    expect(pixels(setPixels(image(new Float32Array(6)), list(text)).bytes)).toEqual([0, 1.5, 0, 0, 0, 70]);
  });

  it.each([
    ['4 1 0', /Line 3: \(4, 1\) is outside/],
    ['1 0 0', /Line 3: \(1, 0\) is outside/],
    ['1.5 1 0', /Line 3.*not a whole pixel/],
    ['1 1 -1', /Line 3.*0 to 65535/],
    ['1 1 65536', /Line 3.*0 to 65535/],
    ['1 1 nan', /Line 3.*BLANK/],
    ['1 1 high', /Line 3/],
    ['1 1', /Line \d/],
  ])('refuses the line "%s"', (line, message) => {
    expect(() => setPixels(image(new Uint16Array(6)), list(`# fixes\n1 1 5\n${line}\n2 2 5\n`))).toThrow(message);
  });

  it('refuses a float that overflows, and files of other sizes', () => {
    expect(() => setPixels(image(new Float32Array(6)), list('1 1 1e39'))).toThrow(/too large/);
    const files = [
      [3, 2],
      [2, 3],
    ].map((shape, i) => ({ name: `f${i}`, bytes: image(new Int16Array(6), shape) }));
    expect(() => setPixels(files, [])).toThrow('f1 has 2 x 3 pixels, but f0 has 3 x 2.');
  });

  it('warns of a pixel left without a value', () => {
    const { bytes, warnings } = setPixels(image(new Float32Array(6)), list('x,y,value\n1,1,\n2,1,3\n'));
    expect(pixels(bytes)).toEqual([NaN, 3, 0, 0, 0, 0]);
    expect(warnings).toEqual([expect.stringMatching(/Line 2.*missing/)]);
  });

  it('joins files of different types without loss', () => {
    const files = [new Uint16Array(6).fill(65535), new Float32Array(6).fill(0.5)].map((data) => ({
      name: 'f',
      bytes: image(data),
    }));
    expect(pixels(setPixels(files, list('1 1 -2')).bytes)).toEqual([
      -2,
      ...Array(5).fill(65535),
      -2,
      ...Array(5).fill(0.5),
    ]);
  });

  it.skipIf(!hasPython('astropy'))(
    'changes only the pixels and checksums of files that astropy writes and reads',
    () => {
      const cwd = scratchFolder();
      const types = ['u1', 'i1', 'i2', 'u2', 'i4', 'u4', 'i8', 'u8', 'f4', 'f8', 'scaled'];
      const python = (body: string) =>
        execFileSync(
          PYTHON,
          [
            '-W',
            'error::UserWarning',
            '-c',
            `import numpy as np\nfrom astropy.io import fits\nfor t in ${JSON.stringify(types)}:${body}`,
          ],
          { cwd },
        );
      python(`
      hdu = fits.ImageHDU(np.arange(12).reshape(2, 2, 3).astype(t.replace('scaled', 'f8')), name='SCI')
      if t == 'scaled': hdu.scale('int16', bscale=0.25, bzero=10)
      hdu.header['HIERARCH ESO DET ID'] = ('chip ' * 5, 'kept')
      fits.HDUList([fits.PrimaryHDU(), hdu, fits.ImageHDU(np.ones((2, 3)))]).writeto(t + '.fits', checksum=True)`);
      for (const type of types)
        writeFileSync(
          join(cwd, `${type}_set.fits`),
          setPixels(readFileSync(join(cwd, `${type}.fits`)), list('3 1 100.7')).bytes,
        );
      python(`
      with fits.open(t + '.fits') as old, fits.open(t + '_set.fits') as new:
        assert all(h.verify_checksum() == 1 and h.verify_datasum() == 1 for h in new), t
        cards = lambda hdus: [c.image for h in hdus for c in h.header.cards if not c.keyword.endswith('SUM')]
        assert cards(old) == cards(new), t
        expected = old[1].data.copy()
        expected[:, 0, 2] = {'f': 100.7, 's': 100.75}.get(t[0], 100)
        assert (new[1].data == expected).all() and (new[2].data == 1).all(), t`);
    },
  );
});

describe('setpix', () => {
  function folder(points: string) {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'a.fits'), image(new Int16Array(6).fill(1)));
    writeFileSync(join(cwd, 'b.fits.gz'), gzipSync(image(new Int16Array(12).fill(2), [3, 2, 2])));
    writeFileSync(join(cwd, 'pts.txt'), points);
    return cwd;
  }

  it('reads pts.txt and writes a_set.fits unless told otherwise', () => {
    const cwd = folder('1 1 0.0\n3 2 1000.0\n');
    expect(slitworks(['setpix', 'a.fits'], { cwd }).status).toBe(0);
    expect(pixels(readFileSync(join(cwd, 'a_set.fits')))).toEqual([0, 1, 1, 1, 1, 1000]);
  });

  it('makes one cube of a list of files', () => {
    const cwd = folder('2 1 9\n');
    writeFileSync(join(cwd, 'frames'), '# night\r\na.fits SKY\r\n\r\nb.fits.gz\r\n');
    expect(slitworks(['setpix', '-f', 'pts.txt', 'frames', 'cube.fits'], { cwd }).status).toBe(0);
    const cube = readFileSync(join(cwd, 'cube.fits'));
    expect(readFits(cube)[0]).toMatchObject({ shape: [3, 2, 3], bitpix: 16 });
    expect(readFits(cube)[0].header.get('OBJECT')).toBe('M 57');
    expect(pixels(cube)).toEqual([1, 2, 2].flatMap((level) => [level, 9, level, level, level, level]));
    if (hasFitsverify()) expect(fitsverifyComplaints([join(cwd, 'cube.fits')])).toEqual([]);
  });

  it('writes nothing for a position outside the image', () => {
    const cwd = folder('# fixes\n1 1 0\n\n1 3 0\n');
    expect(slitworks(['setpix', 'a.fits'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Line 4'),
    });
    expect(existsSync(join(cwd, 'a_set.fits'))).toBe(false);
  });
});
