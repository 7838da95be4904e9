import { defineCommand, UsageError } from '../command.js';
import { serve } from './serve.js';

const NOT_SHARED = /^--(host|port|data|demo|rate-limit|max-upload)\b/;

export const worker = defineCommand<Parameters<typeof serve.run>[1]>({
  name: 'worker',
  summary: 'Run jobs for a shared deployment, without the API',
  arguments: [],
  options: [
    { flags: '--host <H>', description: 'The address of /healthz, /readyz and /metrics.', default: '127.0.0.1' },
    { flags: '--port <N>', description: 'Their port; 0 takes any free one.', default: '0' },
    {
      flags: '--data <DIR>',
      description: "Room for files on their way. Without S3_BUCKET it must be the API's data folder.",
      default: 'slitworks-data',
    },
    ...serve.options.filter(({ flags }) => !NOT_SHARED.test(flags)),
  ],
  keywords: ['cluster', 'queue', 'scale'],
  notes: ['It needs DATABASE_URL, and the same REDIS_URL and S3_BUCKET as the API. Start as many as you like.'],
  example: 'slitworks worker --workers 4',
  async run(args, options) {
    if (!process.env.DATABASE_URL) {
      throw new UsageError('A worker needs DATABASE_URL. With the embedded catalog, `slitworks serve` runs the jobs.');
    }
    if (Number(options.workers) === 0) throw new UsageError('--workers must be at least 1.');
    return serve.run(args, { ...options, withoutApi: true });
  },
});
