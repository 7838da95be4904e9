import { defineCommand, EXIT, UsageError } from '../command.js';

interface Options {
  maxStored?: string;
  maxQueued?: string;
  rateLimit?: string;
  data: string;
}

const MOST_COUNT = 1e9;

function count(flag: string, text: string | undefined): number | null | undefined {
  if (text === undefined) return undefined;
  if (text === 'none') return null;
  if (/^\d+$/.test(text) && Number(text) <= MOST_COUNT) return Number(text);
  throw new UsageError(`${flag} must be none or a whole number up to ${MOST_COUNT}, not "${text}".`);
}

export const projects = defineCommand<Options>({
  name: 'projects',
  summary: "Show the usage of the service's projects, and set their quotas",
  arguments: [{ syntax: '[NAME]', description: 'One project. Without it: all.', direction: 'in' }],
  options: [
    { flags: '--max-stored <MIB>', description: 'The quota of frames and products, in MiB, or none.' },
    { flags: '--max-queued <N>', description: 'The quota of jobs that have not ended, or none.' },
    { flags: '--rate-limit <N>', description: "Requests in a minute, or none for the server's setting." },
    { flags: '--data <DIR>', description: "The server's data folder.", default: 'slitworks-data' },
  ],
  keywords: ['quota', 'usage', 'tenant'],
  notes: ['Prints one line of JSON for each project. A new quota holds at once, also in a running server.'],
  example: 'slitworks projects survey --max-stored 500000 --max-queued 2000 --data archive',
  async run([name], { maxStored, maxQueued, rateLimit, data }) {
    const mebibytes = count('--max-stored', maxStored);
    const quotas = {
      storedBytes: mebibytes && mebibytes * 2 ** 20,
      queuedJobs: count('--max-queued', maxQueued),
      requestsPerMinute: count('--rate-limit', rateLimit),
    };
    if (name === undefined && Object.values(quotas).some((quota) => quota !== undefined)) {
      throw new UsageError('Name the project whose quota is to change.');
    }
    const { printProjects } = await import('../access-actions.js');
    await printProjects(data, name, quotas);
    return EXIT.done;
  },
});
