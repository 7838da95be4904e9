import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { describeHdu } from '../../../src/formats/fits/describe-hdu.js';
import { copyableCards, FitsError, Header, readFits, tableOf, writeFits } from '../../../src/formats/index.js';
import { rawHdu, seededRandom } from '../support.js';

const VALUES = [
  '0',
  '1',
  '2',
  '-1',
  '1.5',
  '999',
  '4294967296',
  '1E300',
  '9007199254740991',
  "'x'",
  "''",
  'T',
  '',
  "'0A'",
  "'0E'",
  "'1PX'",
  "'1QM'",
  "'(0,0)'",
  "'99999999999L'",
];

const sample = Buffer.concat([
  writeFits([
    {
      header: Header.from({ NOTE: 'x'.repeat(99), DATE: '2020-01-01' }),
      image: { width: 3, height: 2, data: new Uint16Array(6) },
    },
    {
      table: tableOf([
        { name: 'A', values: [Int32Array.of(1), Int32Array.of(2, 3)] },
        { name: 'B', width: 2, values: ['a', 'b', 'c', 'd'] },
        { name: 'C', values: Uint32Array.of(1, 2), nullValue: 2 },
      ]),
    },
  ]),
  rawHdu(
    [
      "XTENSION= 'TABLE'",
      'BITPIX  = 8',
      'NAXIS   = 2',
      'NAXIS1  = 4',
      'NAXIS2  = 2',
      'TFIELDS = 1',
      "TFORM1  = 'I4'",
      'TBCOL1  = 1',
    ],
    Buffer.from('  12  34'),
  ),
]);
const cardStarts = [...sample.toString('latin1').matchAll(/.{80}/gs)]
  .filter(([card]) => card[8] === '=')
  .map(({ index }) => index);

function readEverything(bytes: Uint8Array) {
  for (const hdu of readFits(bytes)) {
    if (hdu.type === 'image') hdu.readImage();
    if (hdu.type === 'table') hdu.readTable();
    describeHdu(hdu, { statistics: true });
    writeFits([{ header: copyableCards(hdu.header) }]);
  }
}

it('throws nothing but FitsError, whatever is damaged', () => {
  const random = seededRandom(3);
  const below = (count: number) => Math.floor(random() * count);
  const codes = new Set<string>();
  readEverything(sample);
  for (let trial = 0; trial < 4000; trial++) {
    const bytes = trial % 10 === 0 ? gzipSync(sample) : Buffer.from(sample);
    for (let change = below(3); change >= 0; change--) {
      if (trial % 5 === 0) bytes[below(bytes.length)] = below(256);
      else bytes.write(VALUES[below(VALUES.length)].padEnd(70), cardStarts[below(cardStarts.length)] + 10);
    }
    try {
      readEverything(trial % 7 === 0 ? bytes.subarray(0, below(bytes.length)) : bytes);
    } catch (error) {
      if (!(error instanceof FitsError)) throw error;
      codes.add(error.code);
    }
  }
  expect([...codes]).toEqual(expect.arrayContaining(['bad-card', 'corrupt', 'limit', 'not-fits', 'truncated']));
}, 60_000);
