import type { Client, Schemas } from './client.js';
import { hasEnded, type Patience, patiently, pause } from './waiting.js';

export interface ProgressEvent {
  /** The job or reduction that changed. */
  id: string;
  status: Schemas['Job']['status'];
  progress: number;
  step?: string;
  message?: string;
}

const RETRY_MS = 1_000;

async function* readBlocks(body: ReadableStream<BufferSource>): AsyncIterable<{ id: string; data: string }> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = '';
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const blocks = (pending + chunk.value).split('\n\n');
      pending = blocks.pop() ?? '';
      for (const lines of blocks.map((block) => block.split('\n'))) {
        const field = (name: string) => lines.find((line) => line.startsWith(`${name}: `))?.slice(name.length + 2);
        const [id, data] = [field('id'), field('data')];
        if (id && data) yield { id, data };
      }
    }
  } catch {
    // A broken stream ends like any other: the caller asks for the rest.
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

/** Every event of a job or reduction, to its end. It resumes after a broken connection or a restart of the server. */
export async function* followEvents(
  client: Client,
  type: 'job' | 'reduction',
  id: string,
  patience: Patience = {},
): AsyncIterable<ProgressEvent> {
  const { signal } = patience;
  let lastSeen: string | undefined;
  for (;;) {
    const params = { path: { id }, header: { 'last-event-id': lastSeen } };
    const ask = () => client.GET(`/v1/${type}s/{id}/events`, { params, parseAs: 'stream', signal });
    const { data: body } = await patiently(ask, patience);
    if (!body) return;
    for await (const block of readBlocks(body)) {
      const event = JSON.parse(block.data) as ProgressEvent;
      lastSeen = block.id;
      yield event;
      if (event.id === id && hasEnded(event.status)) return;
    }
    await pause(RETRY_MS, signal);
  }
}
