// The short form of `npm run chaos`.
import { beforeAll, expect, it } from 'vitest';
import { runChaos } from '../../bench/service/chaos-run.js';
import { hasServers } from './has-servers.js';

const SHORT = { jobs: 42, seed: 1, seconds: 280 };
const TIMEOUT_MS = 400_000;

let calm: string[];
beforeAll(async () => {
  const { violations, hashes } = await runChaos('embedded', { ...SHORT, faults: 0 });
  expect([violations, new Set(hashes).size]).toEqual([[], SHORT.jobs]);
  calm = hashes;
}, TIMEOUT_MS);

it('keeps its promises under kill -9 when embedded', { timeout: TIMEOUT_MS }, async () => {
  const { violations, hashes, setbacks } = await runChaos('embedded', { ...SHORT, faults: 2, calm });
  expect([violations, hashes]).toEqual([[], calm]);
  expect(setbacks['no answer']).toBeGreaterThan(0);
});

it.runIf(hasServers())('keeps its promises under each kind of fault when shared', { timeout: TIMEOUT_MS }, async () => {
  const { violations, hashes, faults, setbacks } = await runChaos('shared', { ...SHORT, faults: 7, calm });
  expect([violations, hashes]).toEqual([[], calm]);
  expect(Object.keys(faults)).toHaveLength(7);
  // An outage is never answered as the server's own error.
  expect(setbacks[500]).toBeUndefined();
});
