import { reductionArchive } from '../../service/resources/archive.js';
import { planReduction, submitReduction } from '../../service/resources/reduction-submission.js';
import * as reductions from '../../service/resources/reductions.js';
import type { Api } from '../api.js';
import { asAttachment } from '../downloads.js';
import { idempotentId } from '../idempotency.js';
import { ById, bytes, operation, pageOf, Waiting } from '../schemas/common.js';
import { Plan, Reduction, ReductionRequest, ReductionSearch, ReductionSummary, Report } from '../schemas/reductions.js';
import { waitIfAsked } from '../waiting.js';

const about = operation('reductions');

export function reductionRoutes(app: Api): void {
  app.post(
    '/reductions',
    {
      schema: {
        ...about('submitReduction', 'Classify frames, match calibrations and run the whole chain'),
        body: ReductionRequest,
        response: { 200: Plan, 202: Reduction },
      },
    },
    async ({ project, body }, reply) => {
      if (body.dryRun) return planReduction(project, body);
      const id = await submitReduction(project, body, { id: idempotentId(reply.request, 'red') });
      const reduction = await reductions.getReduction(project, id);
      return reply.code(202).header('location', `/v1/reductions/${reduction.id}`).send(reduction);
    },
  );

  app.get(
    '/reductions',
    {
      schema: {
        ...about('listReductions', 'List reductions'),
        querystring: ReductionSearch,
        response: { 200: pageOf(ReductionSummary) },
      },
    },
    ({ project, query }) => reductions.searchReductions(project, query),
  );

  app.get(
    '/reductions/:id',
    {
      schema: {
        ...about('getReduction', 'One reduction'),
        params: ById,
        querystring: Waiting,
        response: { 200: Reduction },
      },
    },
    async ({ project, params: { id }, query }, reply) => {
      await waitIfAsked(reply, { type: 'reduction', id }, query.wait);
      return reductions.getReduction(project, id);
    },
  );

  app.post(
    '/reductions/:id/cancel',
    {
      schema: {
        ...about('cancelReduction', 'Cancel the steps that have not ended'),
        params: ById,
        response: { 200: Reduction },
      },
    },
    ({ project, params }) => reductions.cancelReduction(project, params.id),
  );

  app.get(
    '/reductions/:id/plan',
    {
      schema: {
        ...about('getPlan', 'The plan, with the reason for each choice'),
        params: ById,
        response: { 200: Plan },
      },
    },
    ({ project, params }) => reductions.reductionPlan(project, params.id),
  );

  app.get(
    '/reductions/:id/request',
    {
      schema: {
        ...about('getReductionRequest', 'What was asked for, to change and submit again'),
        params: ById,
        response: { 200: ReductionRequest },
      },
    },
    ({ project, params }) => reductions.reductionRequest(project, params.id),
  );

  app.get(
    '/reductions/:id/report',
    {
      schema: {
        ...about('getReport', 'The report, once it has ended'),
        params: ById,
        querystring: Waiting,
        response: { 200: Report },
      },
    },
    async ({ project, params: { id }, query }, reply) => {
      await waitIfAsked(reply, { type: 'reduction', id }, query.wait);
      return reductions.reductionReport(project, id);
    },
  );

  app.get(
    '/reductions/:id/archive',
    {
      schema: {
        ...about('getArchive', 'Every product and the report, once it has ended'),
        params: ById,
        querystring: Waiting,
        response: { 200: bytes('A zip of what `slitworks reduce` writes.', 'application/zip') },
      },
    },
    async ({ project, params: { id }, query }, reply) => {
      await waitIfAsked(reply, { type: 'reduction', id }, query.wait);
      const archive = await reductionArchive(project, id);
      return asAttachment(reply, `${id}.zip`, 'application/zip').send(archive);
    },
  );
}
