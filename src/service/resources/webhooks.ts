import { randomBytes } from 'node:crypto';
import type { Webhook, WebhookDelivery } from '../catalog/generated/client.js';
import { WEBHOOK_EVENTS, type WebhookEvent } from '../catalog/outbox.js';
import { type Page, type PageRequest, readPage } from '../catalog/paging.js';
import type { ProjectContext } from '../context.js';
import { notFound, Rejection } from '../errors.js';
import { newSecret } from '../webhooks/signature.js';

const MOST_ENDPOINTS = 20;
export const DEFAULT_OVERLAP_SECONDS = 86_400;

export interface WebhookView {
  id: string;
  url: string;
  events: WebhookEvent[];
  enabled: boolean;
  disabledReason?: string;
  createdAt: string;
}

export interface DeliveryView {
  id: string;
  status: 'pending' | 'delivered' | 'failed';
  payload: {
    type: WebhookEvent;
    timestamp: string;
    data: { id: string; status: 'succeeded' | 'failed' | 'cancelled' };
  };
  attempts: number;
  result?: string;
  nextAttemptAt?: string;
  deliveredAt?: string;
}

export interface WebhookChange {
  url?: string;
  events?: readonly WebhookEvent[];
  enabled?: boolean;
}

function presentWebhook({ id, url, events, disabledReason, createdAt }: Webhook): WebhookView {
  return {
    id,
    url,
    events: events.split(' ') as WebhookEvent[],
    enabled: disabledReason === null,
    disabledReason: disabledReason ?? undefined,
    createdAt: createdAt.toISOString(),
  };
}

function presentDelivery({ id, body, attempts, result, dueAt, deliveredAt }: WebhookDelivery): DeliveryView {
  return {
    id,
    status: deliveredAt ? 'delivered' : dueAt ? 'pending' : 'failed',
    payload: JSON.parse(body),
    attempts,
    result: result ?? undefined,
    nextAttemptAt: dueAt?.toISOString(),
    deliveredAt: deliveredAt?.toISOString(),
  };
}

/** An early answer for the caller. What protects the network is the same check at every attempt. */
async function checkedUrl({ webhooks }: ProjectContext, text: string): Promise<string> {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol) || url.username || url.password) {
    throw new Rejection(
      'invalid',
      'bad-url',
      'The url must begin with http:// or https://, and hold no user or password.',
    );
  }
  await webhooks.guard.addressesOf(url);
  return url.href;
}

async function findWebhook({ catalog, projectId }: ProjectContext, id: string): Promise<Webhook> {
  const row = await catalog.webhook.findFirst({ where: { projectId, id } });
  if (!row) throw notFound('webhook', id);
  return row;
}

async function update({ catalog, projectId }: ProjectContext, id: string, data: Partial<Webhook>): Promise<Webhook> {
  const [row] = await catalog.webhook.updateManyAndReturn({ where: { projectId, id }, data: { ...data, projectId } });
  if (!row) throw notFound('webhook', id);
  return row;
}

export async function createWebhook(
  context: ProjectContext,
  { url, events = WEBHOOK_EVENTS }: { url: string; events?: readonly WebhookEvent[] },
): Promise<WebhookView & { secret: string }> {
  const { catalog, projectId } = context;
  if ((await catalog.webhook.count({ where: { projectId } })) >= MOST_ENDPOINTS) {
    throw new Rejection('conflict', 'too-many-webhooks', `A project can have ${MOST_ENDPOINTS} webhooks. Delete one.`);
  }
  const id = `whk_${randomBytes(12).toString('hex')}`;
  const data = { id, projectId, url: await checkedUrl(context, url), events: events.join(' '), secret: newSecret() };
  return { ...presentWebhook(await catalog.webhook.create({ data })), secret: data.secret };
}

export function listWebhooks({ catalog, projectId }: ProjectContext, paging: PageRequest): Promise<Page<WebhookView>> {
  return readPage(
    (page) => catalog.webhook.findMany({ ...page, where: { ...page.where, projectId } }),
    presentWebhook,
    paging,
  );
}

export async function getWebhook(context: ProjectContext, id: string): Promise<WebhookView> {
  return presentWebhook(await findWebhook(context, id));
}

export async function changeWebhook(context: ProjectContext, id: string, change: WebhookChange): Promise<WebhookView> {
  await findWebhook(context, id);
  const data: Partial<Webhook> = { events: change.events?.join(' ') };
  if (change.url !== undefined) data.url = await checkedUrl(context, change.url);
  if (change.enabled !== undefined) data.disabledReason = change.enabled ? null : 'It was disabled on request.';
  return presentWebhook(await update(context, id, data));
}

/** The secret before this one goes on signing, beside it, for the overlap. */
export async function rotateSecret(
  context: ProjectContext,
  id: string,
  overlapSeconds = DEFAULT_OVERLAP_SECONDS,
): Promise<WebhookView & { secret: string }> {
  const { secret: oldSecret } = await findWebhook(context, id);
  const oldSecretUntil = new Date(Date.now() + overlapSeconds * 1000);
  const row = await update(context, id, { secret: newSecret(), oldSecret, oldSecretUntil });
  return { ...presentWebhook(row), secret: row.secret };
}

export async function deleteWebhook(context: ProjectContext, id: string): Promise<void> {
  await findWebhook(context, id);
  await context.catalog.$transaction(async (tx) => {
    await tx.webhook.deleteMany({ where: { id } });
    await tx.webhookDelivery.deleteMany({ where: { webhookId: id } });
  });
}

export async function listDeliveries(
  context: ProjectContext,
  webhookId: string,
  paging: PageRequest,
): Promise<Page<DeliveryView>> {
  await findWebhook(context, webhookId);
  return readPage(
    (page) => context.catalog.webhookDelivery.findMany({ ...page, where: { ...page.where, webhookId } }),
    presentDelivery,
    paging,
  );
}

/** Gives every message that was given up its attempts again. Returns how many there are. */
export async function retryFailed(context: ProjectContext, webhookId: string): Promise<number> {
  if ((await findWebhook(context, webhookId)).disabledReason) {
    throw new Rejection('conflict', 'webhook-disabled', 'The webhook is disabled. Enable it first.');
  }
  const where = { webhookId, dueAt: null, deliveredAt: null };
  return (await context.catalog.webhookDelivery.updateMany({ where, data: { attempts: 0, dueAt: new Date() } })).count;
}
