import type { FrameKind } from '../../instruments/facts.js';
import type { Reason } from '../../spectro/verdict.js';
import type { Frame } from '../catalog/catalog.js';
import { readDocument } from '../catalog/documents.js';
import { type Page, type PageRequest, readPage } from '../catalog/paging.js';
import type { ProjectContext } from '../context.js';
import { notFound, Rejection } from '../errors.js';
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
  exposureTime?: number;
  ra?: number;
  dec?: number;
  createdAt: string;
}

export interface FrameSearch extends PageRequest {
  kind?: FrameKind;
  instrument?: string;
  target?: string;
  name?: string;
  sha256?: string;
  from?: string;
  to?: string;
}

const MJD_OF_1970 = 40_587;
const DAY_MS = 86_400_000;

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
    exposureTime: row.exposureTime ?? undefined,
    ra: row.ra ?? undefined,
    dec: row.dec ?? undefined,
    createdAt: row.createdAt.toISOString(),
  };
}

/** Prisma hands the text to ILIKE, where these three characters have a meaning. */
function containing(text: string | undefined) {
  return text === undefined ? undefined : { contains: text.replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' as const };
}

function mjdOf(time: string | undefined): number | undefined {
  if (time === undefined) return undefined;
  const ms = Date.parse(time.includes('T') && !time.endsWith('Z') ? `${time}Z` : time);
  // Date.parse lets 30 February pass as a day of March.
  if (Number.isNaN(ms) || new Date(ms).toISOString().slice(0, 10) !== time.slice(0, 10)) {
    throw new Rejection('invalid', 'bad-time', `"${time}" is not a time such as 2024-03-09 or 2024-03-09T18:00:00.`);
  }
  return MJD_OF_1970 + ms / DAY_MS;
}

export function searchFrames({ catalog, projectId }: ProjectContext, search: FrameSearch): Promise<Page<FrameView>> {
  const filter = {
    projectId,
    kind: search.kind,
    sha256: search.sha256,
    instrument: search.instrument,
    target: containing(search.target),
    name: containing(search.name),
    mjd: { gte: mjdOf(search.from), lt: mjdOf(search.to) },
  };
  return readPage(
    (page) => catalog.frame.findMany({ ...page, where: { ...page.where, ...filter }, omit: { summary: true } }),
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
