import type { FrameKind } from '../../instruments/facts.js';
import type { Reason } from '../../spectro/verdict.js';
import type { Frame } from '../catalog/catalog.js';
import { readDocument } from '../catalog/documents.js';
import { type Page, type PageRequest, readPage } from '../catalog/paging.js';
import type { ProjectContext } from '../context.js';
import { notFound } from '../errors.js';
import type { FrameFilter } from '../search/criteria.js';
import { findFrames } from '../search/find-frames.js';
import { type Content, contentOf } from './content.js';

export interface FrameView {
  id: string;
  name: string;
  sha256: string;
  size: number;
  kind: FrameKind;
  why: string;
  instrument?: string;
  target?: string;
  dateObs?: string;
  night?: string;
  exposureTime?: number;
  ra?: number;
  dec?: number;
  createdAt: string;
  deletedAt?: string;
}

export type FrameSearch = FrameFilter & PageRequest;

export function presentFrame(row: Omit<Frame, 'summary'>): FrameView {
  return {
    id: row.id,
    name: row.name,
    sha256: row.sha256,
    size: Number(row.size),
    kind: row.kind as FrameKind,
    why: row.why,
    instrument: row.instrument ?? undefined,
    target: row.target ?? undefined,
    dateObs: row.dateObs ?? undefined,
    night: row.night ?? undefined,
    exposureTime: row.exposureTime ?? undefined,
    ra: row.ra ?? undefined,
    dec: row.dec ?? undefined,
    createdAt: row.createdAt.toISOString(),
    deletedAt: row.deletedAt?.toISOString(),
  };
}

export function searchFrames({ catalog, projectId }: ProjectContext, search: FrameSearch): Promise<Page<FrameView>> {
  return readPage(
    ({ where, take }) => findFrames(catalog, projectId, search, { take, before: where.seq?.lt }),
    presentFrame,
    search,
  );
}

async function findFrame({ catalog, projectId }: ProjectContext, id: string): Promise<Frame> {
  const row = await catalog.frame.findFirst({ where: { projectId, id } });
  if (!row) throw notFound('frame', id);
  return row;
}

export async function getFrame(
  context: ProjectContext,
  id: string,
): Promise<FrameView & { warnings: Reason[]; summary: object }> {
  const row = await findFrame(context, id);
  const summary = readDocument('summary', row.summary);
  return { ...presentFrame(row), warnings: summary.facts.warnings, summary };
}

export async function frameContent(context: ProjectContext, id: string): Promise<Content> {
  const row = await findFrame(context, id);
  // The bytes are as uploaded, and so perhaps compressed.
  return contentOf(context, row, row.name, 'application/octet-stream');
}
