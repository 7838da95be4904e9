import { Counter, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3600];

export interface Metrics {
  registry: Registry;
  slots: Gauge;
  busy: Gauge;
  durations: Histogram<'recipe' | 'outcome'>;
  waits: Histogram;
  retries: Counter<'cause'>;
}

/** What this process has done since it started. No label holds a user's text or a project's name. */
export function createMetrics(): Metrics {
  const registry = new Registry();
  const about = <Label extends string>(name: string, help: string, ...labelNames: Label[]) => ({
    name: `slitworks_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  return {
    registry,
    slots: new Gauge(about('worker_slots', 'Jobs that this process can run at once.')),
    busy: new Gauge(about('worker_slots_busy', 'Jobs that this process is running.')),
    durations: new Histogram({
      ...about('job_duration_seconds', 'Time from the start of a job to its end.', 'recipe', 'outcome'),
      buckets: SECONDS,
    }),
    waits: new Histogram({
      ...about('job_wait_seconds', 'Time from the submission of a job to its start.'),
      buckets: SECONDS,
    }),
    retries: new Counter(about('job_retries_total', 'Times that work on a job was begun again.', 'cause')),
  };
}
