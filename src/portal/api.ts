import { useEffect, useState } from 'preact/hooks';
import { createClient } from '../client/index.js';
import { apiKey, reportRefusedKey } from './session.js';

export { dataOf, type Schemas } from '../client/index.js';

async function fetchWithKey(request: Request): Promise<Response> {
  const key = apiKey();
  if (key) request.headers.set('authorization', `Bearer ${key}`);
  const response = await fetch(request);
  if (response.status === 401) reportRefusedKey();
  return response;
}

export const client = createClient(location.origin, { fetch: fetchWithKey });

export interface FetchOptions {
  /** The first and the last byte, both included. */
  range?: readonly [number, number];
  signal?: AbortSignal;
}

/** Any path of the API, with the client's key and errors. */
async function get(path: string, { range, signal }: FetchOptions = {}): Promise<Response> {
  const headers = range ? { range: `bytes=${range[0]}-${range[1]}` } : {};
  return (await client.GET(path as '/v1/recipes', { headers, signal, parseAs: 'stream' })).response;
}

export async function fetchBytes(path: string, options?: FetchOptions): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await (await get(path, options)).arrayBuffer());
}

function attachmentName({ headers }: Response): string {
  const disposition = headers.get('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  return encoded ? decodeURIComponent(encoded) : (/filename="?([^";]+)/.exec(disposition)?.[1] ?? 'download');
}

/** Saves a file. A plain link would not carry the key. */
export async function download(path: string, name?: string): Promise<void> {
  const response = await get(path);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download: name ?? attachmentName(response) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** An address for an `<img>`: undefined while it loads or without a path, null if it cannot be had. */
export function useObjectUrl(path: string | undefined): string | null | undefined {
  const [url, setUrl] = useState<string | null>();
  useEffect(() => {
    setUrl(undefined);
    if (!path) return undefined;
    const stop = new AbortController();
    let made: string | undefined;
    get(path, { signal: stop.signal })
      .then((response) => response.blob())
      .then(
        (blob) => stop.signal.aborted || setUrl((made = URL.createObjectURL(blob))),
        () => stop.signal.aborted || setUrl(null),
      );
    return () => {
      stop.abort();
      if (made) URL.revokeObjectURL(made);
    };
  }, [path]);
  return url;
}
