import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { inferProfile } from '../instruments/infer/infer-profile.js';
import { profileText } from '../instruments/infer/profile-text.js';
import { findFiles } from '../runner/find-frames.js';
import { readNight } from '../runner/read-night.js';
import { createWorkerPool } from '../runner/worker-pool.js';
import { EXIT, type ExitStatus } from './command.js';
import { createProgressBar } from './progress-bar.js';

const MOST_WORKERS = 4;

/** The work of `instrument infer`. */
export async function inferFolder(folder: string, out?: string): Promise<ExitStatus> {
  const { files } = findFiles(folder);
  const runner = createWorkerPool(Math.max(1, Math.min(availableParallelism(), MOST_WORKERS, files.length)));
  const bar = createProgressBar();
  try {
    const { frames, damaged } = await readNight(files, runner, bar.update);
    for (const { name, reason } of damaged) bar.note(`Refused (${name}): ${reason.message}`);
    const inference = inferProfile(frames.map(({ summary }) => summary));
    if (!inference) throw new Error(`There is no readable FITS image in ${folder}.`);
    bar.clear();
    if (out) writeFileSync(out, profileText(inference), { flag: 'wx' });
    else process.stdout.write(profileText(inference));
    return damaged.length > 0 ? EXIT.refused : EXIT.done;
  } finally {
    bar.clear();
    runner.close();
  }
}
