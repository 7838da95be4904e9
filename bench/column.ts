import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { timeCommand } from './measure.js';
import { figure, type Row } from './table.js';

const RUNS = 5;
const ROWS = 1_000_000;
const OURS = [process.execPath, resolve(import.meta.dirname, '../dist/slitworks.js'), 'column', 'Mag', 'Name', 'RA'];
const awk = (name: string) => [name, '-F', '\t', '-v', 'OFS=\t', '{ print $5, $2, $3 }'];

function catalogRows(): string {
  const row = (i: number) => [
    i,
    `star${i}`,
    ((i * 0.618034) % 360).toFixed(6),
    (((i * 0.414214) % 180) - 90).toFixed(6),
    (8 + (i % 997) / 100).toFixed(2),
    'OBAFGKM'[i % 7],
  ];
  return Array.from({ length: ROWS }, (_, i) => `${row(i).join('\t')}\n`).join('');
}

/** Wall and CPU seconds of a filter from one file to another, start-up included. */
function timeFilter(command: string[], input: string, output: string): { wall: number; cpu: number } {
  const script = 'TIMEFORMAT="%R %U %S"; time "${@:3}" < "$1" > "$2"';
  const env = { ...process.env, LC_ALL: 'C' };
  const { status, stderr } = spawnSync('bash', ['-c', script, 'bash', input, output, ...command], {
    encoding: 'utf8',
    env,
  });
  if (status !== 0) throw new Error(stderr);
  const [wall, user, system] = stderr.trim().split(' ').map(Number);
  return { wall, cpu: user + system };
}

function speedRows(input: string): Row[] {
  const peers = ['mawk', 'gawk', 'awk'].filter((name) => spawnSync(name, ['BEGIN {}']).status === 0).slice(0, 2);
  const commands = [OURS, ...peers.map(awk)];
  const rounds = Array.from({ length: RUNS }, () =>
    commands.map((command, k) => timeFilter(command, input, `${input}.${k}`)),
  );
  const best = (k: number, clock: 'wall' | 'cpu') => Math.min(...rounds.map((round) => round[k][clock]));
  return peers.map((peer, i) => {
    if (!readFileSync(`${input}.0`).equals(readFileSync(`${input}.${i + 1}`)))
      throw new Error(`${peer} prints another table.`);
    const note = `CPU: ${figure(best(0, 'cpu'))} s beside ${figure(best(i + 1, 'cpu'))} s`;
    return {
      work: 'column, 3 of 6 columns of 1e6 rows',
      value: best(0, 'wall'),
      unit: 's',
      peer,
      peerValue: best(i + 1, 'wall'),
      note,
    };
  });
}

function withCatalog(millions: number, measure: (path: string) => Row[]): Row[] {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-bench-'));
  try {
    const [path, rows] = [join(folder, 'stars.tab'), catalogRows()];
    writeFileSync(path, 'Id\tName\tRA\tDec\tMag\tType\n--\t----\t--\t---\t---\t----\n');
    for (let i = 0; i < millions; i++) appendFileSync(path, rows);
    return measure(path);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const columnRows = (): Row[] => withCatalog(1, speedRows);

/** Peak memory on ten million rows beside that on one million. */
export function columnMemoryRows(): Row[] {
  const peak = (command: string, path: string) => timeCommand([command, '-i', path, 'Mag']).megabytes;
  return withCatalog(1, (small) =>
    withCatalog(10, (large) =>
      ['column', 'justify'].map((command) => ({
        work: `${command}, peak memory on 1e7 rows`,
        value: peak(command, large),
        unit: 'MB',
        peer: 'itself on 1e6 rows',
        peerValue: peak(command, small),
      })),
    ),
  );
}
