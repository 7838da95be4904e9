// A child that is computing never sees its channel close, so this thread ends it when its parent is gone.
import { workerData } from 'node:worker_threads';

const parentPid = workerData as number;

function parentLives(): boolean {
  try {
    // POSIX gives an orphan another parent; Windows does not.
    return process.ppid === parentPid && process.kill(parentPid, 0);
  } catch {
    return false;
  }
}

setInterval(() => parentLives() || process.kill(process.pid, 'SIGKILL'), 250);
