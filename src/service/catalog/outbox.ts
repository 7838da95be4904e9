// Webhook messages are written by the transaction that causes them, so each exists exactly if its ending does.
import { randomBytes } from 'node:crypto';
import type { Status, Transaction } from './catalog.js';
import { hasEnded } from './status.js';

export const WEBHOOK_EVENTS = [
  'job.succeeded',
  'job.failed',
  'job.cancelled',
  'reduction.succeeded',
  'reduction.failed',
  'reduction.cancelled',
] as const;
export type WebhookEvent = (typeof WEBHOOK_EVENTS)[number];

interface Subject {
  id: string;
  projectId: string;
  status: Status;
  reductionId?: string | null;
  step?: string | null;
  message?: string | null;
}

export async function recordEndings(
  tx: Transaction,
  kind: 'job' | 'reduction',
  subjects: readonly Subject[],
): Promise<void> {
  const ended = subjects.filter(({ status }) => hasEnded(status));
  if (ended.length === 0) return;
  const endpoints = await tx.webhook.findMany({
    where: { projectId: { in: [...new Set(ended.map(({ projectId }) => projectId))] }, disabledReason: null },
    select: { id: true, projectId: true, events: true },
  });
  const now = new Date();
  const rows = ended.flatMap(({ id, projectId, status, reductionId, step, message }) => {
    const type = `${kind}.${status}`;
    const data = { id, status, reductionId, step, message };
    const body = JSON.stringify({ type, timestamp: now, data }, (_, value) => value ?? undefined);
    return endpoints
      .filter((endpoint) => endpoint.projectId === projectId && endpoint.events.split(' ').includes(type))
      .map(({ id: webhookId }) => ({
        id: `msg_${randomBytes(12).toString('hex')}`,
        projectId,
        webhookId,
        body,
        dueAt: now,
      }));
  });
  if (rows.length > 0) await tx.webhookDelivery.createMany({ data: rows });
}
