import type { FrameOverrides } from '../../instruments/facts.js';
import { resolveProfile } from '../../instruments/profiles.js';
import { resolveRequest } from '../../recipes/parameters.js';
import { newId, type Transaction } from '../catalog/catalog.js';
import type { JobSpec, StoredInput } from '../catalog/documents.js';
import { insertJobs } from '../catalog/job-creation.js';
import { deliver, type ProjectContext } from '../context.js';
import { messageOf, refuseIfDeleted, Rejection, unknownIds } from '../errors.js';
import { frameName } from '../file-names.js';
import { checkFrameCount } from '../limits.js';
import { requireRecipe } from './recipes.js';

export interface JobRequest {
  recipe: string;
  inputs: { id: string; tag: string; name?: string; overrides?: FrameOverrides }[];
  parameters?: Record<string, unknown>;
  instrument?: string | object;
  priority?: number;
  warnings?: JobSpec['warnings'];
}

async function findInputs(
  { catalog, projectId }: ProjectContext,
  inputs: JobRequest['inputs'],
): Promise<StoredInput[]> {
  const ids = inputs.map(({ id }) => id);
  const query = {
    where: { projectId, id: { in: ids } },
    select: { id: true, name: true, sha256: true, deletedAt: true },
  } as const;
  const found = new Map<string, Omit<StoredInput, 'tag'> & { deletedAt: Date | null }>();
  for (const { id, ...file } of await catalog.frame.findMany(query)) found.set(id, { ...file, frameId: id });
  for (const { id, ...file } of await catalog.product.findMany(query)) found.set(id, { ...file, productId: id });
  return inputs.map(({ id, tag, name, overrides }) => {
    const row = found.get(id);
    if (!row) throw unknownIds('frame or product', ids, found);
    const { deletedAt, ...file } = row;
    refuseIfDeleted(id, { deletedAt });
    return { ...file, tag, name: name === undefined ? file.name : frameName(name), overrides };
  });
}

function profileOf(instrument: JobRequest['instrument']): JobSpec['profile'] {
  try {
    return instrument === undefined ? undefined : resolveProfile(instrument);
  } catch (error) {
    throw new Rejection('invalid', 'invalid-request', messageOf(error));
  }
}

/** Returns the new job's id once its row is committed. A job that already has the `id` given is not made again. */
export async function submitJob(
  context: ProjectContext,
  request: JobRequest,
  { id, alongside }: { id?: string; alongside?: (tx: Transaction) => Promise<unknown> } = {},
): Promise<string> {
  if (id && (await context.catalog.job.count({ where: { projectId: context.projectId, id } }))) return id;
  checkFrameCount(request.inputs.length, context.limits);
  const recipe = requireRecipe(context.registry, request.recipe, 'invalid');
  const spec: JobSpec = {
    ...resolveRequest(recipe, { tags: request.inputs.map(({ tag }) => tag), parameters: request.parameters }),
    inputs: await findInputs(context, request.inputs),
    profile: profileOf(request.instrument),
    warnings: request.warnings ?? [],
  };
  const job = { id: id ?? newId('job'), recipe: recipe.name, spec, priority: request.priority };
  await deliver(
    context,
    await context.catalog.$transaction(async (tx) => {
      await alongside?.(tx);
      return insertJobs(tx, context.projectId, [job]);
    }),
  );
  return job.id;
}
