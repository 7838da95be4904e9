import { loadPrecompiled } from './load-precompiled.js';
import type * as Serving from './serve-tasks.js';

const { serveTasks } = loadPrecompiled<typeof Serving>() ?? (await import('./serve-tasks.js'));
await serveTasks();
