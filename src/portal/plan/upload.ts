import { patiently, ServiceError, UnreachableError } from '../../client/index.js';
import type { Schemas } from '../api.js';
import { apiKey, reportRefusedKey } from '../session.js';
import { messageOf } from '../ui/load.js';
import type { DraftFrame, SkippedFile } from './drafts.js';

export interface Uploaded {
  frames: DraftFrame[];
  skipped: SkippedFile[];
}

export interface UploadProgress {
  files: number;
  filesDone: number;
  bytes: number;
  bytesDone: number;
}

const AT_ONCE = 3;
/** FITS, gzip, compress and bzip2. */
const SIGNATURES = ['SIMPLE', '\x1f\x8b', '\x1f\x9d', 'BZh'];

async function mayBeFits(file: File): Promise<boolean> {
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 6).arrayBuffer()));
  return SIGNATURES.some((signature) => start.startsWith(signature));
}

/** `fetch` cannot tell how much of a body has gone. */
function send(file: File, signal: AbortSignal, onSent: (bytes: number) => void): Promise<Schemas['Frame']> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    const abort = () => request.abort();
    request.open('POST', `/v1/frames?name=${encodeURIComponent(file.name)}`);
    request.responseType = 'json';
    request.setRequestHeader('content-type', 'application/octet-stream');
    if (apiKey()) request.setRequestHeader('authorization', `Bearer ${apiKey()}`);
    request.upload.onprogress = ({ loaded }) => onSent(loaded);
    request.onloadend = () => {
      signal.removeEventListener('abort', abort);
      const { status, response } = request;
      if (status === 401) reportRefusedKey();
      if (status === 200) resolve(response.items[0]);
      else if (status === 0) reject(signal.reason ?? new UnreachableError('The connection to the server broke.'));
      else
        reject(new ServiceError(response ?? { status, code: 'no-details', detail: `The server answered ${status}.` }));
    };
    signal.addEventListener('abort', abort);
    request.send(file);
  });
}

/** A file that is refused is listed with the cause, and the rest go on. */
export async function uploadFiles(
  given: readonly File[],
  signal: AbortSignal,
  report: (progress: UploadProgress) => void,
): Promise<Uploaded> {
  const files = [...given].sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  const sent = files.map(() => 0);
  const outcomes: (DraftFrame | SkippedFile)[] = [];
  let filesDone = 0;
  function advance(index: number, count: number): void {
    sent[index] = count;
    report({ files: files.length, filesDone, bytes, bytesDone: sent.reduce((sum, each) => sum + each, 0) });
  }
  async function upload(file: File, index: number): Promise<DraftFrame | SkippedFile> {
    const { name } = file;
    try {
      if (!(await mayBeFits(file))) return { name, why: file.size === 0 ? 'It is empty.' : 'It is not a FITS file.' };
      const attempt = () => send(file, signal, (count) => advance(index, count));
      return { id: (await patiently(attempt, { signal, patienceSeconds: 30 })).id, name };
    } catch (error) {
      const notAllowed = error instanceof ServiceError && [401, 403].includes(error.problem.status);
      if (signal.aborted || notAllowed || error instanceof UnreachableError) throw error;
      return { name, why: messageOf(error) };
    }
  }
  const waiting = files.entries();
  async function work(): Promise<void> {
    for (const [index, file] of waiting) {
      outcomes[index] = await upload(file, index);
      filesDone++;
      advance(index, file.size);
    }
  }
  advance(0, 0);
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return { frames: outcomes.filter((each) => 'id' in each), skipped: outcomes.filter((each) => 'why' in each) };
}

/** A copy of a frame would count twice in a stack. */
export function addUploads(known: readonly DraftFrame[], added: Uploaded): Uploaded {
  const frames = new Map(known.map((frame) => [frame.id, frame]));
  const skipped = [...added.skipped];
  for (const frame of added.frames) {
    const twin = frames.get(frame.id);
    if (!twin) frames.set(frame.id, frame);
    else if (twin.name !== frame.name)
      skipped.push({ name: frame.name ?? frame.id, why: `It is a copy of ${twin.name ?? twin.id}.` });
  }
  return { frames: [...frames.values()], skipped };
}
