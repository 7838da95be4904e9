// The server of the first example stays up, and the others act on it.
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { expect } from 'vitest';
import { hasServers } from '../../../service/has-servers.js';
import { copyEmptyCatalog } from '../../../support/empty-catalog.js';
import { startPostgres, type TestServer } from '../../../support/servers.js';
import type { ExampleFolder, Examples } from '../example.js';
import { longSlit } from '../frames.js';

const urlIn = (printed: string) => /http:\S+/.exec(printed)![0];
const isReady = async ({ stdout }: { stdout: string }) =>
  expect((await fetch(`${urlIn(stdout)}/readyz`)).status).toBe(200);

const archiveAfter = (example: string) => async (folder: ExampleFolder) => {
  await folder.after(example);
  symlinkSync((await folder.after('serve')).path('archive'), folder.path('archive'));
};

let postgres: TestServer | undefined;

export const examples: Examples = {
  serve: { prepare: (folder) => copyEmptyCatalog(folder.path('archive')), until: /listening on \S+\n/, check: isReady },
  worker: {
    skip: !hasServers(),
    environment: async () => (postgres = await startPostgres()).env,
    until: /listening on \S+\n/,
    check: isReady,
    tidy: () => postgres?.close(),
  },
  keys: { prepare: archiveAfter('serve'), check: ({ stdout }) => expect(stdout).toMatch(/^\S{20,}\n$/) },
  projects: { prepare: archiveAfter('keys'), check: ({ stdout }) => expect(stdout).toMatch(/survey.*2000/) },
  ingest: {
    prepare: (folder) => folder.write('tonight/bias.fits', readFileSync(longSlit('bias')[0])),
    environment: async (folder) => ({
      SERVER_URL: urlIn(await folder.printedBy('serve')),
      SLITWORKS_API_KEY: (await folder.printedBy('keys')).trim(),
    }),
    until: /uploaded.*bias\.fits/,
  },
  backup: {
    prepare: archiveAfter('ingest'),
    check: ({ stdout, stderr }) => expect(stdout + stderr).toMatch(/ 1 object/),
  },
  verify: {
    prepare: archiveAfter('ingest'),
    check: ({ stdout, stderr }) => expect(stdout + stderr).toMatch(/ 1 object/),
  },
  restore: {
    async prepare(folder) {
      cpSync((await folder.after('backup')).path('backups'), folder.path('backups'), { recursive: true });
      await copyEmptyCatalog(folder.path('restored'));
    },
    check: ({ stdout, stderr }) => expect(stdout + stderr).toMatch(/ 1 object/),
  },
};
