import { workerData } from 'node:worker_threads';
import { instantiateKernels } from './module.js';
import type { ThreadData } from './shared-runner.js';
import { TaskBoard } from './task-board.js';

const { module, memory, board } = workerData as ThreadData;
new TaskBoard(board, instantiateKernels(module, memory)).serve();
