import { parentPort } from 'node:worker_threads';
import { createRegistry } from '../recipes/registry.js';
import { namedPlugins } from './plugins/names.js';
import { createTasks, type Tasks } from './tasks.js';
import { buffersOf, type WorkerMessage } from './worker-pool.js';

const [registry, plugins] = [createRegistry(), namedPlugins()];
// The main thread reports what is wrong with them.
if (plugins.length > 0) await (await import('./plugins/load-plugins.js')).loadPlugins(plugins, registry);
const tasks = createTasks(registry);
const send = (message: WorkerMessage) =>
  parentPort?.postMessage(message, 'result' in message ? buffersOf(message.result) : []);

parentPort?.on('message', async ({ name, input }: { name: keyof Tasks; input: never }) => {
  try {
    send({ result: await tasks[name](input, (...progress) => send({ progress })) });
  } catch (error) {
    send({ error: error instanceof Error ? error : new Error(String(error)) });
  }
});
