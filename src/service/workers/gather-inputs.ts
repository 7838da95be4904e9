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

async function yieldsOf(catalog: Catalog, input: AwaitedInput): Promise<Map<string | null, StepYield<StoredInput>>> {
  const { tag } = input;
  const jobs = await catalog.job.findMany({
    where: { id: { in: jobsBehind(input) } },
    select: { step: true, outcome: true, products: { where: { tag }, orderBy: { seq: 'asc' } } },
  });
  return new Map(
    jobs.map(({ step, outcome, products }) => [
      step,
      {
        ending: outcome === null ? undefined : readDocument('outcome', outcome),
        files: products.map(({ id, name, sha256 }) => ({ tag, name, sha256, productId: id })),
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
  for (const input of spec.inputs) {
    if (!isAwaited(input)) {
      ready.inputs.push(input);
      continue;
    }
    const yields = await yieldsOf(catalog, input);
    const resolved = resolveInput(input, ready.warnings, (step) => yields.get(step) ?? { files: [] });
    if ('refusal' in resolved) return { status: 'refused', reason: resolved.refusal };
    ready.inputs.push(...resolved.files);
    ready.warnings = resolved.warnings;
  }
  return ready;
}
