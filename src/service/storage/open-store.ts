import { join } from 'node:path';
import type { Closers } from '../closers.js';
import type { Settings } from '../settings.js';
import { openFolderStore } from './folder-store.js';
import type { ObjectStore } from './object-store.js';

/** The bucket if one is set, and otherwise the data folder's objects. */
export async function openStore(root: string, { s3 }: Settings, closers: Closers): Promise<ObjectStore> {
  if (!s3) return openFolderStore(join(root, 'objects'));
  const store = await (await import('./s3-store.js')).openS3Store(s3);
  closers.add(store.close);
  return store;
}
