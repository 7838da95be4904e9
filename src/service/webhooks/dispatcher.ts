// Sends the outbox. Any number of processes may do so at once.
import { setMaxListeners } from 'node:events';
import type { Webhook, WebhookDelivery } from '../catalog/generated/client.js';
import { storable } from '../catalog/catalog.js';
import type { ServiceContext } from '../context.js';
import { codeOf, messageOf, Rejection } from '../errors.js';
import { repeat, type Repetition } from '../repeat.js';
import { post } from './post.js';
import { signedHeaders } from './signature.js';

const POLL_MS = 1_000;
/** An endpoint gets one message at a time from a process, so a slow one holds up no other. */
const MOST_ENDPOINTS_AT_ONCE = 64;
/** A claim outlasts its attempt by this, for the catalog's delay and clocks that differ. */
const CLAIM_MARGIN_SECONDS = 40;
const JITTER = 0.2;
const LONGEST_RETRY_AFTER = 86_400;
const KEEP_SECONDS = 30 * 86_400;

interface Outcome {
  status?: number;
  retryAfter?: string;
  result: string;
}

const inSeconds = (seconds: number) => new Date(Date.now() + seconds * 1000);

/** Of the processes that try, one succeeds. If it dies, the message falls due again. */
async function claim({ catalog, webhooks }: ServiceContext, { id, attempts }: WebhookDelivery): Promise<boolean> {
  const { count } = await catalog.webhookDelivery.updateMany({
    where: { id, attempts, dueAt: { lte: new Date() } },
    data: { attempts: attempts + 1, dueAt: inSeconds(webhooks.timeoutSeconds + CLAIM_MARGIN_SECONDS) },
  });
  return count === 1;
}

async function attempt(
  { webhooks: { guard, timeoutSeconds } }: ServiceContext,
  { url, secret, oldSecret, oldSecretUntil }: Webhook,
  delivery: WebhookDelivery,
  stopping: AbortSignal,
): Promise<Outcome> {
  const now = new Date();
  const secrets = oldSecret && oldSecretUntil && oldSecretUntil > now ? [secret, oldSecret] : [secret];
  const posting = { url: new URL(url), headers: signedHeaders(delivery, secrets, now), body: delivery.body };
  const ending = new AbortController();
  const stop = () => ending.abort('The server stopped before the answer came.');
  const timer = setTimeout(() => ending.abort(`No answer came within ${timeoutSeconds} s.`), timeoutSeconds * 1000);
  stopping.addEventListener('abort', stop);
  if (stopping.aborted) stop();
  try {
    const reply = await post(guard, posting, ending.signal);
    return { ...reply, result: `HTTP ${reply.status}` };
  } catch (error) {
    if (ending.signal.aborted) return { result: ending.signal.reason };
    return { result: error instanceof Rejection ? error.message : (codeOf(error) ?? messageOf(error)) };
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener('abort', stop);
  }
}

function nextAttempt(pause: number | undefined, retryAfter = ''): Date | null {
  if (pause === undefined) return null;
  const asked = Number(retryAfter) || (Date.parse(retryAfter) - Date.now()) / 1000 || 0;
  return inSeconds(Math.max(pause * (1 + JITTER * Math.random()), Math.min(asked, LONGEST_RETRY_AFTER)));
}

async function record(context: ServiceContext, delivery: WebhookDelivery, outcome: Outcome): Promise<void> {
  const { catalog, webhooks, log } = context;
  const { id, webhookId, attempts } = delivery;
  const { status = 0, result } = outcome;
  const delivered = status >= 200 && status < 300;
  const dueAt = delivered || status === 410 ? null : nextAttempt(webhooks.pauseSeconds[attempts], outcome.retryAfter);
  if (status === 410) {
    await catalog.webhook.updateMany({ where: { id: webhookId }, data: { disabledReason: 'It answered 410 Gone.' } });
  }
  await catalog.webhookDelivery.updateMany({
    where: { id, attempts: attempts + 1 },
    data: { dueAt, deliveredAt: delivered ? new Date() : null, result: storable(result) },
  });
  if (!delivered && !dueAt) log.warn({ webhookId, messageId: id, result }, 'A webhook message was given up');
}

/** Sends what is due to one endpoint, longest due first. */
async function drain(context: ServiceContext, webhookId: string, stopping: AbortSignal): Promise<void> {
  const { catalog } = context;
  while (!stopping.aborted) {
    const where = { webhookId, dueAt: { lte: new Date() } };
    const delivery = await catalog.webhookDelivery.findFirst({ where, orderBy: [{ dueAt: 'asc' }, { seq: 'asc' }] });
    if (!delivery) return;
    const endpoint = await catalog.webhook.findUnique({ where: { id: webhookId } });
    if (!endpoint || endpoint.disabledReason) {
      await catalog.webhookDelivery.updateMany({ where, data: { dueAt: null, result: 'The endpoint is disabled.' } });
      return;
    }
    if (!(await claim(context, delivery))) continue;
    const outcome = await attempt(context, endpoint, delivery, stopping);
    await record(context, delivery, outcome);
    // An endpoint that does not answer gives up its place after each message.
    if (outcome.status === undefined) return;
  }
}

export function startDispatcher(context: ServiceContext): Repetition {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const draining = new Map<string, Promise<unknown>>();
  const report = (err: unknown) => context.log.error({ err }, 'Webhooks could not be sent');

  async function poll(): Promise<void> {
    const due = await context.catalog.webhookDelivery.groupBy({
      by: ['webhookId'],
      where: { dueAt: { lte: new Date() }, webhookId: { notIn: [...draining.keys()] } },
      orderBy: { _min: { dueAt: 'asc' } },
    });
    for (const { webhookId } of due.slice(0, MOST_ENDPOINTS_AT_ONCE - draining.size)) {
      const done = drain(context, webhookId, stopping.signal).catch(report);
      draining.set(
        webhookId,
        done.finally(() => draining.delete(webhookId)),
      );
    }
  }

  const polling = repeat(poll, POLL_MS, report);
  return {
    async stop() {
      stopping.abort();
      await polling.stop();
      await Promise.all(draining.values());
    },
  };
}

export async function forgetOldDeliveries({ catalog }: ServiceContext): Promise<void> {
  await catalog.webhookDelivery.deleteMany({ where: { dueAt: null, createdAt: { lt: inSeconds(-KEEP_SECONDS) } } });
}
