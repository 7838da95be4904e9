// A child that is computing notices nothing, so this thread ends it when its parent is gone or it has grown too large.
import { workerData } from 'node:worker_threads';
import { type ChildSettings, MEMORY_SIGNAL } from './protocol.js';

const { parentPid, mebibytes } = workerData as ChildSettings;

function parentLives(): boolean {
  try {
    // POSIX gives an orphan another parent; Windows does not.
    return process.ppid === parentPid && process.kill(parentPid, 0);
  } catch {
    return false;
  }
}

setInterval(() => {
  if (!parentLives()) process.kill(process.pid, 'SIGKILL');
  if (mebibytes && process.memoryUsage.rss() > mebibytes * 2 ** 20) process.kill(process.pid, MEMORY_SIGNAL);
}, 100);
