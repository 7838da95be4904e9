// A server with the test recipes, as a process of its own. Prints its address when it listens.
import { join } from 'node:path';
import { startServer } from '../../src/api/server.js';

const recipeModules = [join(import.meta.dirname, 'test-recipes.js')];
const env = process.argv[3] === 'shared' ? process.env : undefined;
const server = await startServer({ data: process.argv[2], env, port: 0, workers: 2, recipeModules });
process.on('SIGTERM', () => server.close());
console.log(server.url);
