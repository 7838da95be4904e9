import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { timeCommand } from './measure.js';
import { biasFrame } from './service/caller.js';
import { figure, type Row } from './table.js';

const SIDE = 4096;
const [FEW, MANY] = [10, 100];
const HEADER_BYTES = 2880;

/** The peak memory of the recipe `bias` on many large frames beside that on few. It needs 10 GB of disk. */
export function deepStackRows(): Row[] {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-bench-'));
  try {
    const frame = biasFrame(0, SIDE);
    const lines = Array.from({ length: MANY }, (_, index) => {
      // Turning the pixels gives each frame its own noise for the price of a copy.
      const cut = HEADER_BYTES + 2 * 1009 * index;
      const end = HEADER_BYTES + 2 * SIDE * SIDE;
      const parts = [[0, HEADER_BYTES], [cut, end], [HEADER_BYTES, cut], [end]];
      const path = join(folder, `bias-${index}.fits`);
      writeFileSync(path, Buffer.concat(parts.map((span) => frame.subarray(...span))));
      return `${path} BIAS\n`;
    });
    const [few, many] = [FEW, MANY].map((count) => {
      const sof = join(folder, `${count}.sof`);
      writeFileSync(sof, lines.slice(0, count).join(''));
      return timeCommand(['run', 'bias', sof, '--out', join(folder, `out-${count}`)]);
    });
    return [
      {
        work: `stack of ${MANY} frames of ${SIDE} x ${SIDE}, peak memory`,
        value: many.megabytes,
        unit: 'MB',
        peer: `${FEW} frames`,
        peerValue: few.megabytes,
        note: `${(many.megabytes / few.megabytes).toFixed(2)} times the memory; ${figure(many.seconds)} s and ${figure(few.seconds)} s`,
      },
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
