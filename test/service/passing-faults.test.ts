import { createServer, type AddressInfo } from 'node:net';
import pg from 'pg';
import { expect, it } from 'vitest';
import { openCatalog } from '../../src/service/catalog/catalog.js';
import { Rejection } from '../../src/service/errors.js';
import { resolvePolicy } from '../../src/service/job-policy.js';
import { backOffMs, passingFault } from '../../src/service/passing-faults.js';

const error = (fields: object) => Object.assign(new Error('x'), fields);

it('tells faults that may pass from those that will not', () => {
  expect(passingFault(error({ cause: error({ code: 'ENOSPC' }) }))).toBe('disk-full');
  for (const fields of [{ code: '57P01' }, { code: 'ECONNRESET' }, { $metadata: { httpStatusCode: 503 } }]) {
    expect(passingFault(error(fields))).toBe('unavailable');
  }
  const lasting = [{ code: 'ENOENT' }, { code: '23505' }, { code: 'P2002' }, { $metadata: { httpStatusCode: 403 } }];
  for (const fault of [...lasting.map(error), new Rejection('invalid', 'no', 'No.'), 'text', null]) {
    expect(passingFault(fault)).toBeUndefined();
  }
});

it('knows what Prisma throws when the database hangs up or is away', async () => {
  const rude = createServer((socket) => socket.resume().end());
  await new Promise<void>((resolve) => rude.listen(0, '127.0.0.1', resolve));
  const pool = new pg.Pool({ host: '127.0.0.1', port: (rude.address() as AddressInfo).port, user: 'nobody' });
  const catalog = openCatalog(pool);
  const faults = async () => [
    await catalog.job.count().catch(passingFault),
    await catalog.$transaction((tx) => tx.job.count()).catch(passingFault),
  ];
  expect(await faults()).toEqual(['unavailable', 'unavailable']);
  await new Promise((resolve) => rude.close(resolve));
  expect(await faults()).toEqual(['unavailable', 'unavailable']);
  await pool.end();
});

it('backs off further each time, up to 30 s', () => {
  for (let retries = 0; retries < 6; retries++) expect(backOffMs(retries + 1)).toBeGreaterThan(backOffMs(retries));
  expect(backOffMs(5000)).toBeLessThanOrEqual(30_000);
});

it('reads the policy from the environment, and refuses nonsense', () => {
  const env = { SLITWORKS_JOB_SECONDS: '7', SLITWORKS_LEASE_SECONDS: '9' };
  expect(resolvePolicy({ leaseSeconds: 2 }, env)).toMatchObject({ jobSeconds: 7, leaseSeconds: 2, drainSeconds: 5 });
  expect(() => resolvePolicy({}, { SLITWORKS_JOB_MEMORY: '4G' })).toThrow(/SLITWORKS_JOB_MEMORY.*"4G"/);
});
