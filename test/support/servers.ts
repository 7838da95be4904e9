// Real PostgreSQL, Redis and S3 (SeaweedFS) on loopback, for tests, chaos runs and benchmarks. Needs no test runner.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CreateBucketCommand, DeleteObjectCommand, ListBucketsCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { Redis } from 'ioredis';
import pg from 'pg';
import { readSettings } from '../../src/service/settings.js';
import { createS3Client } from '../../src/service/storage/s3-client.js';

process.env.AWS_EC2_METADATA_DISABLED = 'true';

export type ServerEnv = Record<string, string>;

export interface TestServer {
  /** The settings that reach it. */
  env: ServerEnv;
  /** After a stop: on the same port, with the same data. */
  start(): Promise<void>;
  /** `abruptly` is a crash. */
  stop(abruptly?: boolean): Promise<void>;
  restart(abruptly?: boolean): Promise<void>;
  /** Stops it and removes its data. */
  close(): Promise<void>;
}

const DEBIAN_POSTGRES = '/usr/lib/postgresql';
const secret = () => randomBytes(12).toString('hex');

function findProgram(name: string): string | undefined {
  const versions = fs.existsSync(DEBIAN_POSTGRES) ? fs.readdirSync(DEBIAN_POSTGRES).sort().reverse() : [];
  const folders = [...process.env.PATH!.split(delimiter), ...versions.map((v) => join(DEBIAN_POSTGRES, v, 'bin'))];
  return folders.map((folder) => join(folder, name)).find((path) => fs.existsSync(path));
}

/** Those of the servers' programs that are not on the PATH. */
export const missingServers = () => ['initdb', 'postgres', 'redis-server', 'weed'].filter((name) => !findProgram(name));

function program(name: string): string {
  const path = findProgram(name);
  if (!path) throw new Error(`${name} is not on the PATH.`);
  return path;
}

/** Below the ports that the system hands out, so that none is taken while its server restarts. */
async function freePorts(count: number): Promise<number[]> {
  const ports = new Set<number>();
  while (ports.size < count) {
    const probe = createServer().listen(12_000 + Math.floor(Math.random() * 20_000), '127.0.0.1');
    if (!(await once(probe, 'listening').catch(() => false))) continue;
    ports.add((probe.address() as AddressInfo).port);
    await new Promise((closed) => probe.close(closed));
  }
  return [...ports];
}

interface Launch {
  command: string[];
  folder: string;
  env: ServerEnv;
  user?: { uid: number; gid: number };
  signals: { orderly: NodeJS.Signals; abrupt: NodeJS.Signals };
  probe(): Promise<unknown>;
}

async function launch({ command, folder, env, user, signals, probe }: Launch): Promise<TestServer> {
  let child: ChildProcess | undefined;
  const isRunning = () => child?.exitCode === null && child.signalCode === null;
  const abandon = () => void child?.kill(signals.abrupt);
  const logFile = join(folder, 'log');
  async function start() {
    if (isRunning()) return;
    const log = fs.openSync(logFile, 'a');
    child = spawn(command[0], command.slice(1), { cwd: folder, stdio: ['ignore', log, log], ...user });
    fs.closeSync(log);
    const deadline = Date.now() + 100_000;
    const answers = () => probe().then(Boolean, () => false);
    while (!(await answers())) {
      if (!isRunning() || Date.now() > deadline) {
        abandon();
        throw new Error(`${command[0]} did not start:\n${fs.readFileSync(logFile, 'utf8').slice(-2000)}`);
      }
      await sleep(100);
    }
  }
  async function stop(abruptly = false) {
    if (!isRunning()) return;
    child!.kill(abruptly ? signals.abrupt : signals.orderly);
    await once(child!, 'exit');
  }
  process.on('exit', abandon);
  await start();
  return {
    env,
    start,
    stop,
    restart: (abruptly) => stop(abruptly).then(start),
    async close() {
      await stop(true);
      process.off('exit', abandon);
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}

const newFolder = (name: string) => fs.mkdtempSync(join(tmpdir(), `slitworks-${name}-`));

export async function runSql(url: string, sql: string) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  return client.query(sql).finally(() => client.end());
}

export async function runRedis(url: string, command: string, ...args: string[]) {
  const redis = new Redis(url, { retryStrategy: () => null }).on('error', () => undefined);
  return redis.call(command, ...args).finally(() => redis.disconnect());
}

async function runS3(env: ServerEnv, work: (client: ReturnType<typeof createS3Client>) => Promise<unknown>) {
  const client = createS3Client(readSettings(env).s3!);
  return work(client).finally(() => client.destroy());
}

export async function startPostgres(): Promise<TestServer> {
  const [folder, [port], password] = [newFolder('postgres'), await freePorts(1), secret()];
  // PostgreSQL refuses to run as root.
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
  const user = process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined;
  fs.writeFileSync(join(folder, 'password'), password);
  if (user) fs.chownSync(folder, user.uid, user.gid);
  const flags = '-D data -U slitworks --pwfile=password -A scram-sha-256 -E UTF8 --no-locale --no-sync'.split(' ');
  execFileSync(program('initdb'), flags, { cwd: folder, ...user });
  const url = `postgresql://slitworks:${password}@127.0.0.1:${port}/postgres`;
  const settings = `-D data -h 127.0.0.1 -p ${port} -c unix_socket_directories= -c max_connections=300`;
  return launch({
    command: [program('postgres'), ...settings.split(' ')],
    folder,
    user,
    env: { DATABASE_URL: url },
    signals: { orderly: 'SIGINT', abrupt: 'SIGQUIT' },
    probe: () => runSql(url, 'SELECT 1'),
  });
}

/** It keeps nothing on disk, so a restart empties it. */
export async function startRedis(): Promise<TestServer & { empty(): Promise<unknown> }> {
  const [[port], password] = [await freePorts(1), secret()];
  const url = `redis://:${password}@127.0.0.1:${port}`;
  const server = await launch({
    command: [
      program('redis-server'),
      '--bind',
      '127.0.0.1',
      '--port',
      `${port}`,
      '--requirepass',
      password,
      '--save',
      '',
    ],
    folder: newFolder('redis'),
    env: { REDIS_URL: url },
    signals: { orderly: 'SIGTERM', abrupt: 'SIGKILL' },
    probe: () => runRedis(url, 'PING'),
  });
  return { ...server, empty: () => runRedis(url, 'FLUSHALL') };
}

export async function startS3(): Promise<TestServer> {
  const [folder, ports, accessKey, secretKey] = [newFolder('s3'), await freePorts(8), secret(), secret()];
  const identity = {
    name: 'test',
    credentials: [{ accessKey, secretKey }],
    actions: ['Admin', 'Read', 'Write', 'List'],
  };
  fs.writeFileSync(join(folder, 's3.json'), JSON.stringify({ identities: [identity] }));
  const env = {
    S3_BUCKET: 'slitworks',
    S3_ENDPOINT: `http://127.0.0.1:${ports[0]}`,
    AWS_ACCESS_KEY_ID: accessKey,
    AWS_SECRET_ACCESS_KEY: secretKey,
    AWS_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  const flags = [
    ...['s3', 'master', 'volume', 'filer'].flatMap((part, index) => [
      `-${part}.port=${ports[2 * index]}`,
      `-${part}.port.grpc=${ports[2 * index + 1]}`,
    ]),
    ...'-ip=127.0.0.1 -ip.bind=127.0.0.1 -master.telemetry=false -s3 -s3.port.iceberg=0 -s3.config=s3.json'.split(' '),
    ...'-master.volumeSizeLimitMB=64 -volume.max=2000 -volume.preStopSeconds=0'.split(' '),
    ...[`-dir=${folder}`, `-filer.localSocket=${folder}/f.sock`, `-s3.localSocket=${folder}/s.sock`],
  ];
  const probed = { Bucket: env.S3_BUCKET, Key: 'probe' };
  return launch({
    command: [program('weed'), 'server', ...flags],
    folder,
    env,
    signals: { orderly: 'SIGTERM', abrupt: 'SIGKILL' },
    // It answers before it can store.
    probe: () =>
      runS3(env, async (client) => {
        const { Buckets } = await client.send(new ListBucketsCommand());
        if (!Buckets?.length) await client.send(new CreateBucketCommand({ Bucket: probed.Bucket }));
        await client.send(new PutObjectCommand({ ...probed, Body: Buffer.alloc(4096) }));
        return client.send(new DeleteObjectCommand(probed));
      }),
  });
}

/** All three. `env` holds the settings of an installation on them. */
export async function startServers() {
  const starts = [startS3(), startRedis(), startPostgres()] as const;
  const close = async () => void (await Promise.allSettled(starts.map(async (start) => (await start).close())));
  const [s3, redis, postgres] = await Promise.all(starts).catch((error) => close().then(() => Promise.reject(error)));
  return { postgres, redis, s3, env: { ...postgres.env, ...redis.env, ...s3.env }, close };
}

/** The settings of a new, empty installation on the servers of `env`: its own database, key prefix and bucket. */
export async function newInstallation(env: ServerEnv): Promise<ServerEnv> {
  const name = `test${secret()}`;
  const own: ServerEnv = { ...env, SLITWORKS_REDIS_PREFIX: name };
  if (env.DATABASE_URL) {
    await runSql(env.DATABASE_URL, `CREATE DATABASE ${name}`);
    own.DATABASE_URL = env.DATABASE_URL.replace(/\w+$/, name);
  }
  if (env.S3_BUCKET) {
    await runS3(env, (client) => client.send(new CreateBucketCommand({ Bucket: name })));
    own.S3_BUCKET = name;
  }
  return own;
}
