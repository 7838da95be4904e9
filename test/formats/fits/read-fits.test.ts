import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { looksLikeFits, readFits, writeFits } from '../../../src/formats/index.js';
import { fitsErrorOf, lastImage, primaryCards, rawHdu } from '../support.js';

describe('images', () => {
  it.each([
    [8, '0107', 1],
    [16, 'fffe0007', -2],
    [32, 'fffffffe00000007', -2],
    [64, 'fffffffffffffffe0000000000000007', -2],
  ])('scales BITPIX %i and turns BLANK into NaN', (bitpix, hex, stored) => {
    const cards = [...primaryCards(bitpix, [2]), 'BSCALE  = 0.5', 'BZERO   = 10', 'BLANK   = 7'];
    const hdu = lastImage(rawHdu(cards, Buffer.from(hex, 'hex')));
    expect([...hdu.readImage().data]).toEqual([10 + stored / 2, NaN]);
    expect([...hdu.readValues()]).toEqual([10 + stored / 2, NaN]);
  });

  it('reads a band of rows of a cube from bytes at an odd address', () => {
    const file = writeFits([
      { image: { width: 2, height: 4, shape: [2, 2, 2], data: Float64Array.of(0, 1, 2, 3, 4, 5, 6, 7) } },
    ]);
    const hdu = lastImage(Buffer.concat([Buffer.of(0), file]).subarray(1));
    expect(hdu.readImage({ start: 1, end: 3 })).toEqual({ width: 2, height: 2, data: Float32Array.of(2, 3, 4, 5) });
    expect(() => hdu.readImage({ start: 1, end: 5 })).toThrow(RangeError);
  });
});

describe('quoted scaling (F14)', () => {
  const frame = (zero: string) =>
    rawHdu(
      [...primaryCards(16, [3, 1]), `BZERO   = '${zero}'`, "BSCALE  = '1'", 'EXPTIME = 3.0D2'],
      [0x80, 0, 0, 0, 0x7f, 0xff],
    );

  it('is read, with a warning', () => {
    const { header, readImage } = lastImage(frame('32768'));
    expect([...readImage().data]).toEqual([0, 32768, 65535]);
    expect(header.number('EXPTIME')).toBe(300);
    expect(header.warnings.join()).toMatch(/BSCALE is a number in quotes.*BZERO is a number in quotes/);
  });

  it('is not passed over if it is malformed or contradicted', () => {
    const withCards = (...cards: string[]) => lastImage(rawHdu([...primaryCards(8, [1]), ...cards], [0]));
    expect(fitsErrorOf(() => withCards('BZERO     32768')).message).toMatch(/BZERO has no equals sign/);
    expect(withCards('BZERO   = 1', 'BZERO   = 2').header.warnings.join()).toMatch(/BZERO is repeated/);
  });

  it('is refused by name if it is no number', () => {
    const error = fitsErrorOf(() => readFits(frame('n/a')));
    expect([error.code, error.message]).toEqual(['bad-card', "The card BZERO is 'n/a', but must be a number."]);
  });
});

describe('bad files', () => {
  const file = rawHdu(primaryCards(16, [72, 40]), new Uint8Array(5760).fill(1));
  const codeOf = (...args: Parameters<typeof readFits>) => fitsErrorOf(() => readFits(...args)).code;

  it('gives the expected and actual length of a frame that is cut short (F12)', () => {
    for (const bytes of [file.subarray(0, 5000), gzipSync(file.subarray(0, 5000))]) {
      expect(fitsErrorOf(() => readFits(bytes))).toMatchObject({
        code: 'truncated',
        message: expect.stringMatching(/8640 bytes.*5000/),
      });
    }
    expect(codeOf(file.subarray(0, 200))).toBe('truncated');
    expect(codeOf(gzipSync(file).subarray(0, 60))).toBe('truncated');
    expect(codeOf(Buffer.concat([file, Buffer.from('XTEN')]))).toBe('truncated');
  });

  it('tells FITS by content', () => {
    for (const bytes of [Buffer.of(), Buffer.from('night log'), gzipSync('night log')])
      expect(codeOf(bytes)).toBe('not-fits');
    expect([file, gzipSync(file), Buffer.from('SIMPLE log')].map(looksLikeFits)).toEqual([true, true, false]);
  });

  it('warns of missing padding and of bytes after the last HDU', () => {
    const unpadded = rawHdu(primaryCards(8, [2]), [4, 5]).subarray(0, 2882);
    expect([...lastImage(unpadded).readImage().data]).toEqual([4, 5]);
    expect(lastImage(unpadded).header.warnings.join()).toMatch(/not padded/);
    expect(lastImage(Buffer.concat([file, Buffer.alloc(9)])).header.warnings.join()).toMatch(/9 bytes after/);
  });

  it('holds each limit exactly', () => {
    const image = { width: 50, height: 2, data: new Uint8Array(100) };
    const bytes = writeFits([{ image }, { image }]);
    const cards = readFits(bytes).reduce((sum, { header }) => sum + header.cards.length, 0);
    const limits = { fileBytes: bytes.length, pixels: 200, extensions: 1, cards };
    for (const form of [bytes, gzipSync(bytes)]) {
      expect(readFits(form, { limits })).toHaveLength(2);
      for (const [name, limit] of Object.entries(limits))
        expect(codeOf(form, { limits: { [name]: limit - 1 } })).toBe('limit');
    }
  });

  it('refuses a huge image by its header alone, before the rest is decompressed', () => {
    const huge = rawHdu(primaryCards(16, [100_000, 100_000]));
    expect(codeOf(huge)).toBe('limit');
    expect(codeOf(gzipSync(huge).subarray(0, -8))).toBe('limit');
  });
});
