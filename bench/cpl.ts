import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { medianFilter, resampleRows, stackFrames } from '../src/kernels/index.js';
import { seeded } from '../test/kernels/samples.js';
import { bestTime } from './measure.js';
import type { Row } from './table.js';

const SIDE = 2048;
const PIXELS = SIDE * SIDE;
const KAPPA = 2.15;
const COSMIC_RAY_SHARE = 0.01;
const TOLERANCE = 1e-6;

interface Case {
  work: string;
  ours(): Float32Array;
  /** The peer's operation and numbers, and the frames that it reads. */
  theirs: (string | number)[];
  frames: Float32Array[];
  /** The two treat so many pixels at the borders differently. */
  margin?: number;
  side?: number;
}

/**
 * CPL clips by the standard deviation, and slitworks by the median deviation. Each pixel's values are evenly spaced, so
 * that at `KAPPA` both drop the cosmic rays and nothing else.
 */
function framesWithCosmicRays(depth: number, random: () => number): Float32Array[] {
  const frames = Array.from({ length: depth }, () => new Float32Array(PIXELS));
  for (let i = 0; i < PIXELS; i++) {
    const level = 1000 + 100 * random();
    for (let k = 0; k < depth; k++) {
      const place = Math.floor(random() * (k + 1));
      frames[k][i] = frames[place][i];
      frames[place][i] = level + 3 * k;
    }
    if (random() < COSMIC_RAY_SHARE) frames[Math.floor(random() * depth)][i] += 20_000;
  }
  return frames;
}

function fillFrame(width: number, valueAt: (x: number, y: number) => number): Float32Array {
  const frame = new Float32Array(width * SIDE);
  for (let y = 0; y < SIDE; y++) for (let x = 0; x < width; x++) frame[y * width + x] = valueAt(x, y);
  return frame;
}

function* cases(): Generator<Case> {
  const random = seeded(1);
  for (const depth of [5, 11]) {
    const frames = framesWithCosmicRays(depth, random);
    for (const method of ['median', 'ksigma'] as const) {
      const ours = () => stackFrames(frames, { method, kappaLow: KAPPA, kappaHigh: KAPPA }).data;
      yield { work: `${method} stack of ${depth}`, ours, theirs: [method, KAPPA], frames };
    }
  }
  const data = fillFrame(SIDE, () => 1000 + 100 * random());
  for (const [width, height, side] of [
    [3, 3, SIDE],
    [5, 5, SIDE],
    [21, 1, SIDE],
    [21, 21, 1024],
  ]) {
    const image = { width: side, height: side, data: data.subarray(0, side * side) };
    yield {
      work: `median filter ${width} x ${height}${side === SIDE ? '' : `, ${side} x ${side} pixels`}`,
      ours: () => medianFilter(image, width >> 1, height >> 1),
      theirs: ['filter', width, height],
      frames: [image.data],
      margin: width >> 1,
      side,
    };
  }
  const resampled = (edgeAt: (x: number, y: number) => number) => {
    const edges = fillFrame(SIDE + 1, edgeAt);
    return () => resampleRows({ width: SIDE, height: SIDE, data }, edges, SIDE).data;
  };
  // Whole steps of the table in which CPL looks up its weights.
  const tilt = (y: number) => y / 1024;
  yield {
    work: 'resampling, tilted rows (cpl_image_warp)',
    ours: resampled((x, y) => x - 0.5 + tilt(y)),
    theirs: ['warp'],
    frames: [data, fillFrame(SIDE, (_, y) => -tilt(y))],
    margin: 4,
  };
  const stretched = (x: number, y: number) => tilt(y) + 0.9 * x + (0.09 * x * x) / SIDE;
  yield {
    work: 'resampling, uneven bins (cpl_bivector_interpolate_linear)',
    ours: resampled(stretched),
    theirs: ['rebin'],
    frames: [data, fillFrame(SIDE, stretched)],
    margin: 1,
  };
}

function checkAgreement({ work, margin = 0, side = SIDE }: Case, ours: Float32Array, theirs: Float32Array): void {
  for (let y = margin; y < side - margin; y++) {
    for (let i = y * side + margin; i < (y + 1) * side - margin; i++) {
      if (Math.abs(ours[i] - theirs[i]) <= TOLERANCE * Math.abs(theirs[i])) continue;
      throw new Error(`${work} gives ${ours[i]} at (${i % side}, ${y}), and CPL ${theirs[i]}.`);
    }
  }
}

function measure(peer: string, each: Case): Row {
  const { work, ours, theirs, frames, side = SIDE } = each;
  const output = execFileSync(peer, [side, frames.length, ...theirs].map(String), {
    input: Buffer.concat(frames.map(({ buffer, byteLength }) => new Uint8Array(buffer, 0, byteLength))),
    env: { ...process.env, OMP_NUM_THREADS: '1' },
    maxBuffer: 8 * PIXELS,
  });
  const answer = new Float32Array(Uint8Array.from(output).buffer);
  checkAgreement(each, ours(), answer);
  const note = 'one thread each, the same values';
  return { work, value: bestTime(ours), unit: 'ms', peer: 'CPL', peerValue: answer[side * side], note };
}

/** Stacks, median filters and resampling beside the C library under ESO's pipelines. */
export function cplRows(): Row[] {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-bench-'));
  try {
    const peer = join(folder, 'cpl-peer');
    const source = join(import.meta.dirname, 'cpl-peer.c');
    const compiled = spawnSync('cc', ['-O2', source, '-o', peer, '-lcplcore', '-lm'], { encoding: 'utf8' });
    if (compiled.status === 0) return Array.from(cases(), (each) => measure(peer, each));
    console.error(`Skipping what needs a C compiler and libcpl-dev: ${compiled.error?.message ?? compiled.stderr}`);
    return [];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
