import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { BIN, scratchFolder, slitworks } from '../../support/outside.js';

const TABLE = 'X\tY\n-\t-\n1.5\ta\n20\tb\n';

it('takes -h for the header, and answers a wrong call with its help', () => {
  expect(slitworks(['column', '-h'], { input: TABLE }).stdout).toBe('X\tY\n-\t-\n');
  expect(slitworks(['column', '-q'], { input: '' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('-hV'),
  });
});

it('justifies a pipe', () => {
  expect(slitworks(['justify', '-b', 'X'], { input: TABLE }).stdout).toBe(' 1.5\n20  \n');
});

it('replaces its input with -o, but not after an error', () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 't'), TABLE);
  expect(slitworks(['project', '-i', 't', '-o', 't', 'Y'], { cwd }).status).toBe(0);
  expect(slitworks(['column', '-o', 't'], { cwd, input: `${TABLE}1\t2\t3\n` }).status).toBe(1);
  expect(readFileSync(join(cwd, 't'), 'utf8')).toBe('Y\n-\na\nb\n');
  expect(readdirSync(cwd)).toEqual(['t']);
});

it('ends quietly when the reader of an endless table leaves', () => {
  const line = `(printf 'X\\n-\\n'; yes 1) | "$0" "$1" column -n -b | head -2; exit \${PIPESTATUS[1]}`;
  const run = spawnSync('bash', ['-c', line, process.execPath, BIN], { encoding: 'utf8' });
  expect(run).toMatchObject({ status: 0, stdout: '1\t1\n2\t1\n', stderr: expect.not.stringContaining('slitworks') });
});
