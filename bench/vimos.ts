import { execFileSync, spawnSync } from 'node:child_process';
import { entryFile } from '../src/package-files.js';
import { findShared } from './measure.js';
import type { Row } from './table.js';

interface Side {
  seconds: number;
  peak_mib: number;
}

const PEER = 'ESO’s VIMOS pipeline';

function hasEsoPipeline(): boolean {
  const { stdout } = spawnSync('esorex', ['--recipes'], { encoding: 'utf8' });
  return /\bvmmoscalib\b/.test(stdout ?? '');
}

/** The three VIMOS recipes of both pipelines, back to back on one simulated night. */
export function vimosRows(): Row[] {
  const versus = findShared('tools/mos-bench/versus.py');
  if (!versus) return [];
  if (!hasEsoPipeline()) {
    console.error('Skipped: esorex with the VIMOS recipes (Debian: esorex, cpl-plugin-vimos) is not installed.');
    return [];
  }
  const command = [process.execPath, entryFile('slitworks')].map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  const printed = execFileSync(versus, ['--command', command.join(' ')], { encoding: 'utf8' });
  const { slitworks, eso } = JSON.parse(printed) as Record<'slitworks' | 'eso', Side>;
  return [
    { work: 'three VIMOS recipes', value: slitworks.seconds, unit: 's', peer: PEER, peerValue: eso.seconds },
    {
      work: 'three VIMOS recipes, peak memory',
      value: slitworks.peak_mib,
      unit: 'MiB',
      peer: PEER,
      peerValue: eso.peak_mib,
    },
  ];
}
