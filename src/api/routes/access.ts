import { createKey, listKeys, revokeKey } from '../../service/access/keys.js';
import { getProject } from '../../service/access/projects.js';
import { Rejection } from '../../service/errors.js';
import type { Api } from '../api.js';
import { Key, KeyRequest, NewKey, Project } from '../schemas/access.js';
import { ById, operation, pageOf, PAGING, strict } from '../schemas/common.js';

const about = operation('access');
const config = { scope: 'admin' } as const;

export function accessRoutes(app: Api): void {
  app.get(
    '/project',
    { schema: { ...about('getProject', "The caller's project, its usage and quotas"), response: { 200: Project } } },
    ({ project }) => getProject(project.catalog, project.projectId),
  );

  app.post(
    '/keys',
    {
      config,
      schema: { ...about('createKey', 'Make a key for this project'), body: KeyRequest, response: { 201: NewKey } },
    },
    async ({ project, caller, body }, reply) => {
      if (!caller?.keyId) {
        const message = 'The first key locks the server, so only its operator can make it, with slitworks keys create.';
        throw new Rejection('forbidden', 'first-key', message);
      }
      const key = await createKey(project.catalog, project.projectId, body);
      return reply.code(201).header('cache-control', 'no-store').send(key);
    },
  );

  app.get(
    '/keys',
    {
      config,
      schema: {
        ...about('listKeys', "List this project's keys"),
        querystring: strict(PAGING),
        response: { 200: pageOf(Key) },
      },
    },
    ({ project, query }) => listKeys(project.catalog, project.projectId, query),
  );

  app.post(
    '/keys/:id/revoke',
    { config, schema: { ...about('revokeKey', 'Revoke a key for good'), params: ById, response: { 200: Key } } },
    ({ project, params }) => revokeKey(project.catalog, project.projectId, params.id),
  );
}
