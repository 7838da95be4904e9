import type { FastifyReply } from 'fastify';
import { type Subject, waitForEnd } from '../service/resources/events.js';

/** Aborts when the caller has gone, the server is closing, or the seconds have passed. */
export function whileWanted(reply: FastifyReply, seconds?: number): AbortSignal {
  const wanted = new AbortController();
  const abort = () => wanted.abort();
  const { closing } = reply.server;
  const timer = seconds === undefined ? undefined : setTimeout(abort, seconds * 1000);
  if (closing.aborted || reply.raw.destroyed) abort();
  closing.addEventListener('abort', abort);
  reply.raw.once('close', () => {
    abort();
    clearTimeout(timer);
    closing.removeEventListener('abort', abort);
  });
  return wanted.signal;
}

/** Serves the query parameter `wait`. */
export async function waitIfAsked(reply: FastifyReply, subject: Subject, seconds: number | undefined): Promise<void> {
  if (seconds) await waitForEnd(reply.request.project, subject, whileWanted(reply, seconds));
}
