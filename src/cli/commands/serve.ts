import { defineCommand, UsageError } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';
import { PLUGIN_OPTION } from '../plugin-option.js';

interface Options {
  host: string;
  port: string;
  data: string;
  workers?: string;
  maxUpload?: string;
  rateLimit?: string;
  webhookAllow?: string;
  jobSeconds?: string;
  jobMemory?: string;
  logLevel: string;
  demo?: boolean;
  /** Set by the command `worker`. */
  withoutApi?: boolean;
}

function wholeNumber(flag: string, text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new UsageError(`${flag} must be a whole number from ${least} to ${most}, not "${text}".`);
}

export const serve = defineCommand<Options>({
  name: 'serve',
  summary: 'Start the HTTP service with its workers, database, queue and storage',
  arguments: [],
  options: [
    { flags: '--host <H>', description: 'The address to listen on.', default: '127.0.0.1' },
    { flags: '--port <N>', description: 'The port; 0 takes any free one.', default: '8080' },
    {
      flags: '--data <DIR>',
      description: 'Where the catalog, frames and products are kept.',
      default: 'slitworks-data',
    },
    { flags: '--workers <N>', description: 'Jobs that run at once. Without it: one for each core, up to 8.' },
    { flags: '--max-upload <MIB>', description: 'The largest file accepted, in MiB. Without it: 2048.' },
    {
      flags: '--rate-limit <N>',
      description: 'Requests in a minute for each project. Without it: SLITWORKS_RATE_LIMIT, or 60000.',
    },
    {
      flags: '--webhook-allow <RANGES>',
      description: 'Private addresses that webhooks may call, as in 10.1.0.0/16,::1. Or SLITWORKS_WEBHOOK_ALLOW.',
    },
    { flags: '--job-seconds <N>', description: 'The time limit of a job. Without it: SLITWORKS_JOB_SECONDS, or 3600.' },
    {
      flags: '--job-memory <MIB>',
      description: 'The memory limit of a job. Without it: SLITWORKS_JOB_MEMORY, or 80% of all memory.',
    },
    {
      flags: '--log-level <LEVEL>',
      description: 'The log is JSON lines on standard error; info adds every request and job.',
      choices: ['error', 'warn', 'info'],
      default: 'warn',
    },
    { flags: '--demo', description: 'Also upload and reduce a simulated night, and print where its spectra are.' },
    LIMIT_OPTION,
    PLUGIN_OPTION,
  ],
  keywords: ['server', 'API', 'portal', 'HTTP', 'daemon'],
  notes: [
    'The API is described at /docs. Until `slitworks keys create` has made a key, it listens on loopback only.',
    'SLITWORKS_METRICS_TOKEN is a bearer token that reads /metrics for the whole installation.',
    'DATABASE_URL, REDIS_URL and S3_BUCKET (with S3_ENDPOINT and AWS_*) each replace one embedded part.',
    'Until its first work comes, it warms up on a simulated night. SLITWORKS_WARM_UP=0 turns that off.',
    'Ctrl-C stops the server. Jobs that were running start again with it.',
  ],
  example: 'slitworks serve --data archive --port 0',
  async run(
    _,
    {
      host,
      port,
      data,
      workers,
      maxUpload,
      rateLimit = process.env.SLITWORKS_RATE_LIMIT,
      jobSeconds,
      jobMemory,
      logLevel,
      demo,
      withoutApi,
      webhookAllow,
    },
  ) {
    const settings = {
      host,
      data,
      withoutApi,
      port: wholeNumber('--port', port, 0, 65535),
      workers: workers === undefined ? undefined : wholeNumber('--workers', workers, 0, 1024),
      limits: maxUpload === undefined ? {} : { uploadBytes: wholeNumber('--max-upload', maxUpload, 1, 2048) * 2 ** 20 },
      access: {
        rateLimit: rateLimit ? wholeNumber('--rate-limit', rateLimit, 1, 1e9) : undefined,
        metricsToken: process.env.SLITWORKS_METRICS_TOKEN,
      },
      webhooks: { allow: webhookAllow },
      policy: {
        jobSeconds: jobSeconds === undefined ? undefined : wholeNumber('--job-seconds', jobSeconds, 1, 2e6),
        jobMebibytes: jobMemory === undefined ? undefined : wholeNumber('--job-memory', jobMemory, 128, 2e6),
      },
      logger: { level: logLevel, stream: process.stderr },
    };
    const { serveUntilStopped } = await import('../serve-until-stopped.js');
    return serveUntilStopped(settings, { demo });
  },
});
