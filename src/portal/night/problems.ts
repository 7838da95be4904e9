import { groupBy } from '../../numeric/group-by.js';
import type { Schemas } from '../api.js';
import { isScienceImage } from '../catalog/product-table.js';
import { distinct } from '../words.js';
import { findsLines, OTHERWISE, type Place, type Remedy, remedyFor } from './remedies.js';

export interface Night {
  reduction: Schemas['Reduction'];
  plan: Schemas['Plan'];
  /** Once it has ended. */
  report?: Schemas['Report'];
}

type Job = Schemas['JobSummary'];

export interface Problem extends Pick<Remedy, 'advice' | 'action'> {
  verdict: 'warning' | 'refused';
  code: string;
  message: string;
  /** The frames, steps and slits that it touches. */
  where: string[];
  href: string;
}

function addressOf(place: Place, job: Job | undefined, { reduction, plan }: Night): string | undefined {
  if (place === 'plan' || !job) return `/plan?night=${reduction.id}`;
  if (place === 'job') return `/jobs/${job.id}`;
  if (place === 'lines') {
    const source = plan.steps.find(({ id }) => id === job.step)?.inputs.find(({ tag }) => tag === 'WAVE_SOLUTION');
    const arc = findsLines(job.recipe) ? job : reduction.jobs.find(({ step }) => source && step === source.step);
    return arc && findsLines(arc.recipe) ? `/lines/${arc.id}?night=${reduction.id}` : undefined;
  }
  const made = reduction.products.filter(({ jobId }) => jobId === job.id);
  const product = made.find((each) => (place === 'image' ? isScienceImage(each) : each.spectrum));
  return product && `/${place}/${product.id}`;
}

function mend(code: string, job: Job | undefined, night: Night): Pick<Problem, 'advice' | 'action' | 'href'> {
  const refusedArc = job?.verdict === 'refused' && findsLines(job.recipe) && remedyFor(code) === OTHERWISE;
  const { advice, action, place } = remedyFor(job ? (refusedArc ? 'lines-not-identified' : code) : 'missing-input');
  const href = addressOf(place, job, night);
  return href ? { advice, action, href } : { ...OTHERWISE, href: `/jobs/${job?.id}` };
}

/** Each cause once, with the step in which it arose. Refusals come first. */
export function problemsOf(night: Night): Problem[] {
  const { reduction, plan, report } = night;
  const found: (Schemas['RefusedPart'] & { verdict: Problem['verdict']; job?: Job })[] = [];
  for (const job of reduction.jobs) {
    const reasons = [
      ...(job.reasons ?? []),
      ...reduction.products.flatMap(({ jobId, reasons }) => (jobId === job.id ? reasons : [])),
    ];
    for (const part of [...(job.error ? [job.error] : []), ...(job.refused ?? [])])
      found.push({ ...part, verdict: 'refused', job });
    for (const reason of reasons) found.push({ ...reason, verdict: 'warning', job });
  }
  for (const { step, slit, spectra, verdict, reasons } of report?.slits ?? []) {
    const job = reduction.jobs.find((each) => each.step === step);
    if (spectra > 0 || verdict === 'good' || job?.status === 'cancelled') continue;
    for (const reason of reasons) found.push({ ...reason, slit, verdict, job });
  }
  for (const part of plan.refused) found.push({ ...part, verdict: 'refused' });

  // A warning that a later step read from a FITS header has lost what is not ASCII.
  const cause = ({ code, message }: Schemas['Reason']) => code + message.replace(/[^a-z\d]/gi, '');
  const problems = groupBy(found, cause).map(([, all]): Problem => {
    const [{ code, message, verdict, job }] = all;
    const where = all.map(
      (each) => `${each.job?.step ?? each.frame ?? 'plan'}${each.slit === undefined ? '' : ` slit ${each.slit}`}`,
    );
    return { code, message, verdict, where: distinct(where), ...mend(code, job, night) };
  });
  return problems.sort((a, b) => Number(b.verdict === 'refused') - Number(a.verdict === 'refused'));
}
