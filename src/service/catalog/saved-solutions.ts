import type { NightFrame } from '../../planner/plan.js';
import type { SavedSolution } from '../../planner/saved-solutions.js';
import { LINE_FRAME_TAGS } from '../../recipes/arcs/saved-solution.js';
import type { Catalog } from './catalog.js';
import { catalogId } from '../plan-ids.js';

/** The project's solutions that `locate_lines` made from any of these frames, the latest first. */
export async function findSavedSolutions(
  catalog: Catalog,
  projectId: string,
  frames: readonly NightFrame[],
): Promise<SavedSolution[]> {
  const lines = { tag: { in: LINE_FRAME_TAGS } };
  const frameId = { in: frames.map(({ id }) => catalogId(id)) };
  const products = await catalog.product.findMany({
    where: {
      projectId,
      tag: 'WAVE_SOLUTION',
      deletedAt: null,
      job: { recipe: 'locate_lines', inputs: { some: { ...lines, frameId } } },
    },
    orderBy: { seq: 'desc' },
    select: {
      id: true,
      name: true,
      sha256: true,
      job: { select: { inputs: { where: lines, select: { sha256: true } } } },
    },
  });
  return products.map(({ id, name, sha256, job }) => ({
    product: id,
    name,
    sha256,
    sources: job.inputs.map((input) => input.sha256),
  }));
}
