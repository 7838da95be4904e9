import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Client, createClient, ServiceError } from '../../client/index.js';
import { type FoundFile, findFiles } from '../../runner/find-frames.js';
import { codeOf, messageOf } from '../../service/errors.js';
import { EXIT, type ExitStatus, UsageError } from '../command.js';
import { type Examination, examineFile } from './examine-file.js';
import { FileChanged, sendFile, type Transfer } from './send-file.js';

const LONGEST_POLL_MS = 1_000;
const SHORTEST_POLL_MS = 50;
const LONGEST_RETRY_MS = 30_000;
/** The server has judged the file itself, so sending it again would not help. */
const isRefusal = (error: unknown): error is ServiceError =>
  error instanceof ServiceError &&
  [400, 413, 415, 422].includes(error.problem.status) &&
  error.problem.code !== 'storage-quota';
const TEMPORARY_NAME = /(\.(part|partial|tmp|filepart|crdownload)|~)$/i;

export interface IngestOptions {
  server: string;
  apiKey?: string;
  watch: boolean;
  settleMs: number;
  patienceMs: number;
}

export interface IngestControls {
  signal: AbortSignal;
  onFrame(outcome: 'uploaded' | 'known', frame: string, file: string): void;
  onNotice(message: string): void;
}

/** One version of a file. A change makes a new one. */
interface Sighting {
  stamp: string;
  /** By our clock, since the file's may be another machine's. */
  since: number;
  examination?: Examination;
  transfer?: Transfer;
  outcome?: 'done' | 'failed';
}

/** The change time also shows a writer that keeps the size and sets the modification time back. */
function stampOf(path: string): string {
  const status = statSync(path, { bigint: true, throwIfNoEntry: false });
  return status ? `${status.ino} ${status.size} ${status.mtimeNs} ${status.ctimeNs}` : '';
}

/** Polls, because change notifications do not cross network file systems. */
class FolderIngestion {
  private sightings = new Map<string, Sighting>();
  private readonly client: Client;
  /** What keeps frames from being stored, such as an absent server. */
  private trouble?: { since: number; tries: number; message: string };

  constructor(
    private readonly folder: string,
    private readonly options: IngestOptions & IngestControls,
  ) {
    this.client = createClient(options.server, { apiKey: options.apiKey });
  }

  async run(): Promise<boolean> {
    const { watch, settleMs, signal } = this.options;
    const pollMs = Math.min(Math.max(settleMs / 2, SHORTEST_POLL_MS), LONGEST_POLL_MS);
    while (!signal.aborted) {
      try {
        await this.pass();
        if (!watch && this.outcomes().every(Boolean)) return !this.outcomes().includes('failed');
      } catch (error) {
        if (!signal.aborted) this.noteTrouble(error);
      }
      const pauseMs = Math.min(pollMs * 2 ** (this.trouble?.tries ?? 0), LONGEST_RETRY_MS);
      await sleep(pauseMs, undefined, { signal }).catch(() => {});
    }
    return watch;
  }

  private outcomes() {
    return [...this.sightings.values()].map(({ outcome }) => outcome);
  }

  private noteTrouble(error: unknown): void {
    const { watch, patienceMs, onNotice } = this.options;
    const { since = performance.now(), tries = 0, message } = this.trouble ?? {};
    const isDenied = error instanceof ServiceError && [401, 403].includes(error.problem.status);
    if (!watch && (isDenied || performance.now() - since >= patienceMs)) throw error;
    this.trouble = { since, tries: tries + 1, message: messageOf(error) };
    if (this.trouble.message !== message) onNotice(`${this.trouble.message} Trying again.`);
  }

  private async pass(): Promise<void> {
    const { files, skipped } = findFiles(this.folder);
    const wanted = files.filter(({ name }) => !TEMPORARY_NAME.test(name));
    const earlier = this.sightings;
    this.sightings = new Map();
    for (const { id, why } of skipped) {
      const outcome = why.includes('cannot be read') ? 'failed' : 'done';
      if (earlier.get(id)?.stamp !== why) this.options.onNotice(`${id} is left out: ${why}.`);
      this.sightings.set(id, { stamp: why, since: 0, outcome });
    }
    for (const { id, path } of wanted) {
      const [stamp, known] = [stampOf(path), earlier.get(id)];
      this.sightings.set(id, known?.stamp === stamp ? known : { stamp, since: performance.now() });
    }
    // A file that the server keeps failing on must not hold up the others for ever.
    const first = (this.trouble?.tries ?? 0) % Math.max(1, this.outcomes().filter((outcome) => !outcome).length);
    const pending = wanted.filter(({ id }) => !this.sightings.get(id)?.outcome);
    for (const file of [...pending.slice(first), ...pending.slice(0, first)]) {
      const sighting = this.sightings.get(file.id);
      if (sighting && !this.options.signal.aborted) await this.advance(file, sighting);
    }
  }

  private async advance({ id, path, name }: FoundFile, sighting: Sighting): Promise<void> {
    const { watch, settleMs, patienceMs, signal, onFrame, onNotice } = this.options;
    const quietMs = performance.now() - sighting.since;
    const fail = (why: string) => {
      sighting.outcome = 'failed';
      onNotice(`${id} is not stored: ${why}`);
    };
    if (quietMs < settleMs) return;
    const found = (sighting.examination ??= await examineFile(path).catch((error: unknown): Examination => ({
      state: 'faulty',
      why: `It cannot be read (${codeOf(error) ?? messageOf(error)}).`,
    })));
    if (stampOf(path) !== sighting.stamp) return;
    if (found.state === 'stray') return void (sighting.outcome = 'done');
    if (found.state !== 'whole' && watch && quietMs < patienceMs) return;
    if (found.state === 'faulty') return fail(found.why);
    if (!('sha256' in found)) return fail('It is cut short, and has stopped growing.');

    sighting.transfer ??= { path, name, size: statSync(path).size, sha256: found.sha256 };
    try {
      const { frame, known } = await sendFile(this.client, sighting.transfer, signal);
      sighting.outcome = 'done';
      onFrame(known ? 'known' : 'uploaded', frame, id);
    } catch (error) {
      if (error instanceof FileChanged) sighting.stamp = '';
      else if (isRefusal(error)) fail(error.message);
      else throw error;
    }
    this.trouble = undefined;
  }
}

/** Says whether every frame is on the server. With `watch` it ends only when the signal aborts. */
export function ingestFolder(folder: string, options: IngestOptions & IngestControls): Promise<boolean> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`There is no folder ${folder}.`);
  return new FolderIngestion(folder, options).run();
}

export async function ingestUntilStopped(folder: string, options: IngestOptions): Promise<ExitStatus> {
  const stopping = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stopping.abort());
  const printable = (text: string) => text.replace(/\p{Cc}/gu, '?');
  const isComplete = await ingestFolder(folder, {
    ...options,
    signal: stopping.signal,
    onFrame: (outcome, frame, file) => process.stdout.write(`${outcome}\t${frame}\t${printable(file)}\n`),
    onNotice: (message) => process.stderr.write(`slitworks: ${printable(message)}\n`),
  });
  return isComplete ? EXIT.done : EXIT.failed;
}
