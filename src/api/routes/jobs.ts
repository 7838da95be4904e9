import { submitJob } from '../../service/resources/job-submission.js';
import { cancelJob, getJob, searchJobs } from '../../service/resources/jobs.js';
import type { Api } from '../api.js';
import { idempotentId } from '../idempotency.js';
import { ById, operation, pageOf, Waiting } from '../schemas/common.js';
import { Job, JobRequest, JobSearch, JobSummary } from '../schemas/jobs.js';
import { waitIfAsked } from '../waiting.js';

const about = operation('jobs');

export function jobRoutes(app: Api): void {
  app.post(
    '/jobs',
    { schema: { ...about('submitJob', 'Run one recipe'), body: JobRequest, response: { 202: Job } } },
    async ({ project, body }, reply) => {
      const job = await getJob(project, await submitJob(project, body, { id: idempotentId(reply.request, 'job') }));
      return reply.code(202).header('location', `/v1/jobs/${job.id}`).send(job);
    },
  );

  app.get(
    '/jobs',
    { schema: { ...about('listJobs', 'List jobs'), querystring: JobSearch, response: { 200: pageOf(JobSummary) } } },
    ({ project, query }) => searchJobs(project, query),
  );

  app.get(
    '/jobs/:id',
    { schema: { ...about('getJob', 'One job'), params: ById, querystring: Waiting, response: { 200: Job } } },
    async ({ project, params: { id }, query }, reply) => {
      await waitIfAsked(reply, { type: 'job', id }, query.wait);
      return getJob(project, id);
    },
  );

  app.post(
    '/jobs/:id/cancel',
    { schema: { ...about('cancelJob', 'Cancel a job'), params: ById, response: { 200: Job } } },
    ({ project, params }) => cancelJob(project, params.id),
  );
}
