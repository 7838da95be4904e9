import { createRegistry } from '../recipes/registry.js';
import { addRoutes, createApp } from './app.js';
import { openapiYaml } from './openapi.js';

/** What openapi.yaml should hold. */
export async function describeBuiltInApi(): Promise<string> {
  const app = createApp();
  await addRoutes(app, createRegistry());
  await app.ready();
  return openapiYaml(app);
}
