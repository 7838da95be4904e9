import { mapInLanes } from '../lanes.js';
import { objectKey, type ObjectStore } from './object-store.js';
import type { SpooledFile } from './spool.js';

/** A put mostly waits for the disk or the network, and a file system commits syncs that wait together as one. */
const PUTS_AT_ONCE = 4;

/** Resolves once all the files are durable. */
export async function putFiles(store: ObjectStore, projectId: string, files: readonly SpooledFile[]): Promise<void> {
  await mapInLanes(files, PUTS_AT_ONCE, ({ sha256, path }) => store.put(objectKey({ projectId, sha256 }), path));
}
