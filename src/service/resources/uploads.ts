import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { FrameSummary } from '../../instruments/summary.js';
import { admitFiles } from '../access/quotas.js';
import { type Prisma, storable } from '../catalog/catalog.js';
import { writeDocument } from '../catalog/documents.js';
import { recordFrames } from '../catalog/frame-arrival.js';
import type { ProjectContext } from '../context.js';
import { Rejection } from '../errors.js';
import { frameName } from '../file-names.js';
import { mapInLanes } from '../lanes.js';
import type { Limits } from '../limits.js';
import { putFiles } from '../storage/put-files.js';
import { type SpooledFile, spoolFile } from '../storage/spool.js';
import { checkUploadSize, faultyFile, UploadScreen } from '../upload-screen.js';
import { type FrameView, presentFrame } from './frames.js';

export interface Upload {
  name: string;
  chunks: AsyncIterable<Uint8Array>;
  /** If the sender stated it. */
  size?: number;
}

type Received = SpooledFile & { id: string; name: string };

async function* screened(
  { name, chunks, size = 0 }: Upload,
  limits: Limits,
  anyFormat: boolean,
): AsyncIterable<Uint8Array> {
  checkUploadSize(name, size, limits);
  const screen = new UploadScreen(name, limits, anyFormat);
  try {
    for await (const chunk of chunks) {
      await screen.push(chunk);
      yield chunk;
    }
  } finally {
    screen.close();
  }
}

function frameId(projectId: string, sha256: string): string {
  return `frm_${createHash('sha256').update(`${projectId}/${sha256}`).digest('hex').slice(0, 24)}`;
}

async function summarise(
  { intake }: ProjectContext,
  { name, path }: Received,
  anyFormat: boolean,
): Promise<FrameSummary> {
  const result = await intake.run(anyFormat ? 'summariseAny' : 'summarise', path);
  if ('summary' in result) return result.summary;
  throw faultyFile(name, result.fault);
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

interface IngestOptions {
  isWanted?(files: { name: string; sha256: string }[]): Promise<boolean>;
  /** A file that is not FITS is stored too, as a frame of unknown kind. */
  anyFormat?: boolean;
}

/** Stores every file or, if one is refused, none. Bytes that the project already has give their existing frame. */
export function ingestFrames(
  context: ProjectContext,
  uploads: AsyncIterable<Upload> | Iterable<Upload>,
  { isWanted, anyFormat = false }: IngestOptions = {},
): Promise<FrameView[]> {
  const { catalog, store, projectId, limits } = context;
  return context.spool.withFolder(async (folder) => {
    const received: Received[] = [];
    for await (const upload of uploads) {
      const name = frameName(upload.name);
      const chunks = screened({ ...upload, name }, limits, anyFormat);
      const file = await spoolFile(chunks, join(folder, String(received.length)));
      received.push({ ...file, name, id: frameId(projectId, file.sha256) });
    }
    if (received.length === 0) throw new Rejection('invalid', 'no-file', 'The request holds no file.');
    if (isWanted && !(await isWanted(received.map(({ name, sha256 }) => ({ name, sha256 }))))) return [];

    const where = { projectId, id: { in: received.map(({ id }) => id) } };
    const known = new Set(
      (await catalog.frame.findMany({ where: { ...where, deletedAt: null }, select: { id: true } })).map(
        ({ id }) => id,
      ),
    );
    const distinct = received.filter((file, index) => received.findIndex(({ id }) => id === file.id) === index);
    const rows = await mapInLanes(
      distinct.filter(({ id }) => !known.has(id)),
      context.intake.size,
      async (file) => frameRow(projectId, file, await summarise(context, file, anyFormat)),
    );
    await admitFiles(catalog, projectId, rows);
    // Known bytes are stored again too, which mends an object that was lost or damaged.
    await putFiles(store, projectId, distinct);
    await catalog.$transaction(async (tx) => {
      // Another upload may have taken the room meanwhile.
      await admitFiles(tx, projectId, rows);
      await recordFrames(tx, projectId, rows);
    });

    const frames = await catalog.frame.findMany({ where, omit: { summary: true } });
    return received.flatMap((file) => frames.filter(({ id }) => id === file.id).map(presentFrame));
  });
}
