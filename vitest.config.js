import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // No test may reach an installation that the shell happens to name.
    env: {
      DATABASE_URL: '',
      REDIS_URL: '',
      S3_BUCKET: '',
      S3_ENDPOINT: '',
      AWS_EC2_METADATA_DISABLED: 'true',
      SLITWORKS_WARM_UP: '0',
    },
    // Loading and compiling the engine once for each file would take minutes. test/support/setup.ts tidies up instead.
    isolate: false,
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});
