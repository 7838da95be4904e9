import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { gunzip, gunzipPortably } from '../../src/formats/compression/gzip.js';
import { decompress } from '../../src/formats/index.js';
import { hasProgram } from '../support/outside.js';
import { fitsErrorOf, run, seededRandom } from './support.js';

const random = seededRandom(5);
const plain = Buffer.from(Array.from({ length: 250_000 }, (_, i) => (i % 5000 < 700 ? 7 : 256 * random() ** 6)));
const twice = (bytes: Uint8Array) => Buffer.concat([bytes, bytes]);

describe.each([gunzip, gunzipPortably])('$name', (expand) => {
  const packed = gzipSync(plain);

  it('expands one member or several', () => {
    expect(plain.equals(expand(packed, plain.length))).toBe(true);
    expect(twice(plain).equals(expand(twice(packed), 1e6))).toBe(true);
  });

  it('refuses what is too large, cut short or changed', () => {
    expect(fitsErrorOf(() => expand(packed, plain.length - 1)).code).toBe('limit');
    expect(fitsErrorOf(() => expand(packed.subarray(0, 5000), 1e6)).code).toBe('truncated');
    expect(fitsErrorOf(() => expand(Uint8Array.from(packed).with(-6, packed.at(-6)! ^ 1), 1e6)).code).toBe('corrupt');
  });
});

describe.skipIf(!hasProgram('bzip2', '--help'))('bzip2', () => {
  const pack = (bytes: Uint8Array) => Uint8Array.from(run('bzip2', ['-1'], bytes));

  it('expands several blocks, several streams, and runs of every length', () => {
    expect(twice(plain).equals(decompress(twice(pack(plain))))).toBe(true);
    for (const length of [0, 1, 4, 5, 255, 259, 260, 1e6])
      expect(Buffer.alloc(length).equals(decompress(pack(Buffer.alloc(length))))).toBe(true);
  });

  it('refuses what is too large or cut short', () => {
    expect(fitsErrorOf(() => decompress(pack(plain), { fileBytes: plain.length - 1 })).code).toBe('limit');
    expect(fitsErrorOf(() => decompress(pack(plain).subarray(0, 5000))).code).toBe('truncated');
  });

  it('never gives wrong bytes for a changed bit', () => {
    const original = plain.subarray(600, 1600);
    const packed = pack(original);
    for (let at = 4; at < packed.length; at += 3) {
      let result: unknown;
      try {
        result = original.equals(decompress(packed.with(at, packed[at] ^ (1 << (at % 8)))));
      } catch (error) {
        result = (error as Error).name;
      }
      expect([true, 'FitsError']).toContain(result);
    }
  }, 30_000);
});
