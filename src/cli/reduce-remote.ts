import { createHash } from 'node:crypto';
import { createWriteStream, openAsBlob } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import {
  type Client,
  createClient,
  dataOf,
  followEvents,
  type Schemas,
  ServiceError,
  uploadFrame,
} from '../client/index.js';
import type { FrameOverrides } from '../instruments/facts.js';
import type { Plan } from '../planner/plan.js';
import type { Report } from '../planner/report.js';
import { InvalidRequest } from '../recipes/parameters.js';
import { planIds } from '../service/plan-ids.js';

export interface RemoteReduction {
  server: string;
  /** The plan and the report know a file by its `id` if it has one, and otherwise by the catalog's. */
  files: readonly { id?: string; path: string; name: string; overrides?: FrameOverrides }[];
  out: string;
  instrument?: string | object;
  parameters: Record<string, unknown>;
  dryRun?: boolean;
  standalone?: boolean;
  progress(fraction: number, message: string): void;
}

/** Shares of the progress bar. */
const UPLOADED = 0.2;
const REDUCED = 0.9;

async function uploadAll(client: Client, { files, progress }: RemoteReduction) {
  const frames = [];
  for (const { path, name, overrides } of files) {
    progress((UPLOADED * frames.length) / files.length, `Uploading ${name}`);
    const { id } = await uploadFrame(client, name, await openAsBlob(path));
    // The server may know these bytes under another name.
    frames.push({ id, name, overrides });
  }
  return frames;
}

async function follow(client: Client, id: string, { progress }: RemoteReduction): Promise<void> {
  let [fraction, message] = [0, 'Waiting for a worker'];
  for await (const event of followEvents(client, 'reduction', id)) {
    if (event.id === id) fraction = event.progress;
    else if (event.status === 'running') message = [event.step, event.message].filter(Boolean).join(': ');
    progress(UPLOADED + (REDUCED - UPLOADED) * fraction, message);
  }
}

/** The file appears only once it is whole and matches its hash. */
async function download(client: Client, { id, file, sha256 }: Schemas['Product'], out: string): Promise<void> {
  const path = resolve(out, file);
  if (!path.startsWith(join(resolve(out), sep)))
    throw new Error(`The server named a product "${file}", outside ${out}.`);
  await mkdir(dirname(path), { recursive: true });
  const body = await dataOf(client.GET('/v1/products/{id}/content', { params: { path: { id } }, parseAs: 'stream' }));
  const hash = createHash('sha256');
  const partial = join(dirname(path), `.${sha256}.part`);
  async function* hashed() {
    for await (const chunk of body) {
      hash.update(chunk);
      yield chunk;
    }
  }
  try {
    await pipeline(hashed, createWriteStream(partial));
    if (hash.digest('hex') !== sha256) throw new Error(`${file} arrived damaged: its hash is not the catalog's.`);
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
}

/** Gives the frames in a plan or a report the ids that the caller knows them by. */
function withLocalIds<Document>(document: unknown, localIds: ReadonlyMap<unknown, string | undefined>): Document {
  return JSON.parse(JSON.stringify(document), (_, value) => localIds.get(value) ?? value);
}

function asInvalidRequest(error: unknown): never {
  if (!(error instanceof ServiceError) || error.problem.status !== 400) throw error;
  throw new InvalidRequest((error.problem.errors ?? [error.problem]).map(({ detail }) => detail));
}

/** Uploads, waits, and writes into `out` what a local run would. `url` is the reduction's. */
export async function reduceOnServer(request: RemoteReduction): Promise<{ plan: Plan; report?: Report; url?: string }> {
  const { server, out, instrument, parameters, dryRun, standalone, progress } = request;
  const client = createClient(server, { apiKey: process.env.SLITWORKS_API_KEY });
  const frames = await uploadAll(client, request);
  const localIds = new Map(planIds(frames.map(({ id }) => id)).map((id, index) => [id, request.files[index].id]));
  const body = {
    frames,
    instrument: instrument as string | Record<string, unknown> | undefined,
    parameters,
    dryRun,
    standalone,
  };
  const answer = await dataOf(client.POST('/v1/reductions', { body })).catch(asInvalidRequest);
  if (!('id' in answer)) return { plan: withLocalIds<Plan>(answer, localIds) };

  const { id } = answer;
  await follow(client, id, request);
  const byId = { params: { path: { id } } };
  const { products } = await dataOf(client.GET('/v1/reductions/{id}', byId));
  for (const [index, product] of products.entries()) {
    progress(REDUCED + ((1 - REDUCED) * index) / products.length, `Downloading ${product.name}`);
    await download(client, product, out);
  }
  const plan = withLocalIds<Plan>(await dataOf(client.GET('/v1/reductions/{id}/plan', byId)), localIds);
  const report = withLocalIds<Report>(await dataOf(client.GET('/v1/reductions/{id}/report', byId)), localIds);
  await mkdir(out, { recursive: true });
  await writeFile(join(out, 'report.json'), `${JSON.stringify(report, null, 2)}\n`);
  return { plan, report, url: `${server.replace(/\/+$/, '')}/v1/reductions/${id}` };
}
