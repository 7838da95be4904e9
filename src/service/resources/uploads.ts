import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { type FitsErrorCode, looksLikeFits } from '../../formats/index.js';
import type { FrameSummary } from '../../instruments/summary.js';
import { admitFiles } from '../access/quotas.js';
import { type Prisma, storable } from '../catalog/catalog.js';
import { writeDocument } from '../catalog/documents.js';
import { recordFrames } from '../catalog/frame-arrival.js';
import type { ProjectContext } from '../context.js';
import { Rejection, type RejectionKind } from '../errors.js';
import { frameName } from '../file-names.js';
import { objectKey } from '../storage/object-store.js';
import { type SpooledFile, spoolFile } from '../storage/spool.js';
import { type FrameView, presentFrame } from './frames.js';

export interface Upload {
  name: string;
  chunks: AsyncIterable<Uint8Array>;
  /** If the sender stated it. */
  size?: number;
}

type Received = SpooledFile & { id: string; name: string };

const SIGNATURE_BYTES = 10;
const KIND_OF_FAULT: Partial<Record<FitsErrorCode, RejectionKind>> = { 'not-fits': 'wrong-format', limit: 'too-large' };

/** Passes the bytes on, and stops at the first one that shows the file to be too large or no FITS. */
async function* screened({ name, chunks, size: stated = 0 }: Upload, limit: number): AsyncIterable<Uint8Array> {
  const tooLarge = () => new Rejection('too-large', 'too-large', `${name} is larger than the limit of ${limit} bytes.`);
  if (stated > limit) throw tooLarge();
  let size = 0;
  let start = Buffer.alloc(0);
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > limit) throw tooLarge();
    if (start.length < SIGNATURE_BYTES) {
      start = Buffer.concat([start, chunk.subarray(0, SIGNATURE_BYTES)]);
      if (start.length >= SIGNATURE_BYTES && !looksLikeFits(start)) {
        throw new Rejection('wrong-format', 'not-fits', `${name} is not a FITS file, plain or compressed.`);
      }
    }
    yield chunk;
  }
}

function frameId(projectId: string, sha256: string): string {
  return `frm_${createHash('sha256').update(`${projectId}/${sha256}`).digest('hex').slice(0, 24)}`;
}

async function summarise({ intake }: ProjectContext, { name, path }: Received): Promise<FrameSummary> {
  const result = await intake.run('summarise', path);
  if ('summary' in result) return result.summary;
  const { code, message } = result.fault;
  throw new Rejection(KIND_OF_FAULT[code] ?? 'unprocessable', code, `${name}: ${message}`);
}

function frameRow(projectId: string, file: Received, summary: FrameSummary): Prisma.FrameCreateManyInput {
  const { id, name, sha256, size } = file;
  const { instrument, target, dateObs, mjd, exposureTime, ra, dec } = summary.facts;
  return {
    ...{ id, projectId, name, sha256, size, mjd, exposureTime, ra, dec },
    kind: summary.kind,
    why: storable(summary.why) ?? '',
    instrument: storable(instrument),
    target: storable(target),
    dateObs: storable(dateObs),
    summary: writeDocument('summary', summary),
  };
}

/** Stores every file or, if one is refused, none. Bytes that the project already has give their existing frame. */
export function ingestFrames(
  context: ProjectContext,
  uploads: AsyncIterable<Upload> | Iterable<Upload>,
): Promise<FrameView[]> {
  const { catalog, store, projectId, limits } = context;
  return context.spool.withFolder(async (folder) => {
    const received: Received[] = [];
    for await (const upload of uploads) {
      const name = frameName(upload.name);
      const chunks = screened({ ...upload, name }, limits.uploadBytes);
      const file = await spoolFile(chunks, join(folder, String(received.length)));
      received.push({ ...file, name, id: frameId(projectId, file.sha256) });
    }
    if (received.length === 0) throw new Rejection('invalid', 'no-file', 'The request holds no file.');

    const where = { projectId, id: { in: received.map(({ id }) => id) } };
    const known = new Set(
      (await catalog.frame.findMany({ where: { ...where, deletedAt: null }, select: { id: true } })).map(
        ({ id }) => id,
      ),
    );
    const distinct = received.filter((file, index) => received.findIndex(({ id }) => id === file.id) === index);
    const rows: Prisma.FrameCreateManyInput[] = [];
    for (const file of distinct.filter(({ id }) => !known.has(id))) {
      rows.push(frameRow(projectId, file, await summarise(context, file)));
    }
    await admitFiles(catalog, projectId, rows);
    // Known bytes are stored again too, which mends an object that was lost or damaged.
    for (const { sha256, path } of distinct) await store.put(objectKey({ projectId, sha256 }), path);
    await catalog.$transaction(async (tx) => {
      // Another upload may have taken the room meanwhile.
      await admitFiles(tx, projectId, rows);
      await recordFrames(tx, projectId, rows);
    });

    const frames = await catalog.frame.findMany({ where, omit: { summary: true } });
    return received.flatMap((file) => frames.filter(({ id }) => id === file.id).map(presentFrame));
  });
}
