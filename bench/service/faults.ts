import { setTimeout as sleep } from 'node:timers/promises';
import type { TestServer } from '../../test/support/servers.js';
import type { Installation } from './installation.js';
import type { Program } from './program.js';

/** Breaks something and mends it. `chance` is a seeded number from 0 to 1 that picks the victim or the duration. */
export type Fault = (chance: number) => Promise<unknown>;

const READINESS_MS = 60_000;

/** Waits for /readyz to blame `part`, or without one to be content. */
export async function expectReadiness({ url }: Program, part?: string): Promise<void> {
  let text = '';
  for (const end = performance.now() + READINESS_MS; performance.now() < end; await sleep(100)) {
    const answer = await fetch(`${url}/readyz`).catch(() => undefined);
    text = (await answer?.text()) ?? 'nothing';
    if (part ? answer?.status === 503 && text.includes(part) : answer?.ok) return;
  }
  throw new Error(`/readyz should ${part ? `blame the ${part}` : 'be content'}, but answers ${text}`);
}

export function faultsOf({ apis, workers, servers, disk }: Installation): Record<string, Fault> {
  const kill = (programs: Program[]) => async (chance: number) => {
    const victim = programs[Math.floor(chance * programs.length)];
    await victim.stop('SIGKILL');
    await victim.start();
  };
  if (!servers || !disk) return { 'kill -9 of the server': kill(apis) };

  const outage = (part: string, begin: () => unknown, end: () => unknown) => async (chance: number) => {
    await begin();
    await Promise.all([expectReadiness(apis[0], part), sleep(500 + 1000 * chance)]);
    await end();
    await expectReadiness(apis[0]);
  };
  const crash = (part: string, server: TestServer) => outage(part, () => server.stop(true), server.start);
  return {
    'kill -9 of an API': kill(apis),
    'kill -9 of a worker': kill(workers),
    'crash of PostgreSQL': crash('catalog', servers.postgres),
    'crash of Redis': crash('queue', servers.redis),
    'crash of S3': crash('storage', servers.s3),
    'Redis emptied': () => servers.redis.empty(),
    [`full disk (${disk.kind})`]: outage('disk', disk.fill, disk.free),
  };
}
