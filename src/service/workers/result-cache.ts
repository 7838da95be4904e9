import { createHash } from 'node:crypto';
import type { Catalog, Job } from '../catalog/catalog.js';
import { type JobSpec, readDocument, type StoredInput } from '../catalog/documents.js';
import type { JobEnding } from '../catalog/job-transitions.js';

export interface ReadySpec extends JobSpec {
  inputs: StoredInput[];
}

/** A hash of all that decides a job's products. Ids stay out, so equal bytes from different jobs count as equal. */
export function contentKey(
  { projectId, recipe }: Pick<Job, 'projectId' | 'recipe'>,
  { inputs, parameters, explicit, profile, warnings }: ReadySpec,
  versions: { recipeVersion: number; engine: string },
): string {
  const contents = inputs.map(({ tag, name, sha256, overrides }) => [tag, name, sha256, overrides]);
  const facts = [projectId, recipe, versions, contents, parameters, explicit, profile, warnings];
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex');
}

/** The result of the first job that succeeded with this key, and still has all its products. */
export async function findCachedResult(
  catalog: Catalog,
  projectId: string,
  key: string,
): Promise<(JobEnding & { cachedFrom: string }) | undefined> {
  const earlier = await catalog.job.findFirst({
    where: { projectId, key, status: 'succeeded', products: { none: { deletedAt: { not: null } } } },
    orderBy: { seq: 'asc' },
    include: { products: { orderBy: { seq: 'asc' } } },
  });
  if (!earlier?.outcome) return undefined;
  return {
    cachedFrom: earlier.id,
    outcome: readDocument('outcome', earlier.outcome),
    products: earlier.products.map(({ description, sha256, size }) => ({
      description: readDocument('description', description),
      sha256,
      size: Number(size),
    })),
  };
}
