import type { Transaction } from '../catalog/catalog.js';
import { OPEN } from '../catalog/status.js';
import { Rejection } from '../errors.js';

/** The first half of an advisory lock's name; the second is the project's. */
const QUOTA_LOCK = 51_002;

/** Bytes that several frames or products share count once, as they are stored once. */
export async function storedBytes(tx: Transaction, projectId: string): Promise<number> {
  const [{ bytes }] = await tx.$queryRaw<{ bytes: number }[]>`
    SELECT coalesce(sum("size"), 0)::float8 AS bytes FROM (
      SELECT "sha256", "size" FROM "Frame" WHERE "projectId" = ${projectId} AND "deletedAt" IS NULL
      UNION SELECT "sha256", "size" FROM "Product" WHERE "projectId" = ${projectId} AND "deletedAt" IS NULL
    ) objects`;
  return bytes;
}

export function openJobs(tx: Transaction, projectId: string): Promise<number> {
  return tx.job.count({ where: { projectId, status: { in: OPEN } } });
}

/** In a transaction, a project with a quota admits one request at a time, so that two cannot take the same room. */
async function lockQuotas(tx: Transaction, id: string) {
  const select = { maxStoredBytes: true, maxQueuedJobs: true };
  const quotas = await tx.project.findUniqueOrThrow({ where: { id }, select });
  if (quotas.maxStoredBytes !== null || quotas.maxQueuedJobs !== null) {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(${QUOTA_LOCK}::int, hashtext(${id}))`;
  }
  return quotas;
}

async function checkRoom(tx: Transaction, projectId: string, bytes: number, quota: bigint | null): Promise<void> {
  if (quota === null) return;
  const used = await storedBytes(tx, projectId);
  if (used + bytes <= quota) return;
  const message = `The project stores ${used} bytes of its quota of ${quota}, which leaves no room for this.`;
  throw new Rejection('too-large', 'storage-quota', `${message} Delete something, or ask the operator for more.`);
}

/** Refuses new files that would take the project past its quota. */
export async function admitFiles(
  tx: Transaction,
  projectId: string,
  files: readonly { size: number | bigint }[],
): Promise<void> {
  if (files.length === 0) return;
  const bytes = files.reduce((sum, { size }) => sum + Number(size), 0);
  await checkRoom(tx, projectId, bytes, (await lockQuotas(tx, projectId)).maxStoredBytes);
}

/** The size of products is not known beforehand, so jobs are admitted while a byte is free, and keep what they make. */
export async function admitJobs(tx: Transaction, projectId: string, count: number): Promise<void> {
  if (count === 0) return;
  const { maxStoredBytes, maxQueuedJobs: quota } = await lockQuotas(tx, projectId);
  await checkRoom(tx, projectId, 1, maxStoredBytes);
  if (quota === null) return;
  if (count > quota) {
    const message = `This needs ${count} jobs, and the project may have only ${quota} queued or running.`;
    throw new Rejection('too-large', 'queue-quota', message);
  }
  const open = await openJobs(tx, projectId);
  if (open + count > quota) {
    const message = `The project has ${open} jobs queued or running, and ${count} more would pass its quota of ${quota}.`;
    throw new Rejection('too-many', 'queue-quota', `${message} Try again when some have ended.`);
  }
}
