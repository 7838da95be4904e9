import { reprocess } from '../../service/resources/reprocessing.js';
import { createRule, deleteRule, getRule, listRuleFrames, listRules } from '../../service/resources/rules.js';
import type { Api } from '../api.js';
import { ById, operation, pageOf, PAGING, strict } from '../schemas/common.js';
import { Reprocessing, ReprocessingRequest, Rule, RuleFrame, RuleRequest } from '../schemas/rules.js';
import { DELETED } from './deletion.js';

const about = operation('rules');

export function ruleRoutes(app: Api): void {
  app.post(
    '/rules',
    {
      schema: { ...about('createRule', 'Reduce exposures as they arrive'), body: RuleRequest, response: { 201: Rule } },
    },
    async ({ project, body }, reply) => {
      const rule = await createRule(project, body);
      return reply.code(201).header('location', `/v1/rules/${rule.id}`).send(rule);
    },
  );

  app.get(
    '/rules',
    { schema: { ...about('listRules', 'List rules'), querystring: strict(PAGING), response: { 200: pageOf(Rule) } } },
    ({ project, query }) => listRules(project, query),
  );

  app.get(
    '/rules/:id',
    { schema: { ...about('getRule', 'One rule'), params: ById, response: { 200: Rule } } },
    ({ project, params }) => getRule(project, params.id),
  );

  app.get(
    '/rules/:id/frames',
    {
      schema: {
        ...about('listRuleFrames', "A rule's exposures, each with its latest reduction"),
        params: ById,
        querystring: strict(PAGING),
        response: { 200: pageOf(RuleFrame) },
      },
    },
    ({ project, params, query }) => listRuleFrames(project, params.id, query),
  );

  app.delete(
    '/rules/:id',
    { schema: { ...about('deleteRule', 'End a rule. Its reductions stay'), params: ById, response: DELETED } },
    async ({ project, params }, reply) => {
      await deleteRule(project, params.id);
      return reply.code(204).send(null);
    },
  );

  app.post(
    '/reprocessing',
    {
      schema: {
        ...operation('reductions')('reprocess', 'Reduce the exposures that a search finds'),
        body: ReprocessingRequest,
        response: { 200: Reprocessing, 202: Reprocessing },
      },
    },
    async ({ project, body }, reply) => reply.code(body.dryRun ? 200 : 202).send(await reprocess(project, body)),
  );
}
