// IVOA Universal Worker Service 1.1. The list is named `async` because clients of TAP, such as pyvo, assume so.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Rejection } from '../../service/errors.js';
import * as control from '../../service/uws/control.js';
import { getUwsJob, listUwsJobs, type UwsView, waitForChange } from '../../service/uws/reading.js';
import type { Api } from '../api.js';
import { answerError, sendProblem } from '../problems.js';
import { ById, operation } from '../schemas/common.js';
import * as forms from '../schemas/uws.js';
import { fieldsOf, parametersIn, settingsOf, timeOf } from '../uws/fields.js';
import { jobListXml, jobUrl, jobXml, parametersXml, resultsXml } from '../uws/xml.js';
import { whileWanted } from '../waiting.js';

const about = operation('uws');
const FORM = 'application/x-www-form-urlencoded';
const XML = 'text/xml';
const TEXT = 'text/plain';
/** Below the 60 s after which proxies commonly hang up. Clients ask again. */
const LONGEST_WAIT = 55;

const answers = (type: string) => ({
  200: { description: 'As UWS 1.1 defines it.', content: { [type]: { schema: { type: 'string' } } } },
});
const SEE_OTHER = { 303: { description: 'Done. Location names the job, or after a deletion the list.', type: 'null' } };
const posting = (id: string, summary: string) => ({
  ...about(id, summary),
  consumes: [FORM],
  response: SEE_OTHER as object,
});

const originOf = ({ protocol, host }: FastifyRequest) =>
  process.env.SLITWORKS_PUBLIC_URL?.replace(/\/+$/, '') || `${protocol}://${host}`;
const send = (reply: FastifyReply, type: string, body: string) => reply.type(`${type}; charset=utf-8`).send(body);
const toJob = (reply: FastifyReply, id: string) => reply.redirect(jobUrl(originOf(reply.request), id), 303);

const PARTS: [name: string, type: string, text: (job: UwsView, origin: string) => string][] = [
  ['Phase', TEXT, (job) => job.phase],
  ['ExecutionDuration', TEXT, (job) => String(job.executionDuration)],
  ['Destruction', TEXT, (job) => job.destruction ?? ''],
  ['Quote', TEXT, () => ''],
  ['Owner', TEXT, (job) => job.owner],
  ['Error', TEXT, ({ error }) => (error ? `${error.code}: ${error.message}` : '')],
  ['Parameters', XML, parametersXml],
  ['Results', XML, resultsXml],
];

function speakUws(app: Api): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(FORM, { parseAs: 'string' }, async (_: FastifyRequest, body: string) => fieldsOf(body));
  app.addHook('preValidation', async (request, reply) => {
    reply.header('cache-control', 'no-store');
    const query = request.url.split('?').slice(1).join('?');
    if (request.method === 'POST') {
      // Clients put a POST's fields in its query too.
      request.body = { ...fieldsOf(query), ...(request.body as object) };
      request.query = {};
    } else request.query = fieldsOf(query, request.routeOptions.url?.endsWith('/async') ? ['PHASE'] : []);
  });
  app.setErrorHandler((error: Error & { statusCode?: number }, request, reply) => {
    if (error instanceof Rejection && error.kind === 'conflict') {
      return sendProblem(reply, { status: 403, code: error.code, detail: error.message });
    }
    if (error.statusCode !== 415) return answerError(error, request, reply);
    return sendProblem(reply, { status: 415, code: 'unsupported-media-type', detail: `Send the body as ${FORM}.` });
  });
}

function readingRoutes(app: Api): void {
  app.get(
    '/async',
    { schema: { ...about('uwsListJobs', 'List jobs'), querystring: forms.ListQuery, response: answers(XML) } },
    async (request, reply) => {
      const { PHASE: phases, AFTER, LAST: last } = request.query;
      const after = AFTER === undefined ? undefined : timeOf('AFTER', AFTER);
      return send(
        reply,
        XML,
        jobListXml(await listUwsJobs(request.project, { phases, after, last }), originOf(request)),
      );
    },
  );

  app.get(
    '/async/:id',
    {
      schema: { ...about('uwsGetJob', 'One job'), params: ById, querystring: forms.WaitQuery, response: answers(XML) },
    },
    async (request, reply) => {
      const { project, params, query } = request;
      if (query.WAIT) {
        const signal = whileWanted(reply, query.WAIT < 0 ? LONGEST_WAIT : Math.min(query.WAIT, LONGEST_WAIT));
        await waitForChange(project, params.id, { phase: query.PHASE, signal });
      }
      return send(reply, XML, jobXml(await getUwsJob(project, params.id), originOf(request)));
    },
  );

  for (const [name, type, text] of PARTS) {
    app.get(
      `/async/:id/${name.toLowerCase()}`,
      { schema: { ...about(`uwsGet${name}`, `A job's ${name.toLowerCase()}`), params: ById, response: answers(type) } },
      async (request, reply) =>
        send(reply, type, text(await getUwsJob(request.project, request.params.id), originOf(request))),
    );
  }
}

async function destroy(reply: FastifyReply, id: string): Promise<FastifyReply> {
  await control.destroyUwsJob(reply.request.project, id);
  return reply.redirect(`${originOf(reply.request)}/uws/async`, 303);
}

function writingRoutes(app: Api): void {
  app.post(
    '/async',
    { schema: { ...posting('uwsCreateJob', 'Create a PENDING job'), body: forms.CreationForm } },
    async ({ project, body }, reply) => {
      const settings = { ...settingsOf(body), run: body.PHASE === 'RUN' };
      return toJob(
        reply,
        await control.createUwsJob(project, parametersIn(body, Object.keys(forms.CONTROLS)), settings),
      );
    },
  );

  app.delete(
    '/async/:id',
    { schema: { ...about('uwsDeleteJob', 'Abort and delete a job'), params: ById, response: SEE_OTHER as object } },
    ({ params }, reply) => destroy(reply, params.id),
  );

  app.post(
    '/async/:id',
    {
      schema: { ...posting('uwsChangeJob', 'Delete a job, or set its parameters'), params: ById, body: forms.JobForm },
    },
    async ({ project, params: { id }, body }, reply) => {
      if (body.ACTION) return destroy(reply, id);
      await control.setParameters(project, id, parametersIn(body));
      return toJob(reply, id);
    },
  );

  app.post(
    '/async/:id/parameters',
    {
      schema: {
        ...posting('uwsSetParameters', "Set a PENDING job's parameters"),
        params: ById,
        body: forms.ParametersForm,
      },
    },
    async ({ project, params: { id }, body }, reply) => {
      await control.setParameters(project, id, parametersIn(body));
      return toJob(reply, id);
    },
  );

  app.post(
    '/async/:id/phase',
    { schema: { ...posting('uwsSetPhase', 'Run or abort a job'), params: ById, body: forms.PhaseForm } },
    async ({ project, params: { id }, body }, reply) => {
      await (body.PHASE === 'RUN' ? control.runUwsJob : control.abortUwsJob)(project, id);
      return toJob(reply, id);
    },
  );

  for (const [name, form] of [
    ['ExecutionDuration', forms.DurationForm],
    ['Destruction', forms.DestructionForm],
  ] as const) {
    app.post(
      `/async/:id/${name.toLowerCase()}`,
      { schema: { ...posting(`uwsSet${name}`, `Set a job's ${name.toLowerCase()}`), params: ById, body: form } },
      async ({ project, params: { id }, body }, reply) => {
        await control.changeSettings(project, id, settingsOf(body));
        return toJob(reply, id);
      },
    );
  }
}

export function uwsRoutes(app: Api): void {
  speakUws(app);
  readingRoutes(app);
  writingRoutes(app);
}
