import { groupsOf } from '../../numeric/group-by.js';
import type { Plan } from '../../planner/plan.js';
import { deliver, type ProjectContext } from '../context.js';
import { checkFrameCount } from '../limits.js';
import { planFor, stepsOf, whyNotReduced } from '../rules/exposure-steps.js';
import { planExposures, type Treatment } from '../rules/plan-exposures.js';
import type { FrameFilter } from '../search/criteria.js';
import { findFrames, type ListedFrame } from '../search/find-frames.js';
import { type FrameFile, insertReduction } from './reduction-submission.js';
import { checkTreatment } from './rules.js';

export interface ReprocessingRequest extends Treatment {
  search: FrameFilter;
  dryRun?: boolean;
}

export interface Reprocessing {
  reductions: { id?: string; night?: string; frames: string[]; steps: number }[];
  skipped: { frameId: string; problem: string }[];
}

function byNight(frames: readonly ListedFrame[]): ListedFrame[][] {
  return groupsOf(frames, ({ night, detector }) => `${night} ${detector}`);
}

/** Reduces the exposures that a search finds, one reduction for each night and detector. All are accepted, or none. */
export async function reprocess(context: ProjectContext, request: ReprocessingRequest): Promise<Reprocessing> {
  const { catalog, projectId, limits } = context;
  checkTreatment(context, request);
  const found = await findFrames(
    catalog,
    projectId,
    { kind: 'science', ...request.search },
    { take: limits.frames + 1 },
  );
  checkFrameCount(found.length, limits);

  const skipped: Reprocessing['skipped'] = [];
  const nights: { part: Plan; files: FrameFile[]; view: Reprocessing['reductions'][number] }[] = [];
  for (const group of byNight(found.toReversed())) {
    const [{ night, detector }] = group;
    const ids = group.map(({ id }) => id);
    const { plan, frames } = await planExposures(context, { night, detector: detector ?? '' }, ids, request);
    const reduced = new Set(ids.filter((id) => stepsOf(plan, id).length > 0));
    for (const frameId of ids.filter((id) => !reduced.has(id)))
      skipped.push({ frameId, problem: whyNotReduced(plan, frameId) });
    if (reduced.size === 0) continue;
    const part = planFor(plan, [...reduced]);
    // Without their summaries, which would add up over the nights.
    const files = frames.map(({ id, name, sha256 }) => ({ id, name, sha256 }));
    const view = {
      night: night ?? undefined,
      frames: [...reduced],
      steps: part.steps.length,
    };
    nights.push({ part, files, view });
  }
  if (!request.dryRun) {
    const deliveries = await catalog.$transaction(async (tx) => {
      const all = [];
      for (const { part, files, view } of nights) {
        const made = await insertReduction(tx, context, { plan: part, frames: files }, request);
        view.id = made.id;
        all.push(...made.deliveries);
      }
      return all;
    });
    await deliver(context, deliveries);
  }
  return { reductions: nights.map(({ view }) => view), skipped };
}
