import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { packageFile } from '../../src/package-files.js';
import { readSettings } from '../../src/service/settings.js';
import { hasProgram } from '../support/outside.js';

const PASSWORDS = { POSTGRES_PASSWORD: 'p1', REDIS_PASSWORD: 'p2', S3_PASSWORD: 'p3' };

const config = (env: object) =>
  spawnSync('docker-compose', ['--env-file', '/dev/null', 'config', '--format', 'json'], {
    cwd: packageFile('.'),
    env: { PATH: process.env.PATH, ...env },
    encoding: 'utf8',
  });

it.runIf(hasProgram('docker-compose', 'version'))('the compose file is valid, and has no default password', () => {
  const { services } = JSON.parse(config(PASSWORDS).stdout);
  expect(readSettings(services.worker.environment)).toMatchObject({
    databaseUrl: expect.stringContaining(':p1@postgres'),
    redis: { url: expect.stringContaining(':p2@redis') },
    s3: { credentials: { secretAccessKey: services.s3.environment.AWS_SECRET_ACCESS_KEY } },
  });
  expect(Object.values<any>(services).flatMap(({ ports = [] }) => ports)).toMatchObject([{ host_ip: '127.0.0.1' }]);
  for (const name of Object.keys(PASSWORDS)) {
    expect(config({ ...PASSWORDS, [name]: '' })).toMatchObject({ status: 1, stderr: expect.stringContaining(name) });
  }
});
