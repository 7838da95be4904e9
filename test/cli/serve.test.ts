import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { readFits } from '../../src/formats/index.js';
import { eventually } from '../service/harness.js';
import { BIN, scratchFolder, slitworks } from '../support/outside.js';

it('serve --demo prints where its spectra are, keeps serving, and stops on Ctrl-C', async () => {
  const args = [BIN, 'serve', '--demo', '--port', '0'];
  const server = spawn(process.execPath, args, { cwd: scratchFolder(), stdio: ['ignore', 'pipe', 'ignore'] });
  onTestFinished(() => void server.kill('SIGKILL'));
  let output = '';
  server.stdout.on('data', (chunk) => (output += chunk));
  await eventually(() => expect(output).toContain('/archive'));

  const spectra = output.match(/(?<=^ {2}).*\.spec\.fits/gm)!;
  expect(spectra.map((path) => readFits(readFileSync(path))[1].type)).toEqual(Array(6).fill('table'));
  const [url] = /http:\/\/127\.0\.0\.1:\d+\/v1\/reductions\/\w+/.exec(output)!;
  expect(await (await fetch(url)).json()).toMatchObject({ status: 'succeeded', refused: [] });
  const { slits } = (await (await fetch(`${url}/report`)).json()) as { slits: unknown[] };
  expect(slits).toMatchObject([1, 2, 3, 4, 5, 6].map((slit) => ({ slit, spectra: 1, verdict: 'good' })));
  server.kill('SIGINT');
  expect(await once(server, 'exit')).toEqual([0, null]);
});

it('serve names a wrong option', () => {
  const { status, stderr } = slitworks(['serve', '--port', 'http']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/--port.*65535.*"http"/)]);
});
