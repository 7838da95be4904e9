import type { Event, Status } from '../catalog/catalog.js';
import { hasEnded, type PublicStatus, publicStatus } from '../catalog/status.js';
import type { ProjectContext } from '../context.js';
import { notFound } from '../errors.js';

export interface Subject {
  type: 'job' | 'reduction';
  id: string;
}

export interface EventView {
  /** Rises within a subject's events. */
  seq: bigint;
  type: Subject['type'];
  data: { id: string; status: PublicStatus; progress: number; step?: string; message?: string };
}

const BATCH = 500;

function presentEvent({ seq, jobId, reductionId, step, status, progress, message }: Event): EventView {
  const id = (jobId ?? reductionId) as string;
  return {
    seq,
    type: jobId ? 'job' : 'reduction',
    data: { id, status: publicStatus(status), progress, step: step ?? undefined, message: message ?? undefined },
  };
}

export async function subjectHasEnded({ catalog, projectId }: ProjectContext, { type, id }: Subject): Promise<boolean> {
  const query = { where: { projectId, id }, select: { status: true } } as const;
  const row: { status: Status } | null = await (type === 'job'
    ? catalog.job.findFirst(query)
    : catalog.reduction.findFirst(query));
  if (!row) throw notFound(type, id);
  return hasEnded(row.status);
}

/** A reduction's events include those of its jobs. */
export async function eventsAfter(
  { catalog, projectId }: ProjectContext,
  { type, id }: Subject,
  seq: bigint,
): Promise<EventView[]> {
  const where = { projectId, seq: { gt: seq }, ...(type === 'job' ? { jobId: id } : { reductionId: id }) };
  return (await catalog.event.findMany({ where, orderBy: { seq: 'asc' }, take: BATCH })).map(presentEvent);
}

/** Yields the events after `seq` in batches, empty when nothing happened, up to the subject's last. */
export async function* followEvents(
  context: ProjectContext,
  subject: Subject,
  { seq, signal }: { seq: bigint; signal: AbortSignal },
): AsyncGenerator<EventView[]> {
  for await (const id of context.changes.watch(subject.id, signal)) {
    // Asked first, so that an ending seen here has its event among those read next.
    const ended = await subjectHasEnded(context, { ...subject, id });
    let events: EventView[];
    do {
      events = await eventsAfter(context, subject, seq);
      seq = events.at(-1)?.seq ?? seq;
      yield events;
    } while (events.length === BATCH);
    if (ended) return;
  }
}

/** Resolves when the subject has ended or the signal aborts. */
export async function waitForEnd(context: ProjectContext, subject: Subject, signal: AbortSignal): Promise<void> {
  for await (const id of context.changes.watch(subject.id, signal)) {
    if (await subjectHasEnded(context, { ...subject, id })) return;
  }
}
