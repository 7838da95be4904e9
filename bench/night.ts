import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { decompress } from '../src/formats/index.js';
import { median } from '../src/numeric/statistics.js';
import type { Report } from '../src/planner/report.js';
import { findShared, timeCommand } from './measure.js';
import { figure, type Row } from './table.js';

const RUNS = 3;
const HELP_RUNS = 11;
const TIMES = 10;
const PYPEIT = { name: 'PypeIt 1.12 (stated, not run)', seconds: 120, megabytes: 1200 };

function inScratchFolder<T>(use: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-bench-'));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function reduceOnce(raw: string) {
  return inScratchFolder((out) => {
    const usage = timeCommand(['reduce', raw, '--out', out]);
    const report = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')) as Report;
    if (report.spectra.length === 0) throw new Error('The night gave no spectrum, so its time means nothing.');
    return { ...usage, report };
  });
}

/** The same night with each science frame ten times. Each copy differs in one pixel, or it would be set aside. */
function reduceTenfold(raw: string, { frames }: Report) {
  return inScratchFolder((folder) => {
    for (const { id, kind } of frames) {
      copyFileSync(join(raw, id), join(folder, id));
      for (let copy = 1; kind === 'science' && copy < TIMES; copy++) {
        const bytes = decompress(readFileSync(join(raw, id)));
        bytes[((bytes.length >> 1) | 3) + 4 * copy] ^= 1;
        writeFileSync(join(folder, `copy${copy}-${id}`), gzipSync(bytes, { level: 1 }));
      }
    }
    return reduceOnce(folder);
  });
}

function scienceSpectra({ frames, spectra }: Report): number {
  return spectra.filter(({ frame }) => frames.some(({ name, kind }) => name === frame && kind === 'science')).length;
}

function kastRows(raw: string): Row[] {
  const runs = Array.from({ length: RUNS }, () => reduceOnce(raw)).sort((a, b) => a.seconds - b.seconds);
  const { seconds, cpuSeconds, report } = runs[RUNS >> 1];
  const peak = Math.max(...runs.map((run) => run.megabytes));
  const note = `${report.spectra.length} spectra, ${figure(cpuSeconds)} s of CPU`;
  const tenfold = reduceTenfold(raw, report);
  const [usual, many] = [report, tenfold.report].map(scienceSpectra);
  if (usual === 0 || many !== TIMES * usual) throw new Error(`The long night gave ${many} spectra for ${usual}.`);
  return [
    { work: 'kast_blue, cold start', value: seconds, unit: 's', peer: PYPEIT.name, peerValue: PYPEIT.seconds, note },
    { work: 'kast_blue, peak memory', value: peak, unit: 'MB', peer: PYPEIT.name, peerValue: PYPEIT.megabytes },
    {
      work: 'kast_blue, ten times the science frames',
      value: tenfold.seconds,
      unit: 's',
      peer: 'the usual night',
      peerValue: seconds,
      note: `${figure(tenfold.seconds / seconds)} times the time (at most 11), ${tenfold.report.spectra.length} spectra`,
    },
  ];
}

function nodeMilliseconds(args: string[]): number {
  const start = performance.now();
  const { status } = spawnSync(process.execPath, args, { stdio: 'ignore' });
  if (status !== 0) throw new Error(`node ${args.join(' ')} ended with ${status}.`);
  return performance.now() - start;
}

function helpRow(): Row {
  const calls = [
    [resolve(import.meta.dirname, '../dist/slitworks.js'), '--help'],
    ['-e', '0'],
  ];
  const pairs = Array.from({ length: HELP_RUNS }, () => calls.map(nodeMilliseconds));
  const [value, peerValue] = calls.map((_, k) => median(pairs.map((pair) => pair[k])));
  const note = `${(value - peerValue).toFixed(0)} ms more (at most 100)`;
  return { work: 'slitworks --help', value, unit: 'ms', peer: 'node -e 0', peerValue, note };
}

/** A real night, and the help, each from the start of a new process to its end. */
export function nightRows(): Row[] {
  const raw = findShared('data/longslit/kast_blue/raw');
  return [...(raw ? kastRows(raw) : []), helpRow()];
}
