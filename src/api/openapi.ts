import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import { stringify } from 'yaml';
import { VERSION } from '../package-files.js';
import { describeRecipe } from '../recipes/help.js';
import type { Registry } from '../recipes/registry.js';
import type { Api } from './api.js';
import { NAMED_SCHEMAS } from './schemas/common.js';

export const openapiYaml = (app: Api): string =>
  stringify(app.swagger(), { aliasDuplicateObjects: false, lineWidth: 120 });

/** Collects the routes that are added after it, and serves their description. */
export async function describeApi(app: Api, registry: Registry): Promise<void> {
  for (const schema of NAMED_SCHEMAS) app.addSchema(schema);
  const parameters = registry.list().map((recipe) => [`${recipe.name}.parameters`, describeRecipe(recipe).parameters]);
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'slitworks',
        version: VERSION,
        description: 'Turns raw astronomical spectrograph frames into calibrated spectra.',
        license: { name: 'BSD-3-Clause', identifier: 'BSD-3-Clause' },
      },
      components: { schemas: Object.fromEntries(parameters) },
    },
    refResolver: { buildLocalReference: (schema) => String(schema.$id) },
  });
  await app.register(swaggerUi, { routePrefix: '/docs', theme: { title: 'slitworks API' } });
  app.get('/openapi.yaml', { schema: { hide: true } }, (_, reply) =>
    reply.type('application/yaml').send(openapiYaml(app)),
  );
}
