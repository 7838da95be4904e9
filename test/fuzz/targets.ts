import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { gunzipPortably } from '../../src/formats/compression/gzip.js';
import { describeHdu } from '../../src/formats/fits/describe-hdu.js';
import { FitsScanner } from '../../src/formats/fits/scanner.js';
import { selectCodec } from '../../src/formats/fits/tiles/codecs.js';
import * as formats from '../../src/formats/index.js';

const { FitsError, Header, readFits, tableOf, writeFits } = formats;

export interface Target {
  /** The program that makes the samples. */
  needs?: string;
  /** Valid inputs. */
  samples(): Uint8Array[];
  read(bytes: Uint8Array): unknown;
  /** The only error that `read` may throw. */
  error: new (...args: never[]) => Error;
}

/** Small, so that a mutated size is refused instead of being worked through. */
const limits = { fileBytes: 2 ** 22, pixels: 200_000, extensions: 8, cards: 500 };
const [width, height] = [24, 16];
const scene = Array.from({ length: width * height }, (_, i) => (i < 40 ? 0 : i % 97 === 0 ? 30000 : (i * i) % 41));
const imageFile = (data: formats.TypedArray) =>
  writeFits([{ header: Header.from({ NOTE: 'x'.repeat(99), DATE: '2020-01-01' }), image: { width, height, data } }]);
const integers = () => imageFile(Int16Array.from(scene));
const texts =
  (...samples: string[]) =>
  () => [...samples.map((text) => Buffer.from(text)), Buffer.from(`\ufeff${samples[0]}`, 'utf16le')];

function tables(): Uint8Array[] {
  const table = tableOf([
    { name: 'A', values: [Int32Array.of(1), Int32Array.of(2, 3)] },
    { name: 'B', width: 2, values: ['a', 'b', 'c', 'd'] },
    { name: 'C', values: Uint32Array.of(1, 2), nullValue: 2 },
  ]);
  const cards = {
    XTENSION: "'TABLE'",
    BITPIX: 8,
    NAXIS: 2,
    NAXIS1: 10,
    NAXIS2: 2,
    TFIELDS: 2,
    TFORM1: "'I4'",
    TBCOL1: 1,
    TFORM2: "'F6.2'",
    TBCOL2: 5,
  };
  const header = Object.entries(cards).map(([key, value]) => `${key.padEnd(8)}= ${value}`.padEnd(80));
  const ascii = `${header.join('')}END`.padEnd(2880) + '  12  1.25  34   125'.padEnd(2880);
  return [writeFits([{}, { table }]), Buffer.concat([writeFits([{}]), Buffer.from(ascii)])];
}

function fpack(file: Uint8Array, flags: string[]): Uint8Array {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-fuzz-'));
  try {
    writeFileSync(join(folder, 'in.fits'), file);
    return execFileSync('fpack', [...flags, '-S', join(folder, 'in.fits')]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The scanner must never turn away a file that the reader takes, however it is cut into chunks. */
function readEverything(bytes: Uint8Array): void {
  const hdus = readFits(bytes, { limits });
  const plain = formats.decompress(bytes, limits);
  const scanner = new FitsScanner(limits);
  try {
    for (let at = 0; at < plain.length; at += 997) scanner.push(plain.subarray(at, at + 997));
  } catch (cause) {
    throw new Error('The scanner refuses what the reader takes.', { cause });
  }
  if (scanner.wholeness === 'partial') throw new Error('The scanner finds a readable file cut short.');
  for (const hdu of hdus) {
    if (hdu.type === 'image') hdu.readImage();
    if (hdu.type === 'table') hdu.readTable();
    describeHdu(hdu, { statistics: true });
  }
}

const fitsTarget = (samples: Target['samples'], needs?: string): Target => ({
  samples,
  needs,
  read: readEverything,
  error: FitsError,
});

/** The bytes of one tile, straight into its decompressor. */
function tileTarget(method: string, flag: string): Target {
  const header = Header.from({ ZNAME1: 'BYTEPIX', ZVAL1: 2 });
  return {
    needs: 'fpack',
    samples() {
      // With one tile, the heap after the table's one row is that tile.
      const file = Buffer.from(fpack(integers(), [flag, '-w']));
      const text = file.toString('latin1');
      const value = (key: string) => Number(new RegExp(`${key} *= *(\\d+)`).exec(text.slice(2880))?.[1]);
      const heap = Math.ceil((text.indexOf('END'.padEnd(80), 2880) + 80) / 2880) * 2880 + value('NAXIS1');
      return [file.subarray(heap, heap + value('PCOUNT'))];
    },
    read: (bytes) => selectCodec(header, { method, bitpix: 16, areFloats: false })(bytes, width * height),
    error: FitsError,
  };
}

export const TARGETS: Record<string, Target> = {
  fits: fitsTarget(() => [integers(), imageFile(Float32Array.from(scene))]),
  'fits-tables': fitsTarget(tables),
  'fits-tiled': fitsTarget(
    () => [
      ...['-r', '-g2', '-h', '-p'].map((flag) => fpack(integers(), [flag])),
      fpack(imageFile(Float32Array.from(scene)), ['-r', '-q9', '4']),
    ],
    'fpack',
  ),
  gzip: fitsTarget(() => [gzipSync(integers())]),
  'gzip-portable': {
    samples: () => [gzipSync(integers())],
    read: (bytes) => gunzipPortably(bytes, limits.fileBytes),
    error: FitsError,
  },
  bzip2: fitsTarget(() => [execFileSync('bzip2', { input: integers() })], 'bzip2'),
  'tile-rice': tileTarget('RICE_1', '-r'),
  'tile-hcompress': tileTarget('HCOMPRESS_1', '-h'),
  'tile-plio': tileTarget('PLIO_1', '-p'),
  'tile-gzip1': tileTarget('GZIP_1', '-g1'),
  'tile-gzip2': tileTarget('GZIP_2', '-g2'),
  sof: {
    samples: texts('# A night\nraw/a.fits BIAS\r\n$CAL/b.fits MASTER_BIAS CALIB\n'),
    read: formats.parseSof,
    error: formats.SofError,
  },
  'text-titled': {
    samples: texts('wave,flux\n4000.5,1e-3\n4001,2\n', '# Lines\nname\twave\n"Hg, I"\t5460.75\n'),
    read: (bytes) => formats.readNumericColumn(bytes, 'wave'),
    error: formats.DelimitedError,
  },
  'text-untitled': {
    samples: texts('# A star\n4000 1.5\n4050 1.25e0\n', '4000,1.5\n4050,2\n'),
    read: (bytes) => formats.readUntitledColumns(bytes, 2),
    error: formats.DelimitedError,
  },
};
