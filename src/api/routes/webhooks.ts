import { Type } from 'typebox';
import * as webhooks from '../../service/resources/webhooks.js';
import type { Api } from '../api.js';
import { ById, operation, pageOf, PAGING, strict } from '../schemas/common.js';
import {
  Rotation,
  Webhook,
  WebhookChange,
  WebhookDelivery,
  WebhookRequest,
  WebhookWithSecret,
} from '../schemas/webhooks.js';

const about = operation('webhooks');
const querystring = strict(PAGING);
const params = ById;

export function webhookRoutes(app: Api): void {
  app.addHook('onRequest', async (_, reply) => void reply.header('cache-control', 'no-store'));

  app.post(
    '/webhooks',
    {
      schema: {
        ...about('createWebhook', 'Add an endpoint'),
        body: WebhookRequest,
        response: { 201: WebhookWithSecret },
      },
    },
    async ({ project, body }, reply) => {
      const webhook = await webhooks.createWebhook(project, body);
      return reply.code(201).header('location', `/v1/webhooks/${webhook.id}`).send(webhook);
    },
  );

  app.get(
    '/webhooks',
    { schema: { ...about('listWebhooks', 'List endpoints'), querystring, response: { 200: pageOf(Webhook) } } },
    ({ project, query }) => webhooks.listWebhooks(project, query),
  );

  app.get(
    '/webhooks/:id',
    { schema: { ...about('getWebhook', 'One endpoint'), params, response: { 200: Webhook } } },
    ({ project, params: { id } }) => webhooks.getWebhook(project, id),
  );

  app.patch(
    '/webhooks/:id',
    {
      schema: {
        ...about('changeWebhook', 'Change, disable or enable an endpoint'),
        params,
        body: WebhookChange,
        response: { 200: Webhook },
      },
    },
    ({ project, params: { id }, body }) => webhooks.changeWebhook(project, id, body),
  );

  app.delete(
    '/webhooks/:id',
    {
      schema: {
        ...about('deleteWebhook', 'Delete an endpoint and its messages'),
        params,
        response: { 204: Type.Null({ description: 'Deleted.' }) },
      },
    },
    async ({ project, params: { id } }, reply) => {
      await webhooks.deleteWebhook(project, id);
      return reply.code(204).send(null);
    },
  );

  app.post(
    '/webhooks/:id/rotate',
    {
      schema: {
        ...about('rotateWebhookSecret', 'Make a new secret'),
        params,
        querystring: Rotation,
        response: { 200: WebhookWithSecret },
      },
    },
    ({ project, params: { id }, query }) => webhooks.rotateSecret(project, id, query.overlap),
  );

  app.get(
    '/webhooks/:id/deliveries',
    {
      schema: {
        ...about('listWebhookDeliveries', "An endpoint's messages"),
        params,
        querystring,
        response: { 200: pageOf(WebhookDelivery) },
      },
    },
    ({ project, params: { id }, query }) => webhooks.listDeliveries(project, id, query),
  );

  app.post(
    '/webhooks/:id/retry',
    {
      schema: {
        ...about('retryWebhookDeliveries', 'Send the failed messages again'),
        params,
        response: { 200: strict({ count: Type.Integer() }) },
      },
    },
    async ({ project, params: { id } }) => ({ count: await webhooks.retryFailed(project, id) }),
  );
}
