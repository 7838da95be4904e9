import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Api } from './api.js';

/** A proxy's or client's own id is kept if it is plain, so that one id runs through both logs. */
export function requestId({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.-]{8,128}$/.test(given) ? given : randomUUID();
}

/** Writes the line that ties a request's id to the job or reduction that it made, whose id the workers log. */
export function logAcceptedWork(app: Api): void {
  app.addHook('onResponse', async (request, reply) => {
    const [id, type] = /\b(job|red)_[0-9a-f]+$/.exec(String(reply.getHeader('location'))) ?? [];
    if (id) request.log.info({ [type === 'job' ? 'jobId' : 'reductionId']: id }, 'Work was accepted');
  });
}
