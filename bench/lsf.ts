import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { simulateIfuArc } from '../src/simulator/ifu-arc.js';
import { lsfErrors, readLsfProduct, writeIfuArc } from '../test/support/lsf.js';
import { timeCommand } from './measure.js';
import { figure, type Row } from './table.js';

/** A MUSE-sized arc, from the start of a new process to its end, with the errors of what it gave. */
export function lsfRows(): Row[] {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-bench-'));
  try {
    const arc = simulateIfuArc({ slices: 24, width: 4096, height: 4096, cosmicRays: 2000 });
    const { seconds, cpuSeconds } = timeCommand(['run', 'lsf', writeIfuArc(folder, arc), '--out', folder]);
    const errors = Object.entries(lsfErrors(readLsfProduct(folder), arc)).map(
      ([name, { width, shape }]) => `${name}: width ${figure(100 * width)}%, shape ${figure(100 * shape)}%`,
    );
    const note = [`${figure(cpuSeconds)} s of CPU`, ...errors].join('; ');
    return [{ work: 'lsf, 24 slices on 4096 x 4096', value: seconds, unit: 's', peer: 'the aim', peerValue: 10, note }];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
