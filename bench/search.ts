// Search over HTTP in catalogs of two sizes. Requests take turns between them, so that a busy machine slows both.
import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { type Server, startServer } from '../src/api/server.js';
import { Prisma } from '../src/service/catalog/generated/client.js';
import { Closers } from '../src/service/closers.js';
import { criteriaOf } from '../src/service/search/criteria.js';
import { windowQuery } from '../src/service/search/find-frames.js';
import { BLOCKS } from '../src/service/search/terms.js';
import { missingServers, startServers } from '../test/support/servers.js';
import { fillCatalog, madeUpFrame } from './search-catalog.js';
import { figure, type Row } from './table.js';

const SIZES = [10_000, 100_000];
const REQUESTS = Number(process.env.SLITWORKS_BENCH_REQUESTS ?? 200);
const WARM_UP = 5;

type Sample = ReturnType<typeof madeUpFrame>;

/** Each looks for a frame that exists, anywhere in the catalog. */
const SEARCHES = {
  kind: ({ frame }) => ({ kind: frame.kind }),
  instrument: ({ frame }) => ({ instrument: frame.instrument }),
  night: ({ frame }) => ({ night: frame.night }),
  target: ({ frame }) => ({ target: frame.target.toLowerCase() }),
  cone: ({ frame }) => ({ ra: frame.ra, dec: frame.dec, radius: 0.5 }),
  'rare header value': ({ header }) => ({ header: `EXPNO=${header.EXPNO}` }),
  'common header value': ({ header }) => ({ header: `ESO.OBS.PROG.ID=${header['ESO OBS PROG ID']}` }),
} satisfies Record<string, (sample: Sample) => object>;

/** A database of its own beside the one that the URL names. Search uses neither queue nor store. */
async function scratchDatabase(url: string, closers: Closers): Promise<string> {
  const name = `slitworks_bench_${randomBytes(6).toString('hex')}`;
  const client = new pg.Client(url);
  await client.connect();
  closers.add(() => client.end());
  await client.query(`CREATE DATABASE ${name}`);
  closers.add(() => client.query(`DROP DATABASE ${name} WITH (FORCE)`));
  return Object.assign(new URL(url), { pathname: name }).href;
}

async function filledServer(size: number, databaseUrl: string | undefined, closers: Closers): Promise<Server> {
  const data = await mkdtemp(join(tmpdir(), 'slitworks-search-'));
  closers.add(() => rm(data, { recursive: true }));
  const env = { DATABASE_URL: databaseUrl && (await scratchDatabase(databaseUrl, closers)) };
  const server = await startServer({ data, env, port: 0, workers: 0 });
  closers.add(server.close);
  await fillCatalog(server.service.catalog, size);
  // A server gathers statistics by itself. The embedded database must do without.
  if (databaseUrl) await server.service.catalog.$executeRaw`ANALYZE`;
  return server;
}

async function timeSearch({ url }: Server, query: object): Promise<number> {
  const start = performance.now();
  const address = `${url}/v1/frames?${new URLSearchParams(query as Record<string, string>)}`;
  const { items } = (await (await fetch(address)).json()) as { items?: unknown[] };
  if (!items?.length) throw new Error(`${address} found nothing.`);
  return performance.now() - start;
}

/** The scans in the plan for the widest window. */
async function scansOf({ service }: Server, filter: object): Promise<string> {
  const query = windowQuery('default', criteriaOf(filter), { from: 0, before: SIZES[1], block: BLOCKS[1], take: 101 });
  const plan = await service.catalog.$queryRaw(Prisma.sql`EXPLAIN ${query}`);
  return [...JSON.stringify(plan).matchAll(/(Seq Scan) on|Index Scan \w+ \W*(\w+)/g)]
    .map((m) => m[1] ?? m[2])
    .join(', ');
}

const percentile = (times: number[], share: number) =>
  times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];

async function measure(deployment: string, databaseUrl?: string): Promise<Row[]> {
  const closers = new Closers();
  try {
    const servers: Server[] = [];
    for (const size of SIZES) servers.push(await filledServer(size, databaseUrl, closers));
    const rows: Row[] = [];
    for (const [name, filterOf] of Object.entries(SEARCHES)) {
      const times: number[][] = [[], []];
      for (let i = 0; i < WARM_UP + REQUESTS; i++) {
        for (const [k, size] of SIZES.entries()) {
          const time = await timeSearch(servers[k], filterOf(madeUpFrame(1 + ((i * 61_813) % size))));
          if (i >= WARM_UP) times[k].push(time);
        }
      }
      const [peerValue, value] = times.map((series) => percentile(series, 0.95));
      const medians = times.map((series) => figure(percentile(series, 0.5))).toReversed();
      const verdict = value < 50 && value <= 2 * peerValue ? 'met' : 'MISSED';
      const scans = await scansOf(servers[1], filterOf(madeUpFrame(1)));
      const note = `${verdict}; medians ${medians.join(' and ')} ms; load ${loadavg()[0].toFixed(1)}; ${scans}`;
      const work = `${deployment}: search by ${name} in 100,000 frames, p95`;
      rows.push({ work, value, unit: 'ms', peer: 'in 10,000', peerValue, note });
    }
    return rows;
  } finally {
    await closers.close();
  }
}

export async function searchRows(): Promise<Row[]> {
  const rows = await measure('embedded');
  if (missingServers().length > 0) {
    console.error(`Skipping what needs ${missingServers().join(', ')}.`);
    return rows;
  }
  const servers = await startServers();
  try {
    return [...rows, ...(await measure('shared', servers.env.DATABASE_URL))];
  } finally {
    await servers.close();
  }
}
