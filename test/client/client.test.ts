import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import * as library from '../../src/client/index.js';
import { packageFile } from '../../src/package-files.js';

const { createClient, followEvents, ServiceError, UnreachableError, waitForEnd } = library;

const json =
  (status: number, body: object, headers = {}): RequestListener =>
  (_, response) =>
    response
      .writeHead(status, { 'content-type': `application/${status < 400 ? '' : 'problem+'}json`, ...headers })
      .end(JSON.stringify(body));
const event = (id: number, status: string) => `id: ${id}\ndata: ${JSON.stringify({ id: 'job_1', status })}\n\n`;

/** A server that gives these answers in turn. 'restart' drops every connection and listens again a moment later. */
async function scripted(...answers: (RequestListener | 'restart')[]) {
  const heard: Record<string, unknown>[] = [];
  const server = createServer((request, response) => {
    heard.push(request.headers);
    const answer = answers.shift();
    if (answer !== 'restart') return answer?.(request, response);
    server.close().closeAllConnections();
    setTimeout(() => server.listen(port, '127.0.0.1'), 400);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${port}`, heard };
}

it('waits through a restart and a rate limit, with its key', async () => {
  const limited = json(429, { status: 429, detail: 'Slow down.' }, { 'retry-after': '1' });
  const { url, heard } = await scripted(
    limited,
    json(200, { status: 'running' }),
    'restart',
    json(200, { status: 'failed' }),
  );
  expect(await waitForEnd(createClient(url, { apiKey: 'k' }), 'job', 'job_1')).toEqual({ status: 'failed' });
  expect(heard.map(({ authorization }) => authorization)).toEqual(Array(4).fill('Bearer k'));
});

it('resumes events after the last that it saw', async () => {
  const { url, heard } = await scripted(
    (_, response) => response.write(`${event(4, 'running')}id: 5\nda`, () => setTimeout(() => response.destroy(), 200)),
    'restart',
    (_, response) => response.end(event(5, 'succeeded')),
  );
  const statuses = [];
  for await (const { status } of followEvents(createClient(url), 'job', 'job_1')) statuses.push(status);
  expect([statuses, heard.at(-1)!['last-event-id']]).toEqual([['running', 'succeeded'], '4']);
});

it('stops at a lasting problem, at the end of its patience, and on request', async () => {
  const { url } = await scripted(json(404, { status: 404, detail: 'No job.' }), (request) => request.destroy());
  const wait = (patience = {}) => waitForEnd(createClient(url), 'reduction', 'red_1', patience);
  await expect(wait()).rejects.toBeInstanceOf(ServiceError);
  await expect(wait({ patienceSeconds: 0 })).rejects.toBeInstanceOf(UnreachableError);
  await expect(wait({ signal: AbortSignal.timeout(50) })).rejects.toMatchObject({ name: 'TimeoutError' });
});

it("bundles for a browser, and runs with a browser's globals alone", async () => {
  const entryPoints = [packageFile('dist/client.js')];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    platform: 'browser',
    globalName: 'slitworks',
    write: false,
  });
  const globals = { fetch, Request, Response, Headers, FormData, URL, URLSearchParams, setTimeout, clearTimeout };
  const loaded: typeof library = runInNewContext(`${outputFiles[0].text}; slitworks`, globals);
  const { url } = await scripted(json(200, { status: 'succeeded' }));
  expect(await loaded.waitForEnd(loaded.createClient(url), 'job', 'job_1')).toEqual({ status: 'succeeded' });
});
