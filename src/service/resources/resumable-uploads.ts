// An upload's state is its row and its parts in the store. Rival writers need no lock: one update of the row wins.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { admitFiles } from '../access/quotas.js';
import type { Upload as UploadRow } from '../catalog/generated/client.js';
import type { ProjectContext, ServiceContext } from '../context.js';
import { codeOf, notFound, Rejection } from '../errors.js';
import { frameName } from '../file-names.js';
import { spoolFile } from '../storage/spool.js';
import { newPartName, partKey, readParts, removeParts } from '../storage/upload-parts.js';
import { checkUploadSize, UploadScreen } from '../upload-screen.js';
import { ingestFrames } from './uploads.js';

export type { UploadRow };

export const UPLOAD_LIFE_MS = 24 * 3_600_000;
/** The most that a crash in the middle of a request costs its sender. */
const PART_BYTES = 32 * 2 ** 20;
const MOST_OPEN_UPLOADS = 1_000;
const MOST_PARTS = 10_000;
const MOST_IDLE_SCREENS = 32;

/** Screens between two requests. A process that has none catches up from the stored parts. */
const idleScreens = new Map<string, UploadScreen>();

export const newUploadId = (): string => `upl_${randomBytes(12).toString('hex')}`;

const oldestAlive = (now = Date.now()) => new Date(now - UPLOAD_LIFE_MS);
const overtaken = () =>
  new Rejection('conflict', 'wrong-offset', 'Another request has moved this upload on. Ask for its offset with HEAD.');

export async function createUpload(
  { catalog, projectId, limits }: ProjectContext,
  { id, size, metadata }: { id: string; size: number; metadata: Record<string, string | null> },
): Promise<void> {
  const given = metadata.filename ?? metadata.name;
  if (!given) throw new Rejection('invalid', 'bad-name', 'Give the name of the file as "filename" in Upload-Metadata.');
  const name = frameName(given);
  checkUploadSize(name, size, limits);
  const where = { projectId, frameId: null, createdAt: { gt: oldestAlive() } };
  const open = await catalog.upload.findMany({ where, select: { received: true } });
  if (open.length >= MOST_OPEN_UPLOADS) {
    const message = `The project has ${MOST_OPEN_UPLOADS} unfinished uploads. Finish or delete some.`;
    throw new Rejection('conflict', 'too-many-uploads', message);
  }
  await admitFiles(catalog, projectId, [{ size }, ...open.map(({ received }) => ({ size: received }))]);
  await catalog.upload.create({
    data: { id, projectId, name, size, metadata: JSON.stringify(metadata), parts: [], written: [] },
  });
}

export async function findUpload({ catalog, projectId }: ProjectContext, id: string): Promise<UploadRow> {
  const row = await catalog.upload.findFirst({ where: { projectId, id, createdAt: { gt: oldestAlive() } } });
  if (!row) throw notFound('upload', id);
  return row;
}

/** A frame that the upload became is not touched. */
export async function removeUpload({ catalog, store }: ServiceContext, id: string): Promise<void> {
  // Expired first, so that no request takes it up while its parts go, and a crash leaves it to the chore.
  const [row] = await catalog.upload.updateManyAndReturn({ where: { id }, data: { createdAt: new Date(0) } });
  if (row) await removeParts(store, row, row.written);
  await catalog.upload.deleteMany({ where: { id } });
}

export async function expireUploads(context: ServiceContext, now = Date.now()): Promise<void> {
  const where = { createdAt: { lte: oldestAlive(now) } };
  for (const { id } of await context.catalog.upload.findMany({ where, select: { id: true } })) {
    await removeUpload(context, id);
  }
}

/** Removes an upload that can never become a frame, so that the client starts anew. */
async function droppingIfHopeless<T>(context: ProjectContext, id: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const isRefused = error instanceof Rejection && ['too-large', 'wrong-format', 'unprocessable'].includes(error.kind);
    const isLost = codeOf(error) === 'ENOENT';
    if (!isRefused && !isLost) throw error;
    // Parts also go when a rival has finished the upload.
    if (isLost && (await findUpload(context, id)).frameId) throw overtaken();
    await removeUpload(context, id);
    throw isLost ? notFound('upload', id) : error;
  }
}

async function takeScreen({ store, limits }: ProjectContext, row: UploadRow): Promise<UploadScreen> {
  const idle = idleScreens.get(row.id);
  idleScreens.delete(row.id);
  const screen = idle && idle.position <= row.received ? idle : new UploadScreen(row.name, limits);
  for await (const chunk of readParts(store, row, screen.position)) await screen.push(chunk);
  return screen;
}

function keepScreen(id: string, screen: UploadScreen): void {
  idleScreens.set(id, screen);
  if (idleScreens.size <= MOST_IDLE_SCREENS) return;
  const [[oldestId, oldest]] = idleScreens;
  oldest.close();
  idleScreens.delete(oldestId);
}

/** Stores the chunks at `start`, and returns how many bytes they were. */
function storePart(context: ProjectContext, row: UploadRow, start: number, chunks: AsyncIterable<Uint8Array>) {
  const { catalog, store, spool } = context;
  return spool.withFolder(async (folder) => {
    const { path, size } = await spoolFile(chunks, join(folder, 'part'));
    if (size === 0) return 0;
    const part = newPartName(start, size);
    const where = { id: row.id, received: start, createdAt: row.createdAt };
    if ((await catalog.upload.updateMany({ where, data: { written: { push: part } } })).count === 0) throw overtaken();
    await store.put(partKey(row, part), path);
    const { count } = await catalog.upload.updateMany({
      where,
      data: { received: start + size, parts: { push: part } },
    });
    if (count === 1) return size;
    await removeParts(store, row, [part]);
    throw overtaken();
  });
}

/** Adds bytes at `offset` and returns the new offset. What came before a broken connection is kept. */
export function appendToUpload(
  context: ProjectContext,
  { id, offset }: { id: string; offset: number },
  chunks: AsyncIterable<Uint8Array>,
): Promise<number> {
  return droppingIfHopeless(context, id, async () => {
    const row = await findUpload(context, id);
    if (Number(row.received) !== offset) throw overtaken();
    if (row.received === row.size) return offset;
    if (row.parts.length >= MOST_PARTS) {
      throw new Rejection('too-large', 'too-many-parts', `The limit is ${MOST_PARTS} requests for one upload.`);
    }
    const screen = await takeScreen(context, row);
    const source = chunks[Symbol.asyncIterator]();
    let ended = false;
    let breakage: unknown;
    async function* nextPart() {
      while (!ended && screen.position - offset < PART_BYTES) {
        const next = await source.next().catch((error: unknown) => void (breakage = error));
        if (!next || next.done) ended = true;
        else {
          await screen.push(next.value);
          yield next.value;
        }
      }
    }
    while (!ended) offset += await storePart(context, row, offset, nextPart());
    if (offset < row.size) keepScreen(id, screen);
    else screen.close();
    if (breakage) throw breakage;
    return offset;
  });
}

/** The upload, made a frame first if all its bytes are there. So a crash at its last byte is mended by the next look. */
export function settleUpload(context: ProjectContext, id: string): Promise<UploadRow> {
  const { catalog, store } = context;
  return droppingIfHopeless(context, id, async () => {
    const row = await findUpload(context, id);
    if (row.frameId || row.received < row.size) return row;
    const [{ id: frameId }] = await ingestFrames(context, [{ name: row.name, chunks: readParts(store, row) }]);
    await catalog.upload.updateMany({ where: { id }, data: { frameId } });
    await removeParts(store, row, row.written);
    return { ...row, frameId };
  }).catch((error: unknown) => {
    if (error instanceof Rejection && error.code === 'wrong-offset') return findUpload(context, id);
    throw error;
  });
}
