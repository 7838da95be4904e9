// What a parent and its children say to each other. Pixels never travel this way: messages name files.
import type { rehearse } from './rehearsal.js';
import type { TASKS } from './tasks.js';

type Tasks = typeof TASKS & { rehearse: typeof rehearse };

export interface ChildSettings {
  parentPid: number;
  threads: number;
  recipeModules: readonly string[];
  /** The folders of the plugins that the parent could load. */
  plugins?: readonly string[];
  /** A child whose resident memory passes this ends itself with `MEMORY_SIGNAL`. */
  mebibytes?: number;
}

/** Nothing else sends it, and it leaves no core file. Windows has no such signal, so there it looks like a crash. */
export const MEMORY_SIGNAL = process.platform === 'win32' ? 'SIGKILL' : 'SIGUSR2';

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

export interface TaskRequest {
  name: TaskName;
  input: unknown;
}

/** Asks the task in hand to end as soon as it can. */
export const HURRY = 'hurry';

export interface Progress {
  fraction: number;
  message: string;
}

export type ChildMessage =
  | ({ type: 'progress' } & Progress)
  | { type: 'done'; output: unknown; residentBytes: number }
  | { type: 'error'; message: string; stack?: string; code?: string };
