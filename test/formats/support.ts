import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { FitsError, type ImageHdu, readFits, type TableHdu } from '../../src/formats/index.js';
import { PYTHON } from '../support/outside.js';

const padded = (bytes: Buffer, fill: number) =>
  Buffer.concat([bytes, Buffer.alloc((2880 - (bytes.length % 2880)) % 2880, fill)]);

/** An HDU made of exactly these cards, without the writer's help. */
export function rawHdu(cards: string[], data: Uint8Array | number[] = []): Buffer {
  const text = [...cards, 'END'].map((card) => card.padEnd(80)).join('');
  return Buffer.concat([padded(Buffer.from(text, 'latin1'), 0x20), padded(Buffer.from(data), 0)]);
}

export function primaryCards(bitpix: number, shape: number[]): string[] {
  return [
    'SIMPLE  = T',
    `BITPIX  = ${bitpix}`,
    `NAXIS   = ${shape.length}`,
    ...shape.map((n, i) => `NAXIS${i + 1}  = ${n}`),
  ];
}

export const lastImage = (bytes: Uint8Array) => readFits(bytes).at(-1) as ImageHdu;
export const lastTable = (bytes: Uint8Array) => (readFits(bytes).at(-1) as TableHdu).readTable();

export function fitsErrorOf(action: () => unknown): FitsError {
  try {
    action();
  } catch (error) {
    if (error instanceof FitsError) return error;
    throw error;
  }
  throw new Error('Nothing was thrown.');
}

export function seededRandom(seed: number) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function run(command: string, args: string[], input?: Uint8Array): Buffer {
  const { status, stdout, stderr } = spawnSync(command, args, { input, maxBuffer: 1 << 28 });
  expect(status, `${command}: ${stderr}`).toBe(0);
  return stdout;
}

export const python = (script: string, ...args: string[]) =>
  JSON.parse(run(PYTHON, ['-c', script, ...args]).toString());

export function expectVerified(...files: string[]) {
  const report = spawnSync('fitsverify', files, { encoding: 'utf8', maxBuffer: 1 << 28 });
  expect(`${report.stdout}${report.stderr}`.match(/\*\*\* (Warning|Error).*\n.*/g) ?? []).toEqual([]);
  expect(report.stdout.match(/found 0 warning\(s\) and 0 error/g)).toHaveLength(files.length);
}

export const filesUnder = (folder: string, pattern: RegExp) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(folder, name));

export const FITS_NAME = /\.(t?fits|mt|gz|bz2|fz)$/;
