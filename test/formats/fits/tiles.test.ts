import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FitsError, Header, readFits, type TypedArray, writeFits } from '../../../src/formats/index.js';
import { hasProgram, scratchFolder } from '../../support/outside.js';
import { lastImage, run, seededRandom } from '../support.js';

const [width, height] = [151, 75];
const random = seededRandom(7);
/** Noise on a slope, with a flat stretch and spikes to reach every kind of block. */
const scene = Array.from({ length: width * height }, (_, i) =>
  i < 3 * width ? 0 : i % 97 === 0 ? 30000 : (i % width) + 40 * random(),
);
const PIXELS: Record<string, TypedArray> = {
  uint8: Uint8Array.from(scene),
  int16: Int16Array.from(scene, (value, i) => (i > 11000 ? 65536 * random() : value - 100)),
  uint16: Uint16Array.from(scene, (value) => 2 * value),
  int32: Int32Array.from(scene, (value, i) => (i > 11000 ? 2 ** 32 * random() : 1000 * value - 50000)),
  mask: Int32Array.from(scene, (value) => (value > 100 ? Math.round(value / 30) * 7 : 0)),
  float32: Float32Array.from(scene, (value, i) => (i % 1000 === 999 ? NaN : i % 500 === 7 ? 0 : value)),
  float64: Float64Array.from(scene),
};
const CASES = [
  ...['uint8', 'int16', 'uint16', 'int32', 'float32', 'float64'].flatMap((type) =>
    ['-r', '-g1', '-g2', '-h'].map((method) => [type, method]),
  ),
  ...[
    'mask -p',
    'uint8 -p',
    'uint16 -p',
    'int16 -d',
    'int16 -r -t 40,16',
    'int16 -h -w',
    'int16 -h -s 4',
    'float64 -h -s 2',
  ].map((text) => text.split(' ')),
  ...['-r -w', '-r -qz 4', '-r -q0 4', '-g2 -q 0', '-r -q9990 4'].map((text) => ['float32', ...text.split(' ')]),
  ['float64', '-g1', '-q', '0'],
];

describe.skipIf(!hasProgram('fpack', '-V'))('tile-compressed images', () => {
  const folder = scratchFolder();
  function pack([type, ...flags]: string[], shape?: number[]) {
    const [plain, packed] = [join(folder, 'plain.fits'), join(folder, 'packed.fz')];
    writeFileSync(
      plain,
      writeFits([{ header: Header.from({ OBJECT: 'M 13' }), image: { width, height, shape, data: PIXELS[type] } }]),
    );
    const seed = flags.some((flag) => flag.startsWith('-q')) ? [] : ['-qt', '4'];
    writeFileSync(packed, run('fpack', [...seed, ...flags, '-S', plain]));
    return { packed: readFileSync(packed), unpacked: run('funpack', ['-S', packed]) };
  }

  it.each(CASES.map((words) => words.join(' ')))('%s gives the pixels that funpack gives', (words) => {
    const { packed, unpacked } = pack(words.split(' '));
    const [ours, theirs] = [lastImage(packed), lastImage(unpacked)];
    const [values, expected] = [ours.readValues(), theirs.readValues()];
    expect([Boolean(ours.compression), values.length]).toEqual([true, width * height]);
    expect(values.findIndex((value, i) => !Object.is(value, expected[i]))).toBe(-1);
    expect(ours.readImage({ start: 15, end: 18 })).toEqual(theirs.readImage({ start: 15, end: 18 }));
  });

  it('gives back the NaN and exact zeros that went in, and other floats to within the noise', () => {
    const values = lastImage(pack(['float32', '-r', '-qz', '4']).packed).readImage().data;
    const original = PIXELS.float32 as Float32Array;
    expect(
      values.every((value, i) => (original[i] ? Math.abs(value - original[i]) < 3 : Object.is(value, original[i]))),
    ).toBe(true);
  });

  it('reads a cube in blocks, under the header that it had', () => {
    const hdu = lastImage(pack(['int16', '-r', '-t', '50,4,2'], [width, 15, 5]).packed);
    expect(hdu.readValues()).toEqual(Float64Array.from(PIXELS.int16 as Int16Array));
    expect(hdu.header.toJSON()).toMatchObject({ BITPIX: 16, NAXIS: 3, NAXIS1: width, NAXIS3: 5, OBJECT: 'M 13' });
    expect(hdu.header.keys().filter((key) => /^[TZ]/.test(key))).toEqual([]);
  });

  it.each(['float32 -r', 'int16 -h', 'mask -p', 'int32 -g2'])(
    'damage to %s throws nothing but FitsError',
    (words) => {
      const { packed } = pack(words.split(' '));
      let refused = 0;
      for (let trial = 0; trial < 100; trial++) {
        const bytes = Uint8Array.from(packed);
        for (let i = 0; i < 3; i++)
          bytes[2880 + Math.floor(random() ** 2 * (bytes.length - 2880))] =
            trial % 2 ? 256 * random() : 48 + 10 * random();
        try {
          for (const hdu of readFits(bytes, { limits: { pixels: 1e6 } })) if (hdu.type === 'image') hdu.readImage();
        } catch (error) {
          if (!(error instanceof FitsError)) throw error;
          refused++;
        }
      }
      expect(refused).toBeGreaterThan(0);
    },
    30_000,
  );
});
