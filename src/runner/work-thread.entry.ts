import { workerData, type MessagePort } from 'node:worker_threads';
import { serveWork } from '../kernels/work-crew.js';
import { HASH_FILE } from './hashed-input.js';

serveWork(workerData as MessagePort, [HASH_FILE]);
