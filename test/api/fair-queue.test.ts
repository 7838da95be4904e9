import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ensureProject } from '../../src/service/access/projects.js';
import { submitJob } from '../../src/service/resources/job-submission.js';
import { ingestFrames } from '../../src/service/resources/uploads.js';
import { eventually, fitsFile, useServer } from '../service/harness.js';
import { scratchFolder } from '../support/outside.js';

const { server } = useServer({ workers: 1 });

/** Gives a function that submits a job of a new project, and remembers its label. */
async function submitter(name: string, labels: Map<string, string>) {
  const { service } = server();
  const context = { ...service, projectId: await ensureProject(service.catalog, name) };
  const [{ id }] = await ingestFrames(context, [{ name: 'a.fits', chunks: new Blob([fitsFile()]).stream() }]);
  return async (label: string, { priority, gate }: { priority?: number; gate?: string } = {}) => {
    const parameters = gate ? { label, gate } : { label };
    labels.set(
      await submitJob(context, { recipe: 'probe', inputs: [{ id, tag: 'ANY' }], parameters, priority }),
      label,
    );
  };
}

it('lets projects take turns through a backlog, and orders each by priority', async () => {
  const { catalog } = server().service;
  const labels = new Map<string, string>();
  const [archive, night] = [await submitter('archive', labels), await submitter('night', labels)];
  const gate = join(scratchFolder(), 'gate');
  await archive('held', { gate });
  await eventually(async () => expect(await catalog.job.count({ where: { status: 'running' } })).toBe(1));

  // However high a project sets its priorities, they do not count against another's.
  const backlog = Array.from({ length: 20 }, (_, index) => `old ${index}`);
  for (const label of backlog) await archive(label, { priority: 50 });
  await archive('last', { priority: -1 });
  await archive('first', { priority: 100 });
  await night('routine 1');
  await night('routine 2');
  await night('urgent', { priority: 1 });
  writeFileSync(gate, '');

  await eventually(async () => expect(await catalog.job.count({ where: { status: 'succeeded' } })).toBe(labels.size));
  const jobs = await catalog.job.findMany({ orderBy: { startedAt: 'asc' } });
  const turns = ['held', 'urgent', 'first', 'routine 1', 'old 0', 'routine 2', ...backlog.slice(1), 'last'];
  expect(jobs.map(({ id }) => labels.get(id))).toEqual(turns);
});
