import createFetchClient, { type Client as FetchClient } from 'openapi-fetch';
import type { components, paths } from './generated/openapi.js';

export type Schemas = components['schemas'];

/** Every route of openapi.yaml, typed: `client.GET('/v1/jobs/{id}', { params: { path: { id } } })`. */
export type Client = FetchClient<paths>;

export interface ClientOptions {
  apiKey?: string;
  /** In place of the global one, for instance to go through a proxy. */
  fetch?: (request: Request) => Promise<Response>;
}

/** The server answered with a problem. */
export class ServiceError extends Error {
  override readonly name = 'ServiceError';

  constructor(
    readonly problem: Pick<Schemas['Problem'], 'status' | 'code' | 'detail' | 'errors'>,
    readonly retryAfterSeconds?: number,
  ) {
    super(problem.detail);
  }
}

/** No answer came. */
export class UnreachableError extends Error {
  override readonly name = 'UnreachableError';
}

async function problemOf(response: Response): Promise<ServiceError['problem']> {
  const { status, statusText, url } = response;
  if (response.headers.get('content-type')?.startsWith('application/problem+json')) {
    // The answer to HEAD has no body.
    return response.json().catch(() => ({ status, code: 'no-details', detail: `${url} answered ${status}.` }));
  }
  return {
    status,
    code: 'not-slitworks',
    detail: `${url} answered ${status} ${statusText}, and not as slitworks would.`,
  };
}

/** Its calls reject with a `ServiceError` on any answer but a success. */
export function createClient(server: string, { apiKey, fetch }: ClientOptions = {}): Client {
  const client = createFetchClient<paths>({
    baseUrl: server,
    fetch,
    headers: apiKey ? { authorization: `Bearer ${apiKey}` } : {},
  });
  client.use({
    async onResponse({ response }) {
      if (response.ok) return;
      throw new ServiceError(await problemOf(response), Number(response.headers.get('retry-after')) || undefined);
    },
    onError({ error, request }) {
      if (request.signal.aborted) return undefined;
      const cause = (error as { cause?: Error }).cause?.message || (error as Error).message;
      return new UnreachableError(`The server ${server} cannot be reached: ${cause}.`, { cause: error });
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
