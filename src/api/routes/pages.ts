import type { FastifyReply } from 'fastify';
import { hasEnded } from '../../service/catalog/status.js';
import { searchFrames } from '../../service/resources/frames.js';
import { type ReductionSummary, searchReductions } from '../../service/resources/reductions.js';
import type { Api } from '../api.js';
import { type Html, html, table } from '../html.js';
import { FrameSearch } from '../schemas/frames.js';

function sendPage(reply: FastifyReply, title: string, content: Html): FastifyReply {
  const page = html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width" />
      <meta name="color-scheme" content="light dark" />
      <title>${title} - slitworks</title>
      <nav><a href="/">Reductions</a> | <a href="/frames">Frames</a> | <a href="/docs">API reference</a></nav>
      <h1>${title}</h1>
      ${content}
    </html>`;
  return reply
    .type('text/html; charset=utf-8')
    .header('content-security-policy', "default-src 'none'")
    .send(page.markup);
}

function reductionRow({ id, status, progress, createdAt }: ReductionSummary) {
  const url = `/v1/reductions/${id}`;
  const results = html`<a href="${url}/report">report</a>, <a href="${url}/archive">all products</a>`;
  return [
    html`<a href="${url}">${id}</a>`,
    createdAt,
    status,
    hasEnded(status) ? results : `${Math.round(progress * 100)}%`,
  ];
}

export function pageRoutes(app: Api): void {
  app.get('/', { schema: { hide: true } }, async ({ project }, reply) => {
    const { items } = await searchReductions(project, {});
    return sendPage(
      reply,
      'Reductions',
      table(['Reduction', 'Submitted', 'Status', 'Results'], items.map(reductionRow)),
    );
  });

  app.get('/frames', { schema: { hide: true, querystring: FrameSearch } }, async ({ project, query }, reply) => {
    const { items, next } = await searchFrames(project, query);
    const rows = items.map(({ id, name, kind, target, instrument, dateObs }) => [
      html`<a href="/v1/frames/${id}">${name}</a>`,
      kind,
      target,
      instrument,
      dateObs,
    ]);
    const older = new URLSearchParams({ ...(query as Record<string, string>), cursor: next ?? '' }).toString();
    const more = next ? html`<p><a href="/frames?${older}">Older frames</a></p>` : undefined;
    return sendPage(reply, 'Frames', html`${table(['Name', 'Kind', 'Target', 'Instrument', 'Observed'], rows)}${more}`);
  });
}
