// Runs the service's tests against real PostgreSQL, Redis and S3 on loopback. Arguments go to vitest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startServers } from '../test/support/servers.js';

const given = process.argv.slice(2);
const suite = ['test/api', 'test/service']
  .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)))
  .filter((path) => path.endsWith('.test.ts') && /\b(useServer|testDeployment)\(/.test(readFileSync(path, 'utf8')));
const files = given.some((word) => word.startsWith('test/')) ? [] : suite;

// Exiting stops the servers.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const servers = await startServers();
try {
  const vitest = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...files, ...given], {
    stdio: 'inherit',
    env: { ...process.env, SLITWORKS_TEST_SERVERS: JSON.stringify(servers.env) },
  });
  process.on('exit', () => vitest.kill());
  process.exitCode = ((await once(vitest, 'exit'))[0] as number | null) ?? 1;
} finally {
  await servers.close();
}
