import type { Schemas } from '../api.js';
import { rerunJob } from '../rerun.js';
import { findProducts, getJob } from '../catalog/lookups.js';
import type { RegionParameters } from './regions.js';

type Job = Schemas['Job'];

export const spectraOf = ({ products }: Job): Schemas['Product'][] => products.filter(({ tag }) => tag === 'SPECTRUM');

/** The job that flux-calibrated an extraction's spectra, if one did. */
export async function calibrationOf(extraction: Job): Promise<Job | undefined> {
  const first = spectraOf(extraction).at(0);
  const flux = first && (await findProducts({ tag: 'FLUX_SPECTRUM', input: first.id })).at(0);
  return flux && getJob(flux.jobId);
}

function checkSucceeded(job: Job): void {
  if (job.status !== 'succeeded') throw new Error(job.error?.message ?? job.message ?? `The job is ${job.status}.`);
}

/** Calibrates the spectra of `again` with the response and the parameters that those of `original` had. */
export async function calibrateAlike(original: Job, again: Job): Promise<void> {
  const calibration = await calibrationOf(original);
  const spectra = spectraOf(again);
  if (!calibration || spectra.length === 0) return;
  checkSucceeded(
    await rerunJob(calibration, {
      inputs: [...spectra, ...calibration.inputs.filter(({ tag }) => tag !== 'SPECTRUM')],
    }),
  );
}

export async function extractAgain(job: Job, parameters: RegionParameters): Promise<Job> {
  const again = await rerunJob(job, { parameters: { ...parameters } });
  checkSucceeded(again);
  return again;
}
