import { realpathSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineCommand, UsageError } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';
import { PLUGIN_OPTION } from '../plugin-option.js';
import { FRAME_OPTIONS, type FrameOptions } from '../frame-options.js';

export interface ReduceOptions extends FrameOptions {
  out: string;
  server?: string;
  set: string[];
  dryRun?: boolean;
  standalone?: boolean;
  json?: boolean;
  threads?: string;
}

function checkFolders(folder: string, out: string): void {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new UsageError(`${folder} is not a folder.`);
  if (out === '') throw new UsageError('--out needs the name of a folder.');
  const existing = statSync(out, { throwIfNoEntry: false });
  if (existing && !existing.isDirectory()) throw new UsageError(`${out} exists and is not a folder.`);
  if (existing && realpathSync(out) === realpathSync(folder)) {
    throw new UsageError('OUT is the folder of the raw frames. Name another, which may lie inside it.');
  }
}

function coresToUse(threads = String(availableParallelism())): number {
  if (/^[1-9]\d{0,2}$/.test(threads)) return Number(threads);
  throw new UsageError(`--threads takes a whole number from 1 to 999, not "${threads}".`);
}

export const reduce = defineCommand<ReduceOptions>({
  name: 'reduce',
  summary: 'Reduce a folder of raw frames to wavelength-calibrated spectra.',
  arguments: [{ syntax: '<DIR>', direction: 'in', description: 'The raw frames, at any depth. They are only read.' }],
  options: [
    {
      flags: '--out <OUT>',
      direction: 'out',
      required: true,
      description: 'The folder for report.json and for the products, which go in one folder per step.',
    },
    { flags: '--server <URL>', description: 'Upload the frames to this service, wait, and download the products.' },
    { flags: '--standalone', description: "With --server: use none of the masters in the service's catalog." },
    ...FRAME_OPTIONS,
    {
      flags: '--set <NAME=VALUE>',
      repeatable: true,
      description: 'Set a parameter in every recipe that has it, or with RECIPE.NAME in one.',
    },
    {
      flags: '--dry-run',
      description: "Print the plan, with each frame's kind and each choice explained. Write nothing.",
    },
    { flags: '--json', description: 'Print the report, or the plan, as JSON.' },
    { flags: '--threads <N>', description: 'Use this many cores instead of all. The products are the same.' },
    LIMIT_OPTION,
    PLUGIN_OPTION,
  ],
  keywords: ['pipeline', 'night', 'calibrate', 'extract', 'automatic'],
  notes: [
    '--set coadd=true combines the exposures of each target. --set nod=true subtracts nodded exposures from each other.',
    'Files that are not FITS are skipped with a note. A damaged frame, or an exposure that gets no wavelengths, is refused ' +
      'while the rest goes on, and the exit status is then 3.',
    'A run removes the products that earlier runs wrote into OUT. It removes no other file, and none that was changed since.',
  ],
  example: 'slitworks reduce night --out spectra',
  async run([folder], options) {
    checkFolders(folder, options.out);
    if (options.server !== undefined && !(/^https?:\/\//i.test(options.server) && URL.canParse(options.server))) {
      throw new UsageError(`--server takes a URL that starts with http:// or https://, not "${options.server}".`);
    }
    const cores = coresToUse(options.threads);
    const { findFiles } = await import('../../runner/find-frames.js');
    const { startNightThreads } = await import('../../runner/night-threads.js');
    const found = findFiles(folder, options.out);
    // Any workers load the recipes while this thread loads the planner.
    const threads = startNightThreads(found.files, cores, !options.dryRun && options.server === undefined);
    try {
      const { reduceFolder } = await import('../reduce-folder.js');
      return await reduceFolder({ folder, ...found, options, threads, cores });
    } finally {
      threads.close();
    }
  },
});
