import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { bzip2Feed } from '../../src/service/bzip2-feed.js';
import { UploadScreen } from '../../src/service/upload-screen.js';
import { hasProgram } from '../support/outside.js';
import { fitsFile } from './harness.js';

const noise = (length: number) => createHash('shake256', { outputLength: length }).digest();
const bzip2 = (input: Uint8Array) => execFileSync('bzip2', ['-1'], { input, maxBuffer: 1 << 26 });
const inPieces = (bytes: Buffer, size: number) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));

describe.runIf(hasProgram('bzip2', '--help'))('a bzip2 upload', () => {
  it.each([3, 4099, 1 << 20])('is expanded whole from pieces of %i bytes', async (size) => {
    const parts = size < 10 ? [noise(300), noise(200)] : [noise(350_000), Buffer.alloc(300_000), noise(10)];
    const blocks: Uint8Array[] = [];
    const feed = bzip2Feed({ push: (block) => void blocks.push(block) });
    for (const piece of inPieces(Buffer.concat(parts.map(bzip2)), size)) await feed.push(piece);
    expect(Buffer.concat(blocks).equals(Buffer.concat(parts))).toBe(true);
  });

  it('is refused at the block whose header is past a limit', async () => {
    const first = fitsFile({ NAXIS1: '1440', NAXIS2: '500' }, []);
    const cards = { XTENSION: "'IMAGE'", BITPIX: 16, NAXIS: 2, NAXIS1: 20_000, NAXIS2: 20_000, PCOUNT: 0, GCOUNT: 1 };
    const lines = Object.entries(cards).map(([key, value]) => `${key.padEnd(8)}= ${value}`.padEnd(80));
    const huge = Buffer.from(`${lines.join('')}END`.padEnd(2880));
    const file = bzip2(Buffer.concat([first, noise(1_440_000), huge, noise(1_000_000)]));
    const screen = new UploadScreen('a.fits.bz2', { uploadBytes: 2 ** 31 } as never);
    const send = async () => {
      for (const piece of inPieces(file, 16_384)) await screen.push(piece);
    };
    await expect(send()).rejects.toThrow(/limit/);
    expect(screen.position).toBeGreaterThan(1_440_000);
    expect(screen.position).toBeLessThan(1_600_000);
  });
});
