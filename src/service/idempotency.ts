import { randomBytes } from 'node:crypto';
import type { ProjectContext, ServiceContext } from './context.js';
import { Rejection } from './errors.js';
import { repeat } from './repeat.js';

export const KEY_HOURS = 24;
/** How long after its process has died an attempt still counts as at work. */
const HOLD_MS = 10_000;
const RENEW_MS = 3_000;

export interface StoredAnswer {
  status: number;
  headers: Record<string, string>;
  body: string;
}

/** The right to work on a key. One of the three endings must follow. */
export interface Attempt {
  /** The same for every attempt on this key. */
  token: string;
  /** An earlier attempt broke off, perhaps after it had committed its work. */
  resumed: boolean;
  finish(answer: StoredAnswer): Promise<void>;
  /** The outcome is unknown: lets the next attempt begin at once. */
  breakOff(): Promise<void>;
  /** Nothing was done: frees the key. */
  forget(): Promise<void>;
}

const fromNow = (ms: number) => new Date(Date.now() + ms);

function hold(
  { catalog, log }: ServiceContext,
  where: { projectId: string; key: string; token: string; attempt: number },
): Attempt {
  const update = (data: { heldUntil?: Date; answer?: string }) => catalog.idempotencyKey.updateMany({ where, data });
  const renew = () => update({ heldUntil: fromNow(HOLD_MS) });
  const renewal = repeat(renew, RENEW_MS, (err) => log.warn({ err }, 'An idempotency key could not be held'));
  async function end(change: () => Promise<unknown>): Promise<void> {
    await renewal.stop();
    await change();
  }
  return {
    token: where.token,
    resumed: where.attempt > 1,
    finish: (answer) => end(() => update({ answer: JSON.stringify(answer) })),
    breakOff: () => end(() => update({ heldUntil: new Date(0) })),
    forget: () => end(() => catalog.idempotencyKey.deleteMany({ where })),
  };
}

/** Gives the first answer under this key, or the right to make it. The catalog decides between rivals. */
export async function claimKey(
  context: ProjectContext,
  key: string,
  fingerprint: string,
): Promise<{ answer: StoredAnswer } | { attempt: Attempt }> {
  const { projectId } = context;
  const keys = context.catalog.idempotencyKey;
  const id = { projectId, key };
  await keys.deleteMany({ where: { ...id, expiresAt: { lt: new Date() } } });
  const first = { ...id, token: randomBytes(12).toString('hex'), attempt: 1 };
  const times = { heldUntil: fromNow(HOLD_MS), expiresAt: fromNow(KEY_HOURS * 3_600_000) };
  const created = await keys.createMany({ data: [{ ...first, ...times, fingerprint }], skipDuplicates: true });
  if (created.count === 1) return { attempt: hold(context, first) };

  const row = await keys.findFirst({ where: id });
  if (row && row.fingerprint !== fingerprint) {
    throw new Rejection(
      'unprocessable',
      'idempotency-key-reused',
      'This Idempotency-Key was used for another request.',
    );
  }
  if (row?.answer) return { answer: JSON.parse(row.answer) };
  if (row) {
    const next = { ...id, token: row.token, attempt: row.attempt + 1 };
    const taken = await keys.updateMany({
      where: { ...next, attempt: row.attempt, answer: null, heldUntil: { lt: new Date() } },
      data: { attempt: next.attempt, heldUntil: fromNow(HOLD_MS) },
    });
    if (taken.count === 1) return { attempt: hold(context, next) };
  }
  const message = 'A request with this Idempotency-Key is still at work. Send it again in a moment.';
  throw new Rejection('conflict', 'idempotency-key-in-use', message);
}

export async function expireKeys({ catalog }: ServiceContext, now = new Date()): Promise<void> {
  await catalog.idempotencyKey.deleteMany({ where: { expiresAt: { lt: now } } });
}
