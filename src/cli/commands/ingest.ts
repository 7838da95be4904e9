import { defineCommand, UsageError } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';

interface Options {
  server: string;
  watch?: boolean;
  settle: string;
  patience: string;
}

function milliseconds(flag: string, text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  throw new UsageError(`${flag} must be a number of seconds, not "${text}".`);
}

export const ingest = defineCommand<Options>({
  name: 'ingest',
  summary: 'Upload the frames in a folder to a server, and watch it for new ones',
  arguments: [{ syntax: '<DIR>', description: 'The folder, with its subfolders.', direction: 'in' }],
  options: [
    { flags: '--server <URL>', description: 'The service. SLITWORKS_API_KEY gives its key.', required: true },
    { flags: '--watch', description: 'Keep running, and upload each file once it is whole.' },
    { flags: '--settle <S>', description: 'Seconds for which a file must not have changed.', default: '2' },
    {
      flags: '--patience <S>',
      description: 'Seconds to wait for an absent server, or with --watch for a file that may go on.',
      default: '60',
    },
    LIMIT_OPTION,
  ],
  keywords: ['upload', 'watch', 'archive', 'telescope'],
  notes: [
    'Prints one line for each frame: "uploaded" or "known", its id and its path. No file is changed or moved.',
    'With --watch an absent server is tried for ever. Without it the status is 1 if a frame was not stored.',
  ],
  example: 'slitworks ingest tonight --watch --server "$SERVER_URL"',
  async run([folder], { server, watch = false, settle, patience }) {
    if (!/^https?:\/\//.test(server) || !URL.canParse(server))
      throw new UsageError(`--server must be a URL such as http://127.0.0.1:8080, not "${server}".`);
    const times = { settleMs: milliseconds('--settle', settle), patienceMs: milliseconds('--patience', patience) };
    const { ingestUntilStopped } = await import('../ingest/ingest-folder.js');
    return ingestUntilStopped(folder, { server, apiKey: process.env.SLITWORKS_API_KEY, watch, ...times });
  },
});
