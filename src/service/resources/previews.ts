// Small views of stored files. They are made on demand, so that whatever any release stored has them.
import type { ProjectContext } from '../context.js';
import { Rejection } from '../errors.js';
import { objectKey } from '../storage/object-store.js';
import type { ChildPool } from '../workers/child-pool.js';
import type { PreviewKind } from '../workers/tasks.js';
import { frameContent } from './frames.js';
import { productContent } from './products.js';

export interface Preview {
  /** Known without making the bytes. */
  etag: string;
  bytes(): Promise<Buffer>;
}

/** Raise it when the same file would give another preview. */
const VERSION = 1;
/** At most 66 kB each. */
const MOST_KEPT = 1000;
const MOST_SECONDS = 120;

/** The previews that were used last. New ones are made one at a time, so that a page of them holds up no upload. */
class PreviewCache {
  private readonly kept = new Map<string, Promise<Buffer>>();
  private last: Promise<unknown> = Promise.resolve();

  get(key: string, make: () => Promise<Buffer>): Promise<Buffer> {
    let bytes = this.kept.get(key);
    if (!bytes) {
      bytes = this.last.then(make);
      this.last = bytes.catch(() => this.kept.delete(key));
    }
    this.kept.delete(key);
    this.kept.set(key, bytes);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value as string);
    return bytes;
  }
}

const caches = new WeakMap<ChildPool, PreviewCache>();

function previewOf({ projectId, intake, spool, store }: ProjectContext, kind: PreviewKind, sha256: string): Preview {
  const key = objectKey({ projectId, sha256 });
  const make = () =>
    spool.withFolder(async (folder) => {
      const path = await store.localPath(key, folder);
      const made = await intake.run('preview', { kind, path }, { seconds: MOST_SECONDS });
      if ('reason' in made) throw new Rejection('unprocessable', made.reason.code, made.reason.message);
      return Buffer.from(made.base64, 'base64');
    });
  const cache = caches.get(intake) ?? new PreviewCache();
  caches.set(intake, cache);
  return { etag: `"${kind}-${VERSION}-${sha256}"`, bytes: () => cache.get(`${kind}/${key}`, make) };
}

export async function frameThumbnail(context: ProjectContext, id: string): Promise<Preview> {
  return previewOf(context, 'thumbnail', (await frameContent(context, id)).sha256);
}

export async function productSparkline(context: ProjectContext, id: string): Promise<Preview> {
  const { name, mediaType, sha256 } = await productContent(context, id);
  if (mediaType !== 'application/fits')
    throw new Rejection('unprocessable', 'wrong-product', `${name} is no spectrum.`);
  return previewOf(context, 'sparkline', sha256);
}
