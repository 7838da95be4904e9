import { findMasters } from '../catalog/masters.js';
import type { ProjectContext } from '../context.js';
import { findFrames, planFrames, type ReductionRequest } from '../resources/reduction-submission.js';
import { framesAtHand, type Night } from './calibrations-at-hand.js';
import type { NightPlan } from './exposure-steps.js';

export type Treatment = Pick<ReductionRequest, 'parameters' | 'instrument' | 'priority'>;

/** Plans exposures of one night with the best calibrations that the project has, raw or stored. */
export async function planExposures(
  context: ProjectContext,
  night: Night,
  exposures: string[],
  { parameters, instrument }: Treatment,
): Promise<NightPlan> {
  const { catalog, projectId, limits } = context;
  const near = await findMasters(catalog, projectId, await findFrames(context, { frames: exposures }));
  const ids = (await framesAtHand(context, night, exposures, near)).slice(0, limits.frames);
  const request = { frames: ids, parameters, instrument };
  const frames = await findFrames(context, request);
  const plan = await planFrames(context, frames, request);
  return { plan, frames, stored: await findMasters(catalog, projectId, frames) };
}
