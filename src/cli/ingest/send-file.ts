import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { FRAME_HEADER, TUS_CHUNK_TYPE, TUS_VERSION } from '../../api/tus-names.js';
import { type Client, dataOf, ServiceError } from '../../client/index.js';

const REQUEST_BYTES = 16 * 2 ** 20;
/** A server that accepts the connection and then says nothing is absent too. */
const REQUEST_TIMEOUT_MS = 600_000;
const TUS = { 'tus-resumable': TUS_VERSION };

export interface Transfer {
  path: string;
  name: string;
  size: number;
  sha256: string;
  /** Set once the server has an upload for it, which a later try continues. */
  upload?: string;
}

export class FileChanged extends Error {}

const limited = (signal: AbortSignal) => AbortSignal.any([signal, AbortSignal.timeout(REQUEST_TIMEOUT_MS)]);

async function begin(client: Client, { name, size }: Transfer, signal: AbortSignal): Promise<string> {
  const metadata = `filename ${Buffer.from(name).toString('base64')}`;
  const headers = { ...TUS, 'upload-length': String(size), 'upload-metadata': metadata };
  const { response } = await client.POST('/v1/uploads', { headers, signal: limited(signal) });
  return response.headers.get('location')?.split('/').at(-1) ?? '';
}

/** The last bytes go only if all that was read still has the hash that was judged whole. */
async function sendRest(client: Client, transfer: Transfer, id: string, signal: AbortSignal): Promise<string> {
  const params = { path: { id } };
  const { offset: stored } = await dataOf(client.GET('/v1/uploads/{id}', { params, signal: limited(signal) }));
  async function send(bytes: Uint8Array, at: number) {
    const headers = { ...TUS, 'upload-offset': String(at), 'content-type': TUS_CHUNK_TYPE };
    const request = { params, headers, body: bytes as never, bodySerializer: () => bytes, signal: limited(signal) };
    return (await client.PATCH('/v1/uploads/{id}', request)).response.headers.get(FRAME_HEADER);
  }
  let frame = stored === transfer.size ? await send(new Uint8Array(), stored) : null;
  const hash = createHash('sha256');
  const file = await open(transfer.path);
  try {
    for (let at = 0; at < transfer.size && stored < transfer.size;) {
      const bytes = new Uint8Array(Math.min(REQUEST_BYTES, (at < stored ? stored : transfer.size) - at));
      const { bytesRead } = await file.read(bytes, 0, bytes.length, at);
      hash.update(bytes);
      const isLast = at + bytes.length === transfer.size;
      if (bytesRead < bytes.length || (isLast && hash.digest('hex') !== transfer.sha256)) throw new FileChanged();
      if (at >= stored) frame = await send(bytes, at);
      at += bytes.length;
    }
  } finally {
    await file.close();
  }
  if (!frame) throw new Error('The server took the last byte, but named no frame.');
  return frame;
}

/** Makes sure that the server has these bytes, and gives their frame. */
export async function sendFile(
  client: Client,
  transfer: Transfer,
  signal: AbortSignal,
): Promise<{ frame: string; known: boolean }> {
  const params = { query: { sha256: transfer.sha256 } };
  const [frame] = (await dataOf(client.GET('/v1/frames', { params, signal: limited(signal) }))).items;
  if (frame) return { frame: frame.id, known: transfer.upload === undefined };
  const id = (transfer.upload ??= await begin(client, transfer, signal));
  try {
    return { frame: await sendRest(client, transfer, id, signal), known: false };
  } catch (error) {
    const isGone = error instanceof ServiceError && [404, 410].includes(error.problem.status);
    if (isGone || error instanceof FileChanged) transfer.upload = undefined;
    // If this fails, the upload expires.
    if (error instanceof FileChanged)
      await client
        .DELETE('/v1/uploads/{id}', { params: { path: { id } }, headers: TUS, signal: limited(signal) })
        .catch(() => {});
    throw error;
  }
}
