import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import { stringify } from 'yaml';
import { knownProfiles } from '../instruments/profiles.js';
import { VERSION } from '../package-files.js';
import { describeRecipe } from '../recipes/help.js';
import type { Registry } from '../recipes/registry.js';
import type { Api } from './api.js';
import { NAMED_SCHEMAS } from './schemas/common.js';

const API_KEY = {
  type: 'http',
  scheme: 'bearer',
  description:
    'A key from `slitworks keys create`. GET needs the scope read and other methods write, unless the route names ' +
    'another. A server that has never had a key needs none, and listens on loopback only.',
} as const;

export const openapiYaml = (app: Api): string =>
  stringify(app.swagger(), { aliasDuplicateObjects: false, lineWidth: 120 });

/** Collects the routes that are added after it, and serves their description. */
export async function describeApi(app: Api, registry: Registry): Promise<void> {
  for (const schema of NAMED_SCHEMAS) app.addSchema(schema);
  const parameters = registry.list().map((recipe) => [`${recipe.name}.parameters`, describeRecipe(recipe).parameters]);
  const instruments = {
    type: 'string',
    description: 'The instrument profiles that this server knows by name.',
    enum: knownProfiles().map(({ name }) => name),
  };
  const schemas = { ...Object.fromEntries(parameters), InstrumentName: instruments };
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'slitworks',
        version: VERSION,
        description: 'Turns raw astronomical spectrograph frames into calibrated spectra.',
        license: { name: 'BSD-3-Clause', identifier: 'BSD-3-Clause' },
      },
      security: [{ apiKey: [] }],
      components: { schemas, securitySchemes: { apiKey: API_KEY } },
    },
    refResolver: { buildLocalReference: (schema) => String(schema.$id) },
  });
  await app.register(swaggerUi, { routePrefix: '/docs', theme: { title: 'slitworks API' } });
  app.get('/openapi.yaml', { schema: { hide: true } }, (_, reply) =>
    reply.type('application/yaml').send(openapiYaml(app)),
  );
}
