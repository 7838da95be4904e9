import { execFileSync } from 'node:child_process';
import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { streamZip } from '../../src/service/storage/zip.js';
import { hasPython, PYTHON, scratchFolder } from '../support/outside.js';

const MIB = 2 ** 20;
const ZEROS = Buffer.alloc(MIB);
const folder = scratchFolder();

function zipOfZeros(mebibytes: number) {
  const made = { bytes: 0 };
  function* zeros() {
    for (let i = 0; i < mebibytes; i++, made.bytes += MIB) yield ZEROS;
  }
  const entries = [
    { name: 'zeros', size: mebibytes * MIB, open: async () => Readable.from(zeros(), { objectMode: false }) },
    { name: 'last', size: 3, open: async () => Readable.from([Buffer.from('end')]) },
  ];
  return { made, zip: streamZip(entries, new Date(2024, 0)) };
}

it('reads no further ahead than its reader', async () => {
  const { made, zip } = zipOfZeros(4100);
  let read = 0;
  for await (const chunk of zip) {
    await sleep(10);
    expect(made.bytes - (read += chunk.length)).toBeLessThan(16 * MIB);
    if (read > 40 * MIB) break;
  }
});

// The checksum of 4 GiB takes too long for every run.
it.runIf(process.env.SLITWORKS_LONG_TESTS && hasPython('zipfile'))(
  "passes 4 GiB in a form that Python's zipfile reads",
  async () => {
    const path = join(folder, 'sparse.zip');
    const file = openSync(path, 'w');
    let at = 0;
    for await (const chunk of zipOfZeros(4100).zip) {
      if (!chunk.equals(ZEROS)) writeSync(file, chunk, 0, chunk.length, at);
      at += chunk.length;
    }
    closeSync(file);
    const script =
      "import sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); print(z.getinfo('zeros').file_size, z.read('last'))";
    expect(execFileSync(PYTHON, ['-c', script, path]).toString().trim()).toBe(`${4100 * MIB} b'end'`);
  },
  600_000,
);
