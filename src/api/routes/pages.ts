import fastifyStatic from '@fastify/static';
import { packageFile } from '../../package-files.js';
import { hasEnded } from '../../service/catalog/status.js';
import { searchFrames } from '../../service/resources/frames.js';
import { type ReductionSummary, searchReductions } from '../../service/resources/reductions.js';
import type { Api } from '../api.js';
import { html, table } from '../html.js';
import { sendPage } from '../portal-page.js';
import { FrameSearch } from '../schemas/frames.js';

/** The views of src/portal/routes.ts that have no plain form. */
const VIEWS = [
  '/plan',
  '/nights/:id',
  '/jobs/:id',
  '/products',
  '/products/:id',
  '/frames/:id',
  '/recipes',
  '/recipes/:name',
  '/trends',
  '/spectrum/:id',
  '/image/:id',
  '/lines/:jobId',
];
const PAGE = { schema: { hide: true }, config: { signInPage: true } };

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
  app.register(fastifyStatic, {
    root: packageFile('dist', 'portal'),
    prefix: '/portal/',
    preCompressed: true,
    decorateReply: false,
    index: false,
  });
  for (const path of VIEWS) app.get(path, PAGE, (_, reply) => sendPage(reply, 'Portal'));
  // Makes a browser without JavaScript ask for the key as a password.
  app.get('/sign-in', { schema: { hide: true } }, (_, reply) => reply.redirect('/'));

  app.get('/', PAGE, async (request, reply) => {
    if (!request.caller) return sendPage(reply, 'Reductions');
    const { items } = await searchReductions(request.project, {});
    return sendPage(
      reply,
      'Reductions',
      table(['Reduction', 'Submitted', 'Status', 'Results'], items.map(reductionRow)),
    );
  });

  app.get('/frames', { ...PAGE, schema: { hide: true, querystring: FrameSearch } }, async (request, reply) => {
    if (!request.caller) return sendPage(reply, 'Frames');
    const { project, query } = request;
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
    const list = html`${table(['Name', 'Kind', 'Target', 'Instrument', 'Observed'], rows)}${more}`;
    // A program that reads this list gets no script with it.
    return sendPage(reply, 'Frames', list, { plainOnly: !request.headers.accept?.includes('text/html') });
  });
}
