import { waitForEnd } from '../client/index.js';
import { client, dataOf, type Schemas } from './api.js';

export interface JobInput {
  id: string;
  tag: string;
  overrides?: object;
}

export interface JobChanges {
  /** Laid over the parameters that the job was given. `undefined` returns one to its default. */
  parameters?: Record<string, unknown>;
  /** In place of the job's own. */
  inputs?: readonly JobInput[];
  /** Another recipe on the same inputs. It takes none of the job's parameters. */
  recipe?: string;
}

/** The parameters that were set for a job. Sending a default back would override what the instrument asks for. */
export function givenParameters(job: Schemas['Job']): Record<string, unknown> {
  const resolved = job.parameters as Record<string, unknown>;
  return Object.fromEntries(job.explicit.map((name) => [name, resolved[name]]));
}

function resubmitJob(job: Schemas['Job'], changes: JobChanges = {}): Promise<Schemas['Job']> {
  const { recipe = job.recipe, inputs = job.inputs } = changes;
  const body = {
    recipe,
    inputs: inputs.map(({ id, tag, overrides }) => ({ id, tag, ...overrides })),
    parameters: { ...(recipe === job.recipe && givenParameters(job)), ...changes.parameters },
    instrument: job.profile as never,
    warnings: recipe === job.recipe ? job.warnings : [],
  };
  return dataOf(client.POST('/v1/jobs', { body }));
}

/** Runs a job again with changes, and gives the new job once it has ended, well or not. */
export async function rerunJob(job: Schemas['Job'], changes: JobChanges = {}): Promise<Schemas['Job']> {
  return waitForEnd(client, 'job', (await resubmitJob(job, changes)).id);
}
