import createFetchClient, { type Client as FetchClient } from 'openapi-fetch';
import type { components, paths } from './generated/openapi.js';

export type Schemas = components['schemas'];

/** Every route of openapi.yaml, typed: `client.GET('/v1/jobs/{id}', { params: { path: { id } } })`. */
export type Client = FetchClient<paths>;

export interface ClientOptions {
  apiKey?: string;
}

/** The server answered with a problem. */
export class ServiceError extends Error {
  override readonly name = 'ServiceError';

  constructor(readonly problem: Pick<Schemas['Problem'], 'status' | 'code' | 'detail' | 'errors'>) {
    super(problem.detail);
  }
}

async function problemOf(response: Response): Promise<ServiceError['problem']> {
  if (response.headers.get('content-type')?.startsWith('application/problem+json')) return response.json();
  const { status, statusText, url } = response;
  return {
    status,
    code: 'not-slitworks',
    detail: `${url} answered ${status} ${statusText}, and not as slitworks would.`,
  };
}

/** Its calls reject with a `ServiceError` on any answer but a success. */
export function createClient(server: string, { apiKey }: ClientOptions = {}): Client {
  const client = createFetchClient<paths>({
    baseUrl: server,
    headers: apiKey ? { authorization: `Bearer ${apiKey}` } : {},
  });
  client.use({
    async onResponse({ response }) {
      if (!response.ok) throw new ServiceError(await problemOf(response));
    },
    onError({ error }) {
      const cause = (error as { cause?: Error }).cause?.message || (error as Error).message;
      return new Error(`The server ${server} cannot be reached: ${cause}.`, { cause: error });
    },
  });
  return client;
}

/** The body of a call's answer. */
export async function dataOf<Data>(call: Promise<{ data?: Data }>): Promise<NonNullable<Data>> {
  const { data } = await call;
  if (data === undefined || data === null) throw new Error('The server gave an empty answer.');
  return data;
}
