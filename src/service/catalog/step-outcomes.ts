import type { StepOutcome } from '../../planner/report.js';
import type { Job, Product } from './catalog.js';
import { readDocument } from './documents.js';

/** What became of the steps that have ended, in the planner's terms. */
export function stepOutcomes(
  jobs: readonly (Pick<Job, 'step' | 'outcome'> & { products: Product[] })[],
): Record<string, StepOutcome> {
  return Object.fromEntries(
    jobs.flatMap(({ step, outcome: text, products: rows }) => {
      if (step === null || text === null) return [];
      const outcome = readDocument('outcome', text);
      const products = rows.map(({ description }) => readDocument('description', description));
      return [[step, outcome.status === 'succeeded' ? { ...outcome, products } : outcome]];
    }),
  );
}
