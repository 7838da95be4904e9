import { VALID_DAYS } from '../../planner/choose-calibration.js';
import type { StoredMaster } from '../../planner/stored-master.js';
import type { Frame } from '../catalog/catalog.js';
import type { ProjectContext } from '../context.js';
import { catalogNight } from '../search/indexing.js';
import { mayServe, setupOf } from './setups.js';

export type Candidate = Pick<Frame, 'id' | 'kind' | 'night' | 'setup'>;

/** Exposures that are planned together. */
export interface Night {
  detector: string;
  night: string | null;
}

export const REACH_DAYS = Math.max(...Object.values(VALID_DAYS)) + 1;
const DAY_MS = 86_400_000;
const CALIBRATIONS = ['bias', 'dark', 'flat', 'arc', 'standard'];
const KIND_OF_TAG: Partial<Record<string, string>> = {
  MASTER_BIAS: 'bias',
  MASTER_DARK: 'dark',
  MASTER_FLAT: 'flat',
  WAVE_SOLUTION: 'arc',
  RESPONSE: 'standard',
};

const daysApart = (a: string | null, b: string | null) =>
  a === null || b === null ? (a === b ? 0 : Infinity) : Math.abs(Date.parse(a) - Date.parse(b)) / DAY_MS;
const shifted = (night: string, days: number) => new Date(Date.parse(night) + days * DAY_MS).toISOString().slice(0, 10);

/**
 * Of each kind and set-up, the raw frames of the nearest night: more could not change the planner's choice. It prefers
 * raw frames to masters, so they are held back where a master is of a nearer night.
 */
export function nearestCalibrations(
  candidates: readonly Candidate[],
  stored: readonly StoredMaster[],
  night: string | null,
): Candidate[] {
  const nearest = new Map<string, number>();
  const meet = (key: string, of: string | null) =>
    nearest.set(key, Math.min(nearest.get(key) ?? Infinity, daysApart(of, night)));
  for (const { tag, frames, hintOnly } of stored) {
    const kind = KIND_OF_TAG[tag];
    if (kind && !hintOnly) meet(kind + setupOf(kind, frames[0].facts), catalogNight(frames[0].facts));
  }
  for (const frame of candidates) meet(frame.kind + frame.setup, frame.night);
  const best = new Set(
    candidates.filter((frame) => daysApart(frame.night, night) === nearest.get(frame.kind + frame.setup)),
  );
  // A standard star is reduced with the calibrations of its own night.
  const starNights = new Set([...best].filter(({ kind }) => kind === 'standard').map((star) => star.night));
  return candidates.filter((frame) => best.has(frame) || starNights.has(frame.night));
}

/** The ids of the frames to plan some exposures with: their whole night, and calibrations of others. Nearest first. */
export async function framesAtHand(
  { catalog, projectId }: ProjectContext,
  { detector, night }: Night,
  exposures: readonly string[],
  stored: readonly StoredMaster[],
): Promise<string[]> {
  const select = { id: true, kind: true, night: true, setup: true } as const;
  const where = { projectId, detector, deletedAt: null };
  const own = await catalog.frame.findMany({ where: { ...where, night }, select, orderBy: { seq: 'asc' } });
  const wanted = new Set(exposures);
  const setups = [...new Set(own.flatMap(({ id, setup }) => (wanted.has(id) && setup ? setup : [])))];
  const around = night && { gte: shifted(night, -REACH_DAYS), lte: shifted(night, REACH_DAYS) };
  const candidates = await catalog.frame.findMany({
    where: { ...where, night: around, kind: { in: CALIBRATIONS } },
    select,
    orderBy: { seq: 'asc' },
  });
  const fitting = candidates.filter(({ kind, setup }) => setups.some((other) => mayServe(kind, setup ?? '{}', other)));
  const calibrations = nearestCalibrations(fitting, stored, night).sort(
    (a, b) => daysApart(a.night, night) - daysApart(b.night, night),
  );
  return [...new Set([...exposures, ...[...calibrations, ...own].map(({ id }) => id)])];
}
