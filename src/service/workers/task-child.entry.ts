// A long-lived child process that does one task at a time for its parent.
import { Worker } from 'node:worker_threads';
import { createThreadPool } from '../../kernels/thread-pool.js';
import { entryFile } from '../../package-files.js';
import { codeOf, messageOf } from '../errors.js';
import { loadEngine } from './engine.js';
import { type ChildMessage, type ChildSettings, HURRY, type TaskRequest } from './protocol.js';
import { rehearse } from './rehearsal.js';
import { TASKS } from './tasks.js';

const settings = JSON.parse(process.argv[2]) as ChildSettings;
const { threads, recipeModules, plugins = [] } = settings;
const send = (message: ChildMessage) => void process.send?.(message);

new Worker(entryFile('parent-watch'), { workerData: settings }).unref();
process.on('disconnect', () => process.exit());
// A terminal or a service manager signals the whole group. The parent decides what becomes of the task.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);

const registry = loadEngine(recipeModules, plugins).then((engine) => engine.registry);
const pool = createThreadPool(threads);
const progress = (fraction: number, message: string) => send({ type: 'progress', fraction, message });

const tasks = { ...TASKS, rehearse };
let hurried = false;

process.on('message', async (request: TaskRequest | typeof HURRY) => {
  hurried = request === HURRY;
  if (request === HURRY) return;
  try {
    const context = { registry: await registry, pool, progress, isHurried: () => hurried };
    const output = await tasks[request.name](request.input as never, context);
    send({ type: 'done', output, residentBytes: process.memoryUsage.rss() });
  } catch (error) {
    send({ type: 'error', message: messageOf(error), stack: (error as Error | undefined)?.stack, code: codeOf(error) });
  }
});
