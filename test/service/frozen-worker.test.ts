import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { Program } from '../../bench/service/program.js';
import { scratchFolder } from '../support/outside.js';
import { startPostgres, startRedis } from '../support/servers.js';
import { Closers } from '../../src/service/closers.js';
import { eventually, httpTo, isAlive, runsIn } from './harness.js';
import { hasServers } from './has-servers.js';

const closers = new Closers();
afterAll(() => closers.close());

const parentOf = (pid: number) => Number(/PPid:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);

it.runIf(process.platform === 'linux' && hasServers())(
  'F13: gives the job of a stopped worker to another, and takes nothing from the first when it wakes',
  { timeout: 240_000 },
  async () => {
    const env = { PATH: process.env.PATH, SLITWORKS_LEASE_SECONDS: '2' };
    for (const start of [startPostgres, startRedis]) {
      const server = await start();
      closers.add(server.close);
      Object.assign(env, server.env);
    }
    const args = ['--import', 'tsx', join(import.meta.dirname, 'killable-server.ts'), scratchFolder(), 'shared'];
    const programs = [new Program(args, env), new Program(args, env)];
    for (const program of programs) closers.add(() => program.stop());
    await Promise.all(programs.map((program) => program.start()));

    let [{ url }] = programs;
    const { call, frame, probe, ended } = httpTo(() => url);
    const [diary, gate] = ['diary', 'gate'].map((name) => join(scratchFolder(), name));
    const { id } = await probe((await frame('raw.fits')).id, { diary, gate });
    await eventually(() => expect(runsIn(diary)).toHaveLength(1));
    await eventually(async () => expect((await call(`/v1/jobs/${id}`)).body.message).toBe('halfway'));
    const [first] = runsIn(diary);
    const [frozen, awake] = parentOf(first) === programs[0].pid ? programs : programs.toReversed();
    url = awake.url;
    process.kill(frozen.pid, 'SIGSTOP');
    await eventually(() => expect(runsIn(diary)).toHaveLength(2));

    // Both runs now finish, and the first one's result is waiting when its worker wakes.
    writeFileSync(gate, '');
    const job = await ended('jobs', id);
    expect(job).toMatchObject({ status: 'succeeded', attempt: 2, products: [{ tag: 'COPY' }] });
    process.kill(frozen.pid, 'SIGCONT');
    expect(await frozen.stop('SIGTERM')).toBe(0);
    expect(isAlive(first)).toBe(false);
    expect(await ended('jobs', id)).toEqual(job);
    expect((await call(`/v1/jobs/${id}/events`)).body.match(/"(succeeded|failed)"/g)).toHaveLength(1);
  },
);
