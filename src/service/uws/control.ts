// What a UWS client can do to a job.
import { newId, type Transaction } from '../catalog/catalog.js';
import { readDocument, writeDocument } from '../catalog/documents.js';
import type { ProjectContext } from '../context.js';
import { Rejection } from '../errors.js';
import { checkFrameCount } from '../limits.js';
import { deleteProductsOf } from '../resources/deletion.js';
import { type JobRequest, submitJob } from '../resources/job-submission.js';
import { cancelJob } from '../resources/jobs.js';
import { type Parameter, requestOf } from './parameters.js';
import { getUwsJob, isActive, type Phase, phaseOf } from './reading.js';

const MOST_PENDING = 10_000;

export interface UwsSettings {
  runId?: string;
  executionDuration?: number;
  destruction?: Date;
}

const wrongPhase = (phase: Phase, action: string) =>
  new Rejection('conflict', 'wrong-phase', `The job is ${phase}, so ${action}.`);

const pending = ({ projectId }: ProjectContext, id?: string) => ({
  projectId,
  id,
  request: { not: null },
  abortedAt: null,
});

function stored({ limits }: ProjectContext, request: JobRequest): string {
  checkFrameCount(request.inputs.length, limits);
  return writeDocument('request', request);
}

/** With `run`, a job that cannot be run is not created either. */
export async function createUwsJob(
  context: ProjectContext,
  parameters: readonly Parameter[],
  { run, ...settings }: UwsSettings & { run: boolean },
): Promise<string> {
  const { catalog, projectId, registry } = context;
  const request = requestOf(registry, parameters);
  const data = { ...settings, id: newId('job'), projectId };
  if (run) return submitJob(context, request, { id: data.id, alongside: (tx) => tx.uwsJob.create({ data }) });
  if ((await catalog.uwsJob.count({ where: { projectId, request: { not: null } } })) >= MOST_PENDING) {
    throw new Rejection(
      'conflict',
      'too-many-pending',
      `The project has ${MOST_PENDING} jobs that were never run. Delete some.`,
    );
  }
  return (await catalog.uwsJob.create({ data: { ...data, request: stored(context, request) } })).id;
}

/** Replaces a request, provided that no one has changed, run or aborted it since it was read. */
async function replaceRequest(tx: Transaction, id: string, from: string, to: string | null): Promise<void> {
  const { count } = await tx.uwsJob.updateMany({
    where: { id, request: from, abortedAt: null },
    data: { request: to },
  });
  if (count === 0) throw new Rejection('conflict', 'job-changed', 'Another request changed the job meanwhile.');
}

export async function setParameters(context: ProjectContext, id: string, given: readonly Parameter[]): Promise<void> {
  const row = await context.catalog.uwsJob.findFirst({ where: pending(context, id) });
  if (!row?.request) throw wrongPhase(await phaseOf(context, id), 'its parameters are fixed');
  const request = requestOf(context.registry, given, readDocument('request', row.request));
  await replaceRequest(context.catalog, id, row.request, stored(context, request));
}

export async function changeSettings(context: ProjectContext, id: string, settings: UwsSettings): Promise<void> {
  const { createdAt, phase } = await getUwsJob(context, id);
  if (settings.executionDuration !== undefined && !isActive(phase)) throw wrongPhase(phase, 'its duration is fixed');
  const create = { ...settings, id, projectId: context.projectId, createdAt };
  await context.catalog.uwsJob.upsert({ where: { id }, create, update: settings });
}

/** The job is queued when this resolves. One that cannot be run stays PENDING. */
export async function runUwsJob(context: ProjectContext, id: string): Promise<void> {
  const request = (await context.catalog.uwsJob.findFirst({ where: pending(context, id) }))?.request;
  if (request) {
    const alongside = (tx: Transaction) => replaceRequest(tx, id, request, null);
    await submitJob(context, readDocument('request', request), { id, alongside }).catch(async (error: unknown) => {
      // Of several requests to run it, one makes the job, and all succeed.
      if (['PENDING', 'ABORTED'].includes(await phaseOf(context, id))) throw error;
    });
    return context.changes.announce(id);
  }
  const phase = await phaseOf(context, id);
  if (!isActive(phase)) throw wrongPhase(phase, 'it cannot be run');
}

export async function abortUwsJob(context: ProjectContext, id: string): Promise<void> {
  await context.catalog.uwsJob.updateMany({ where: pending(context, id), data: { abortedAt: new Date() } });
  if ((await phaseOf(context, id)) !== 'ABORTED') await cancelJob(context, id);
  context.changes.announce(id);
}

/** Aborts the job and deletes its products, unless work that has not ended needs them. */
export async function destroyUwsJob(context: ProjectContext, id: string): Promise<void> {
  const { catalog, projectId } = context;
  const { count } = await catalog.uwsJob.deleteMany({ where: { projectId, id, request: { not: null } } });
  if (count === 0) {
    if (isActive(await phaseOf(context, id))) await cancelJob(context, id).catch(unlessConflict);
    await deleteProductsOf(context, id);
    const gone = { destroyedAt: new Date(), destruction: null };
    await catalog.uwsJob.upsert({ where: { id }, create: { ...gone, id, projectId }, update: gone });
  }
  context.changes.announce(id);
}

/** For a job that may have ended a moment ago. */
export function unlessConflict(error: unknown): void {
  if (!(error instanceof Rejection && error.kind === 'conflict')) throw error;
}
