import { gzipSync } from 'node:zlib';
import { afterEach, expect, it, vi } from 'vitest';
import { applyLimits } from '../../src/cli/limit-option.js';
import { readFits } from '../../src/formats/index.js';
import { hasProgram } from '../support/outside.js';
import { lastImage, primaryCards, rawHdu, run } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const small = rawHdu(primaryCards(8, [10, 10]), Buffer.alloc(100));
const TAIL = Buffer.alloc(20 * 2 ** 20);

it('takes limits from --limit, and refuses wrong ones', () => {
  vi.stubEnv('SLITWORKS_MAX_PIXELS', '');
  applyLimits({ limit: ['pixels=100'] });
  expect(readFits(small)).toHaveLength(1);
  applyLimits({ limit: ['pixels=99'] });
  expect(() => readFits(small)).toThrow(/pixels than the limit of 99/);
  expect(() => applyLimits({ limit: ['pixel=1'] })).toThrow(/one of file-mib, pixels/);
  expect(() => applyLimits({ limit: ['pixels=0'] })).toThrow(/whole number from 1/);
});

it('refuses a gzip bomb long before the limit, and reads a frame that truly shrinks as much', () => {
  const bomb = Buffer.concat([gzipSync(small), ...Array(200).fill(gzipSync(TAIL)), gzipSync('x')]);
  expect(() => readFits(bomb)).toThrow(/after the last HDU/);
  expect(lastImage(gzipSync(rawHdu(primaryCards(8, [4096, 5120]), TAIL))).shape).toEqual([4096, 5120]);
});

it.runIf(hasProgram('bzip2', '--help'))('refuses a bzip2 bomb likewise', () => {
  const bomb = Buffer.concat([run('bzip2', [], small), ...Array(200).fill(run('bzip2', [], TAIL))]);
  expect(() => readFits(bomb)).toThrow(/after the last HDU/);
});
