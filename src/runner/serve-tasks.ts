import { parentPort } from 'node:worker_threads';
import { createRegistry } from '../recipes/registry.js';
import { runInOwnThread } from './own-thread.js';
import { namedPlugins } from './plugins/names.js';
import { createTasks, type Tasks } from './tasks.js';
import type { WorkerMessage } from './worker-pool.js';

// Results are copied: a thread that transfers a buffer is slower at every loop over pixels from then on.
const send = (message: WorkerMessage) => parentPort?.postMessage(message);

/** The life of a thread of a worker pool. It answers in the order in which it was asked. */
export async function serveTasks(): Promise<void> {
  const [registry, plugins] = [createRegistry(), namedPlugins()];
  // The main thread reports what is wrong with them.
  if (plugins.length > 0) await (await import('./plugins/load-plugins.js')).loadPlugins(plugins, registry);
  const runner = runInOwnThread(createTasks(registry));
  parentPort?.on('message', async ({ name, input }: { name: keyof Tasks; input: never }) => {
    try {
      send({ result: await runner.run(name, input, (...progress) => send({ progress })) });
    } catch (error) {
      send({ error: error instanceof Error ? error : new Error(String(error)) });
    }
  });
}
