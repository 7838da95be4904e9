import { limitSetting } from '../formats/limits.js';
import type { SummaryOptions } from '../instruments/summary.js';
import type { NightFrame } from '../planner/plan.js';
import type { Reason } from '../spectro/verdict.js';
import type { FoundFile, SkippedFile } from './find-frames.js';
import type { Progress, TaskRunner } from './worker-pool.js';

export type LocalFrame = FoundFile & NightFrame & { bytes?: Uint8Array };

export interface LocalNight {
  frames: LocalFrame[];
  damaged: (FoundFile & { reason: Reason })[];
  skipped: SkippedFile[];
}

export function rawPixels(frames: readonly LocalFrame[]): number {
  return frames.flatMap(({ summary }) => summary.images).reduce((total, { shape }) => total + shape[0] * shape[1], 0);
}

/** Bytes of expanded frames to keep for their recipes. Past this, a frame is expanded again. */
const KEPT_BYTES = 256 * 2 ** 20;

/** Summarises the frames among some files, and sets the others apart. */
export async function readNight(
  files: readonly FoundFile[],
  runner: TaskRunner,
  progress: Progress,
  options?: SummaryOptions,
): Promise<LocalNight> {
  const mostFrames = limitSetting('frames');
  let [done, kept, frames] = [0, 0, 0];
  const inspections = await Promise.all(
    files.map(async ({ path, name }) => {
      const inspection = await runner.run('inspect', { path, options });
      if (inspection.status === 'frame' && ++frames > mostFrames)
        throw new Error(`The folder holds more frames than the limit of ${mostFrames} for one reduction.`);
      progress(++done / files.length, `reading ${name}`);
      if (inspection.status === 'frame' && (kept += inspection.bytes?.length ?? 0) > KEPT_BYTES)
        delete inspection.bytes;
      return inspection;
    }),
  );
  const night: LocalNight = { frames: [], damaged: [], skipped: [] };
  inspections.forEach((inspection, i) => {
    if (inspection.status === 'stray') night.skipped.push({ id: files[i].id, why: 'it is not a FITS file' });
    else if (inspection.status === 'damaged') night.damaged.push({ ...files[i], reason: inspection.reason });
    else
      night.frames.push({
        ...files[i],
        sha256: inspection.sha256,
        summary: inspection.summary,
        bytes: inspection.bytes,
      });
  });
  return night;
}
