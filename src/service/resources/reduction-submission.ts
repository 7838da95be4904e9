import type { FrameOverrides } from '../../instruments/facts.js';
import type { NightFrame, Plan, PlannedStep } from '../../planner/plan.js';
import { InvalidRequest, readParameters } from '../../recipes/parameters.js';
import { newId, type Transaction } from '../catalog/catalog.js';
import { type JobSpec, readDocument, writeDocument } from '../catalog/documents.js';
import { recordReductionEvent } from '../catalog/event-log.js';
import { insertJobs, type NewJob } from '../catalog/job-creation.js';
import { findMasters } from '../catalog/masters.js';
import { updateReduction } from '../catalog/reduction-state.js';
import { findSavedSolutions } from '../catalog/saved-solutions.js';
import { deliver, type ProjectContext } from '../context.js';
import { refuseIfDeleted, unknownIds } from '../errors.js';
import { frameName } from '../file-names.js';
import { checkFrameCount } from '../limits.js';
import { catalogId, planIds } from '../plan-ids.js';
import type { Delivery } from '../queue/job-queue.js';
import { requireRecipe } from './recipes.js';

export interface ReductionRequest {
  frames: (string | { id: string; name?: string; overrides?: FrameOverrides })[];
  parameters?: Record<string, unknown>;
  instrument?: string | object;
  /** Leave the catalog's masters and remembered set-ups alone. */
  standalone?: boolean;
  priority?: number;
}

/** What it takes to plan a reduction again. */
export type Submitted = Omit<ReductionRequest, 'priority'>;

export type FrameFile = Pick<NightFrame, 'id' | 'name' | 'sha256'>;

export async function findFrames(
  { catalog, projectId, limits }: ProjectContext,
  request: ReductionRequest,
): Promise<NightFrame[]> {
  checkFrameCount(request.frames.length, limits);
  const wanted = request.frames.map((frame) => (typeof frame === 'string' ? { id: frame } : frame));
  const ids = wanted.map(({ id }) => id);
  const rows = await catalog.frame.findMany({ where: { projectId, id: { in: ids } } });
  const found = new Map(rows.map((row) => [row.id, row]));
  const distinctIds = planIds(ids);
  return wanted.map(({ id, name, overrides }, index) => {
    const row = found.get(id);
    if (!row) throw unknownIds('frame', ids, found);
    refuseIfDeleted(id, row);
    const summary = readDocument('summary', row.summary);
    return { id: distinctIds[index], name: name ?? row.name, sha256: row.sha256, summary, overrides };
  });
}

export async function planFrames(
  { intake, catalog, projectId }: ProjectContext,
  frames: NightFrame[],
  { instrument, parameters, standalone }: ReductionRequest,
): Promise<Plan> {
  const stored = standalone ? [] : await findMasters(catalog, projectId, frames);
  const saved = standalone ? [] : await findSavedSolutions(catalog, projectId, frames);
  const result = await intake.run('plan', { frames, stored, saved, instrument, parameters });
  if ('problems' in result) throw new InvalidRequest(result.problems);
  return result.plan;
}

export async function planReduction(context: ProjectContext, request: ReductionRequest): Promise<Plan> {
  return planFrames(context, await findFrames(context, request), request);
}

function jobsOf({ registry }: ProjectContext, reductionId: string, plan: Plan, frames: FrameFile[]): NewJob[] {
  const jobIds = Object.fromEntries(plan.steps.map(({ id }) => [id, newId('job')]));
  const framesById = Object.fromEntries(frames.map((frame) => [frame.id, frame]));

  function specOf(step: PlannedStep): JobSpec {
    const { parameters, explicit } = readParameters(requireRecipe(registry, step.recipe, 'invalid'), step.parameters);
    const inputs = step.inputs.map((input) => {
      if ('step' in input) {
        return {
          ...input,
          jobId: jobIds[input.step],
          fallbackJobIds: input.fallbacks?.map(({ step }) => jobIds[step]),
        };
      }
      if ('product' in input)
        return { tag: input.tag, name: input.name, sha256: input.sha256, productId: input.product };
      const { id, name, sha256 } = framesById[input.frame];
      return { tag: input.tag, name: frameName(name), sha256, frameId: catalogId(id), overrides: input.overrides };
    });
    return { inputs, parameters, explicit, profile: step.profile, warnings: step.warnings, master: step.master };
  }

  return plan.steps.map((step) => ({
    id: jobIds[step.id],
    reductionId,
    step: step.id,
    recipe: step.recipe,
    spec: specOf(step),
  }));
}

/** Returns the deliveries to send after the commit. */
export async function insertReduction(
  tx: Transaction,
  context: ProjectContext,
  { plan, frames, submitted }: { plan: Plan; frames: FrameFile[]; submitted?: Submitted },
  { priority, id = newId('red') }: Pick<ReductionRequest, 'priority'> & { id?: string },
): Promise<{ id: string; deliveries: Delivery[] }> {
  const { projectId } = context;
  const jobs = jobsOf(context, id, plan, frames).map((job) => ({ ...job, priority }));
  const data = { id, projectId, status: 'queued' as const, plan: writeDocument('plan', plan, { submitted }) };
  await recordReductionEvent(tx, await tx.reduction.create({ data, omit: { plan: true } }));
  if (jobs.length === 0) await updateReduction(tx, id);
  return { id, deliveries: await insertJobs(tx, projectId, jobs) };
}

/** Returns the new reduction's id once it and all its jobs are committed. One that has the id given is not made again. */
export async function submitReduction(
  context: ProjectContext,
  request: ReductionRequest,
  { id: given }: { id?: string } = {},
): Promise<string> {
  if (given && (await context.catalog.reduction.count({ where: { projectId: context.projectId, id: given } })))
    return given;
  const frames = await findFrames(context, request);
  const plan = await planFrames(context, frames, request);
  const { parameters, instrument, standalone } = request;
  const submitted = { frames: request.frames, parameters, instrument, standalone };
  const { id, deliveries } = await context.catalog.$transaction((tx) =>
    insertReduction(tx, context, { plan, frames, submitted }, { priority: request.priority, id: given }),
  );
  await deliver(context, deliveries);
  return id;
}
