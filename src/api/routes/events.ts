import { Readable } from 'node:stream';
import { Type } from 'typebox';
import {
  eventsAfter,
  type EventView,
  followEvents,
  type Subject,
  subjectHasEnded,
} from '../../service/resources/events.js';
import type { Api } from '../api.js';
import { ById, bytes, operation } from '../schemas/common.js';
import { whileWanted } from '../waiting.js';

const KEEP_ALIVE_MS = 15_000;

const Resumption = Type.Object({
  'last-event-id': Type.Optional(Type.String({ pattern: '^\\d{1,18}$', description: 'the id of the last event seen' })),
});

async function* eventStream(batches: AsyncIterable<EventView[]>): AsyncIterable<string> {
  yield 'retry: 1000\n\n';
  let lastSent = Date.now();
  for await (const events of batches) {
    if (events.length === 0 && Date.now() - lastSent < KEEP_ALIVE_MS) continue;
    const blocks = events.map(({ seq, type, data }) => `id: ${seq}\nevent: ${type}\ndata: ${JSON.stringify(data)}\n\n`);
    yield blocks.join('') || ':\n\n';
    lastSent = Date.now();
  }
}

function addEventRoute(app: Api, type: Subject['type'], operationId: string): void {
  const schema = {
    ...operation(`${type}s`)(operationId, 'Progress as server-sent events, from the first to the last'),
    params: ById,
    headers: Resumption,
    response: {
      200: bytes(
        'Events named `job` or `reduction`, with `{id, status, progress, step?, message?}`.',
        'text/event-stream',
      ),
      204: { type: 'null', description: 'The last event has been seen. An EventSource stops here.' },
    },
  };
  app.get(`/${type}s/:id/events`, { schema, exposeHeadRoute: false }, async ({ project, params, headers }, reply) => {
    const subject = { type, id: params.id };
    const seq = BigInt(headers['last-event-id'] ?? 0);
    if ((await subjectHasEnded(project, subject)) && (await eventsAfter(project, subject, seq)).length === 0) {
      return reply.code(204).send(null);
    }
    return reply
      .type('text/event-stream; charset=utf-8')
      .headers({ 'cache-control': 'no-store', 'x-accel-buffering': 'no' })
      .send(Readable.from(eventStream(followEvents(project, subject, { seq, signal: whileWanted(reply) }))));
  });
}

export function eventRoutes(app: Api): void {
  addEventRoute(app, 'job', 'followJob');
  addEventRoute(app, 'reduction', 'followReduction');
}
