import { missingCalibration } from '../../planner/missing-calibration.js';
import type { Reason } from '../../spectro/verdict.js';
import type { Catalog } from '../catalog/catalog.js';
import { type AwaitedInput, isAwaited, type JobSpec, readDocument } from '../catalog/documents.js';
import type { ReadySpec } from './result-cache.js';

function missing(input: AwaitedInput, storedOutcome: string | null): Reason {
  return missingCalibration(input, storedOutcome === null ? undefined : readDocument('outcome', storedOutcome));
}

/** Replaces each awaited input by the products that came of it, or says why the job cannot run. */
export async function gatherInputs(
  catalog: Catalog,
  spec: JobSpec,
): Promise<ReadySpec | { status: 'refused'; reason: Reason }> {
  const ready: ReadySpec = { ...spec, inputs: [], warnings: [...spec.warnings] };
  for (const input of spec.inputs) {
    if (!isAwaited(input)) {
      ready.inputs.push(input);
      continue;
    }
    const { tag } = input;
    const { products, outcome } = await catalog.job.findUniqueOrThrow({
      where: { id: input.jobId },
      select: { outcome: true, products: { where: { tag }, orderBy: { seq: 'asc' } } },
    });
    ready.inputs.push(...products.map(({ id, name, sha256 }) => ({ tag, name, sha256, productId: id })));
    if (products.length > 0) continue;
    if (!input.optional) return { status: 'refused', reason: missing(input, outcome) };
    ready.warnings.push(missing(input, outcome));
  }
  return ready;
}
