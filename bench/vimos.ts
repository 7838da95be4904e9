import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseSof } from '../src/formats/sof.js';
import { median, sum } from '../src/numeric/statistics.js';
import { simulateMaskNight, staticTables, writeFrames } from '../src/simulator/index.js';
import { findShared, timeCommand, timeNode } from './measure.js';
import { figure, type Row } from './table.js';

const RECIPES = { vmbias: 'bias.sof', vmmoscalib: 'calib.sof', vmmosscience: 'science.sof' };
const WORK = 'three VIMOS recipes';
const PEER = 'ESO’s VIMOS pipeline';
const RUNS = 3;
const USUAL_SLITS = 24;
const MIB = 2 ** 20;

/** Reads each input, and writes each product's size from one buffer. */
const FLOOR = `
  const { readFileSync, writeFileSync } = require('node:fs');
  const { inputs, sizes } = JSON.parse(process.argv[1]);
  for (const input of inputs) readFileSync(input);
  const buffer = Buffer.alloc(Math.max(...sizes), 1);
  sizes.forEach((size, k) => writeFileSync('floor-' + k, buffer.subarray(0, size)));`;

const productsOf = (night: string): string[] =>
  readdirSync(join(night, 'products')).map((name) => join(night, 'products', name));

/** The recipes in turn, each in a new process, into an empty folder. */
function reduceNight(night: string, cores?: string) {
  rmSync(join(night, 'products'), { recursive: true, force: true });
  const runs = Object.entries(RECIPES).map((call) =>
    timeCommand(['run', ...call, '--out', 'products'], { cwd: night, cores }),
  );
  const spectra = productsOf(night).filter((path) => path.endsWith('.spec.fits')).length;
  if (spectra === 0) throw new Error('The night gave no spectrum, so its time means nothing.');
  const parts = runs.map(({ seconds }) => seconds);
  return { seconds: sum(parts), parts, spectra, mib: (Math.max(...runs.map((run) => run.megabytes)) * 1e6) / MIB };
}

function floorSeconds(night: string): { seconds: number; written: number } {
  const listed = Object.values(RECIPES).flatMap((sof) => parseSof(readFileSync(join(night, sof))));
  const inputs = listed.map(({ path }) => path).filter((path) => !path.startsWith('products/'));
  const sizes = productsOf(night).map((path) => statSync(path).size);
  const run = () => {
    const { seconds } = timeNode(['-e', FLOOR, JSON.stringify({ inputs, sizes })], { cwd: night });
    sizes.forEach((_, k) => rmSync(join(night, `floor-${k}`)));
    return seconds;
  };
  return { seconds: median(Array.from({ length: RUNS }, run)), written: sum(sizes) };
}

/** The first two cores that this process may use, where `taskset` can hold a process to them. */
function twoCores(): string[] | undefined {
  const { stdout } = spawnSync('taskset', ['-cp', String(process.pid)], { encoding: 'utf8' });
  const [, first, joint, second] = /: (\d+)([-,])(\d+)/.exec(stdout ?? '') ?? [];
  if (first) return [first, joint === '-' ? String(Number(first) + 1) : second];
  console.error('Skipped: comparing one core with two needs taskset and two cores.');
  return undefined;
}

function coreRows(night: string, onAllCores: number): Row[] {
  const cores = twoCores();
  if (!cores) return [];
  const value = availableParallelism() === 2 ? onAllCores : reduceNight(night, cores.join(',')).seconds;
  const peerValue = reduceNight(night, cores[0]).seconds;
  return [{ work: `${WORK} on two cores`, value, unit: 's', peer: 'on one', peerValue }];
}

function runEso(tools: string, night: string): { seconds: number; mib: number } | undefined {
  const { stdout } = spawnSync('esorex', ['--recipes'], { encoding: 'utf8' });
  if (!/\bvmmoscalib\b/.test(stdout ?? '')) {
    console.error('Skipped: esorex with the VIMOS recipes (Debian: esorex, cpl-plugin-vimos) is not installed.');
    return undefined;
  }
  const start = performance.now();
  const printed = execFileSync(join(tools, 'run_eso.sh'), [night, join(night, 'eso')], { encoding: 'utf8' });
  return { seconds: (performance.now() - start) / 1000, mib: Number(/^total .* (\d+)$/m.exec(printed)?.[1]) };
}

/** The night of mos-bench: beside ESO's pipeline, beside the floor, and on one core. */
function fullNightRows(night: string): Row[] {
  const tools = findShared('tools/mos-bench');
  if (!tools) return [];
  execFileSync(join(tools, 'simulate.py'), [night, '--seed', '1'], { stdio: ['ignore', 'ignore', 'pipe'] });
  const runs = Array.from({ length: RUNS }, () => reduceNight(night)).sort((a, b) => a.seconds - b.seconds);
  const { seconds, parts, spectra } = runs[RUNS >> 1];
  const peak = Math.max(...runs.map(({ mib }) => mib));
  const floor = floorSeconds(night);
  const byCores = coreRows(night, seconds);
  const eso = runEso(tools, night);
  const ours = { work: WORK, value: seconds, unit: 's' } as const;
  const besideEso: Row[] = eso
    ? [
        { ...ours, peer: PEER, peerValue: eso.seconds, note: `${parts.map(figure).join(' + ')} s, ${spectra} spectra` },
        { work: `${WORK}, peak memory`, value: peak, unit: 'MiB', peer: PEER, peerValue: eso.mib },
      ]
    : [];
  const note = `${figure(floor.written / 1e6)} MB written`;
  return [...besideEso, { ...ours, peer: 'reading and writing alone', peerValue: floor.seconds, note }, ...byCores];
}

/** A night of the project's own simulator, whose detector grows with the mask, in the files that mos-bench's has. */
function writeMaskNight(night: string, slits: number): string {
  const { frames, truth } = simulateMaskNight({ instrument: 'vimos', slits });
  const { lines, configuration, skyLines } = staticTables(truth);
  const raw = (kind: string, tag: string) =>
    frames.filter((frame) => frame.kind === kind).map(({ name }) => ({ name, tag }));
  const made = (...tags: string[]) => tags.map((tag) => ({ name: `products/${tag.toLowerCase()}.fits`, tag }));
  const geometry = made('MOS_MASTER_SCREEN_FLAT', 'MOS_DISP_COEFF', 'MOS_CURV_COEFF', 'MOS_SLIT_LOCATION');
  const common = [...made('MASTER_BIAS'), configuration];
  const sofs = Object.entries({
    [RECIPES.vmbias]: raw('bias', 'BIAS'),
    [RECIPES.vmmoscalib]: [...raw('flat', 'MOS_SCREEN_FLAT'), ...raw('arc', 'MOS_ARC_SPECTRUM'), ...common, lines],
    [RECIPES.vmmosscience]: [...raw('science', 'MOS_SCIENCE'), ...common, ...geometry, skyLines],
  }).map(([name, files]) => ({ name, bytes: Buffer.from(files.map((file) => `${file.name} ${file.tag}\n`).join('')) }));
  writeFrames(night, [...frames, lines, configuration, skyLines, ...sofs]);
  return night;
}

function slitRows(folder: string): Row[] {
  const [usual, many] = [USUAL_SLITS, 10 * USUAL_SLITS].map((slits) =>
    reduceNight(writeMaskNight(join(folder, String(slits)), slits)),
  );
  const note = `${many.spectra} and ${usual.spectra} spectra: ${figure(many.seconds / usual.seconds)} times the time`;
  const work = `${WORK}, ${10 * USUAL_SLITS} slits`;
  return [{ work, value: many.seconds, unit: 's', peer: `${USUAL_SLITS} slits`, peerValue: usual.seconds, note }];
}

function inNewFolder(measure: (folder: string) => Row[]): Row[] {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-bench-'));
  try {
    return measure(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const vimosRows = (): Row[] => inNewFolder(fullNightRows);
export const manySlitRows = (): Row[] => inNewFolder(slitRows);
