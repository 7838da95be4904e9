import { resolveInput, type StepYield } from '../../planner/resolve-input.js';
import type { Reason } from '../../spectro/verdict.js';
import type { Catalog } from '../catalog/catalog.js';
import {
  type AwaitedInput,
  isAwaited,
  jobsBehind,
  type JobSpec,
  readDocument,
  type StoredInput,
} from '../catalog/documents.js';
import type { ReadySpec } from './result-cache.js';

/** The jobs behind all awaited inputs, in one query, with their products of the tags that are awaited. */
async function findAwaitedJobs(catalog: Catalog, inputs: AwaitedInput[]) {
  if (inputs.length === 0) return [];
  const tags = inputs.map(({ tag }) => tag);
  return catalog.job.findMany({
    where: { id: { in: inputs.flatMap(jobsBehind) } },
    select: {
      id: true,
      step: true,
      outcome: true,
      products: {
        where: { tag: { in: tags } },
        orderBy: { seq: 'asc' },
        select: { id: true, tag: true, name: true, sha256: true },
      },
    },
  });
}

type AwaitedJobs = Awaited<ReturnType<typeof findAwaitedJobs>>;

function yieldsOf(jobs: AwaitedJobs, input: AwaitedInput): Map<string | null, StepYield<StoredInput>> {
  const behind = jobsBehind(input);
  return new Map(
    jobs
      .filter(({ id }) => behind.includes(id))
      .map(({ step, outcome, products }) => [
        step,
        {
          ending: outcome === null ? undefined : readDocument('outcome', outcome),
          files: products
            .filter(({ tag }) => tag === input.tag)
            .map(({ id, tag, name, sha256 }) => ({ tag, name, sha256, productId: id })),
        },
      ]),
  );
}

/** Replaces each awaited input by the products that came of it, or says why the job cannot run. */
export async function gatherInputs(
  catalog: Catalog,
  spec: JobSpec,
): Promise<ReadySpec | { status: 'refused'; reason: Reason }> {
  const ready: ReadySpec = { ...spec, inputs: [] };
  const jobs = await findAwaitedJobs(catalog, spec.inputs.filter(isAwaited));
  for (const input of spec.inputs) {
    if (!isAwaited(input)) {
      ready.inputs.push(input);
      continue;
    }
    const yields = yieldsOf(jobs, input);
    const resolved = resolveInput(input, ready.warnings, (step) => yields.get(step) ?? { files: [] });
    if ('refusal' in resolved) return { status: 'refused', reason: resolved.refusal };
    ready.inputs.push(...resolved.files);
    ready.warnings = resolved.warnings;
  }
  return ready;
}
