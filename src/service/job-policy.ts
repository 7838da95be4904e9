import { totalmem } from 'node:os';

/** How long and how large a job may run, and how patient the service is with faults. */
export interface JobPolicy {
  /** Of one run of a recipe. Waiting in the queue and moving files do not count. */
  jobSeconds: number;
  /** Resident in the child process that runs the recipe. */
  jobMebibytes: number;
  /** A running job without a heartbeat for this long has lost its worker. */
  leaseSeconds: number;
  /** A job fails once passing faults have held it up for this long. */
  retrySeconds: number;
  /** At shutdown, running jobs get this long to end before they are handed back. */
  drainSeconds: number;
}

const SETTINGS: Record<keyof JobPolicy, { variable: string; least: number }> = {
  jobSeconds: { variable: 'SLITWORKS_JOB_SECONDS', least: 1 },
  jobMebibytes: { variable: 'SLITWORKS_JOB_MEMORY', least: 128 },
  leaseSeconds: { variable: 'SLITWORKS_LEASE_SECONDS', least: 1 },
  retrySeconds: { variable: 'SLITWORKS_RETRY_SECONDS', least: 0 },
  drainSeconds: { variable: 'SLITWORKS_DRAIN_SECONDS', least: 0 },
};
/** A timer cannot wait for more than 2^31 ms. */
const MOST = 2_000_000;

function defaultPolicy(): JobPolicy {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const jobMebibytes = Math.floor((0.8 * memory) / 2 ** 20);
  return { jobSeconds: 3600, jobMebibytes, leaseSeconds: 30, retrySeconds: 3600, drainSeconds: 5 };
}

/** What the caller gives, then the environment, then the defaults. */
export function resolvePolicy(given: Partial<JobPolicy> = {}, env = process.env): JobPolicy {
  const policy = defaultPolicy();
  for (const key of Object.keys(SETTINGS) as (keyof JobPolicy)[]) {
    const { variable, least } = SETTINGS[key];
    const text = env[variable];
    if (text && !(/^\d+$/.test(text) && Number(text) >= least && Number(text) <= MOST)) {
      throw new Error(`${variable} must be a whole number from ${least} to ${MOST}, not "${text}".`);
    }
    policy[key] = given[key] ?? (text ? Number(text) : policy[key]);
  }
  return policy;
}
