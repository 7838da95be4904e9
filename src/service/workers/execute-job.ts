import { VERSION } from '../../package-files.js';
import type { Job } from '../catalog/catalog.js';
import { readDocument } from '../catalog/documents.js';
import type { JobEnding } from '../catalog/job-transitions.js';
import type { ServiceContext } from '../context.js';
import { objectKey } from '../storage/object-store.js';
import { putFiles } from '../storage/put-files.js';
import type { ChildPool, TaskOptions } from './child-pool.js';
import { gatherInputs } from './gather-inputs.js';
import { contentKey, findCachedResult, type ReadySpec } from './result-cache.js';

export interface WorkerContext extends ServiceContext {
  children: ChildPool;
  /** See `engineDigest`. */
  engine: string;
}

function compute(
  { spool, store, children }: WorkerContext,
  { projectId, recipe }: Job,
  spec: ReadySpec,
  options: TaskOptions,
): Promise<JobEnding> {
  return spool.withFolder(async (folder) => {
    const inputs = await Promise.all(
      spec.inputs.map(async (input) => ({
        ...input,
        path: await store.localPath(objectKey({ projectId, sha256: input.sha256 }), folder),
      })),
    );
    const made = await children.run('run', { ...spec, recipe, inputs, folder }, options);
    await putFiles(store, projectId, made.products);
    return made;
  });
}

/** Finds or makes a job's products and stores their bytes. Nothing is in the catalog until the ending is committed. */
export async function executeJob(context: WorkerContext, job: Job, options: TaskOptions): Promise<JobEnding> {
  const recipe = context.registry.find(job.recipe);
  if (!recipe) throw new Error(`This worker has no recipe "${job.recipe}".`);
  const spec = await gatherInputs(context.catalog, readDocument('spec', job.spec));
  if ('reason' in spec) return { outcome: spec };

  const recipeVersion = recipe.version;
  const key = contentKey(job, spec, { recipeVersion, engine: context.engine });
  const cached = await findCachedResult(context.catalog, job.projectId, key);
  return {
    ...(cached ?? (await compute(context, job, spec, options))),
    provenance: { key, software: VERSION, recipeVersion, cachedFrom: cached?.cachedFrom, inputs: spec.inputs },
  };
}
