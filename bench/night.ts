import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findShared, timeCommand } from './measure.js';
import { figure, type Row } from './table.js';

const RUNS = 3;
const PYPEIT = { name: 'PypeIt 1.12 (stated, not run)', seconds: 120, megabytes: 1200 };

function reduceOnce(raw: string) {
  const out = mkdtempSync(join(tmpdir(), 'slitworks-bench-'));
  try {
    const usage = timeCommand(['reduce', raw, '--out', out]);
    const files = readdirSync(out, { recursive: true, encoding: 'utf8' });
    const spectra = files.filter((name) => name.endsWith('.spec.fits')).length;
    if (spectra === 0) throw new Error('The night gave no spectrum, so its time means nothing.');
    return { ...usage, spectra };
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

/** A real night, from the start of a new process to its end. */
export function nightRows(): Row[] {
  const raw = findShared('data/longslit/kast_blue/raw');
  if (!raw) return [];
  const runs = Array.from({ length: RUNS }, () => reduceOnce(raw)).sort((a, b) => a.seconds - b.seconds);
  const { seconds, cpuSeconds, spectra } = runs[RUNS >> 1];
  const peak = Math.max(...runs.map((run) => run.megabytes));
  const note = `${spectra} spectra, ${figure(cpuSeconds)} s of CPU`;
  return [
    { work: 'kast_blue, cold start', value: seconds, unit: 's', peer: PYPEIT.name, peerValue: PYPEIT.seconds, note },
    { work: 'kast_blue, peak memory', value: peak, unit: 'MB', peer: PYPEIT.name, peerValue: PYPEIT.megabytes },
  ];
}
