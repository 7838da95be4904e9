import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { copyableCards, Header, type ImageHdu, readFits, tableOf, writeFits } from '../../../src/formats/index.js';
import { hasProgram, hasPython, hasShared, scratchFolder, sharedPath } from '../../support/outside.js';
import { expectVerified, filesUnder, FITS_NAME, lastTable, python } from '../support.js';

const hasVerifier = hasProgram('fitsverify', '-h');
const folder = scratchFolder();
const save = (name: string, bytes: Uint8Array) => (writeFileSync(join(folder, name), bytes), join(folder, name));
const readBack = (header: Header) => readFits(writeFits([{ header }]))[0].header;

const arrays = [
  Uint8Array.of(0, 255),
  Int8Array.of(-128, 127),
  Int16Array.of(-32768, 7),
  Uint16Array.of(0, 65535),
  Int32Array.of(-(2 ** 31), 7),
  Uint32Array.of(1, 2 ** 32 - 1),
  BigInt64Array.of(-5n, 2n ** 40n),
  BigUint64Array.of(3n, 2n ** 40n),
  Float32Array.of(-0.5, 3),
  Float64Array.of(0.1, 1e300),
];
const numbers = arrays.map((values) => [...values].map(Number));
const table = tableOf([
  ...arrays.map((values, i) => ({ name: `N${i}`, values })),
  {
    name: 'FLUX',
    unit: 'adu',
    format: 'F8.3',
    description: 'Counts',
    width: 4,
    dimensions: [2, 2],
    values: Float32Array.of(1, 2, 3, NaN, 5, 6, 7, 8),
  },
  { name: 'ID', values: Uint16Array.of(9, 65535), nullValue: 65535 },
  { name: 'NAMES', width: 2, values: ['a', "it's", '', ' b'] },
  { name: 'GOOD', values: [true, false], nullMask: Uint8Array.of(0, 1) },
  { name: 'RAGGED', values: [Int32Array.of(1, 2, 3), Int32Array.of()] },
  { name: 'RAGGED2', values: [Float64Array.of(0.5), Float64Array.of(4, 5)] },
  { name: 'Z', width: 2, complex: true, values: Float32Array.of(1, 2, 3, 4) },
]);
const longName = `${"night's/".repeat(30)}frame.fits`;
const awkward = Header.from([
  ['PROV1', longName, 'a comment '.repeat(12)],
  ['ESO PRO REC1 RAW1 NAME', longName],
  ['OBSERVER', 'Ångström 星\n😀'],
  ['OBJECT', longName],
  [`QC ${'LONG '.repeat(20)}A`, 1 / 3],
  [`QC ${'LONG '.repeat(20)}B`, longName],
  ['QC é=x', true],
  ['SNR', NaN],
  ['TINY', 1e-30],
  ['EMPTY', ''],
  ['NAXIS', 9],
  ['DATE-OBS', '2022-02-30'],
]).addHistory(`${longName} é`);
const file = writeFits([
  { header: awkward },
  ...arrays.map((data, i) => ({ name: `I${i}`, image: { width: 2, height: 1, data } })),
  { name: 'EMPTY', table: tableOf([{ name: 'X', values: new Float32Array(0) }]) },
  { name: 'TABLE', table },
]);

describe('writeFits', () => {
  it('writes what it reads back', () => {
    const hdus = readFits(file);
    expect(hdus.slice(1, 11).map((hdu) => [...(hdu as ImageHdu).readValues()])).toEqual(numbers);
    expect(lastTable(file)).toEqual(table);
    expect(hdus[0].header.toJSON()).toMatchObject({
      PROV1: longName,
      OBSERVER: 'Angstrom \\u661f \\ud83d\\ude00',
      NAXIS: 0,
    });
    expect(hdus[0].header.has('SNR')).toBe(false);
  });

  it('writes checksums that notice one changed bit', () => {
    expect(readFits(file).every((hdu) => hdu.verifyChecksum())).toBe(true);
    expect(readFits(file.with(-1, 1)).at(-1)!.verifyChecksum()).toBe(false);
  });

  it('keeps any ASCII text and any finite number', () => {
    const text = fc.string({ unit: fc.constantFrom(..."ab &'/="), maxLength: 200, size: 'max' });
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const property = fc.property(fc.constantFrom('KEY', 'ESO DET OUT1 NAME'), fc.oneof(text, number), (key, value) => {
      expect(readBack(Header.from([[key, value, 'note']])).get(key)).toBe(
        typeof value === 'string' ? value.trimEnd() : value,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('refuses data that do not fill their shape', () => {
    expect(() => writeFits([{ image: { width: 2, height: 2, data: new Float32Array(3) } }])).toThrow(/2 x 2/);
    expect(() => writeFits([{ table: { ...table, rows: 3 } }])).toThrow(/N0/);
  });

  it.skipIf(!hasVerifier)('passes fitsverify without a warning', () => expectVerified(save('all.fits', file)));

  it.skipIf(!hasVerifier || !hasShared('data'))(
    'passes fitsverify with the cards of any real header',
    () => {
      const texts = filesUnder(sharedPath('data'), /\.hdr$/).map((path) => Header.parse(readFileSync(path, 'latin1')));
      const frames = filesUnder(sharedPath('data'), FITS_NAME).filter(
        (path) => !/\.(csv|tsv|txt|json|dat)\.gz$/.test(path),
      );
      const headers = [...texts, ...frames.flatMap((path) => readFits(readFileSync(path)).map(({ header }) => header))];
      const image = { width: 1, height: 1, data: Float32Array.of(1) };
      expect(headers.length).toBeGreaterThan(100);
      expectVerified(
        ...headers
          .map(copyableCards)
          .map((header, i) =>
            save(`${i}.fits`, writeFits([{ header }, { header, name: 'I', image }, { header, name: 'T', table }])),
          ),
      );
    },
    120_000,
  );

  it.skipIf(!hasPython('astropy'))(
    'is read alike by astropy',
    () => {
      const script = `
import sys, json
from astropy.io import fits
f = fits.open(sys.argv[1], checksum=True)
t = f['TABLE'].data
print(json.dumps([[h.data[0].tolist() for h in f[1:11]], [t[f'N{i}'].tolist() for i in range(10)],
  [c.tolist() for c in t['RAGGED2']], f[0].header['PROV1'], f[0].header['ESO PRO REC1 RAW1 NAME']]))`;
      expect(python(script, save('astropy.fits', file))).toEqual([
        numbers,
        numbers,
        [[0.5], [4, 5]],
        longName,
        longName,
      ]);
    },
    60_000,
  );

  it('writes float32 images that fitsjs opens', async () => {
    const data = Float32Array.of(1.5, -2, NaN, 1e-20, 5, 6);
    const bytes = writeFits([{ header: Header.from({ OBJECT: 'M 31' }), image: { width: 3, height: 2, data } }]);
    // fitsjs loads by URL, and decodes in a Web Worker with _getFrame.
    class XMLHttpRequest {
      status = 200;
      response = bytes.buffer;
      onload = () => {};
      open() {}
      send = () => queueMicrotask(() => this.onload());
    }
    const browser: any = { File, Blob, XMLHttpRequest, ArrayBuffer, Uint8Array, Float32Array };
    runInNewContext(readFileSync(createRequire(import.meta.url).resolve('fitsjs'), 'utf8'), browser);
    const { hdus } = await new Promise<any>((resolve) => new browser.astro.FITS('product.fits', resolve));
    const [{ header, data: image }] = hdus;
    expect([header.get('OBJECT'), image.width, image.height]).toEqual(['M 31', 3, 2]);
    expect([...image._getFrame(image.buffer, image.bitpix, image.bzero, image.bscale)]).toEqual([...data]);
  });
});
