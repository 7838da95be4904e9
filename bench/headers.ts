// `headers` on 1,000 files beside astropy's fitsheader, each in a new process.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Header, writeFits } from '../src/formats/index.js';
import { figure, type Row } from './table.js';

const FILES = 1000;
const CARDS = 200;
const ROUNDS = 2;
const KEYWORDS = ['OBJECT', 'EXPTIME', 'ESO DPR TYPE'];
const PYTHON = process.env.SLITWORKS_TEST_PYTHON ?? '/usr/bin/python3';
const FITSHEADER = [PYTHON, '-c', 'from astropy.io.fits.scripts.fitsheader import main; main()'];
const HEADERS = [process.execPath, resolve(import.meta.dirname, '../dist/slitworks.js'), 'headers'];

function writeFrames(folder: string): string[] {
  const image = { width: 128, height: 128, data: new Int16Array(128 * 128) };
  return Array.from({ length: FILES }, (_, n) => {
    const header = Header.from({ OBJECT: `target ${n}`, EXPTIME: n + 0.5, 'ESO DPR TYPE': 'SKY' });
    for (let i = 0; i < CARDS; i++)
      header.set(i % 2 ? `ESO INS SENS${i} VAL` : `KEY${i}`, i % 3 ? n + i / 8 : `text ${n}`, 'What it means');
    writeFileSync(join(folder, `frame${n}.fits`), writeFits([{ header, image }]));
    return `frame${n}.fits`;
  });
}

/** The shell's `time` counts the CPU of either program in the same way. */
function timeOnce(command: string[], cwd: string) {
  const script = 'TIMEFORMAT="%R %U %S"; time "$@" > listing.txt';
  const options = { cwd, encoding: 'utf8', env: { ...process.env, LC_ALL: 'C' } } as const;
  const { status, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], options);
  const listed = new Set(readFileSync(join(cwd, 'listing.txt'), 'latin1').match(/target \d+/g)).size;
  if (status !== 0 || listed !== FILES) throw new Error(`${command[0]} listed ${listed} files: ${stderr}`);
  const [seconds, user, system] = stderr.trim().split(/\s+/).slice(-3).map(Number);
  return { seconds, cpu: user + system };
}

export function headerRows(): Row[] {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-bench-'));
  try {
    const files = writeFrames(folder);
    const best = (command: string[]) => {
      const runs = Array.from({ length: ROUNDS }, () => timeOnce([...command, ...files], folder));
      return { seconds: Math.min(...runs.map((run) => run.seconds)), cpu: Math.min(...runs.map((run) => run.cpu)) };
    };
    const jobs: [work: string, ours: string[], theirs: string[]][] = [
      ['every card', ['--summary', '--full'], []],
      ['3 keywords', ['--keywords', KEYWORDS.join()], ['--fitsort', ...KEYWORDS.flatMap((key) => ['-k', key])]],
    ];
    return jobs.map(([work, ourFlags, theirFlags]) => {
      const [ours, theirs] = [best([...HEADERS, ...ourFlags]), best([...FITSHEADER, ...theirFlags])];
      return {
        work: `headers of ${FILES} files, ${work}`,
        value: ours.seconds,
        unit: 's',
        peer: 'fitsheader',
        peerValue: theirs.seconds,
        note: `CPU ${figure(ours.cpu)} s beside ${figure(theirs.cpu)} s`,
      };
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
