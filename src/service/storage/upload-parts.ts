import { randomBytes } from 'node:crypto';
import type { ObjectStore } from './object-store.js';

interface PartOwner {
  projectId: string;
  id: string;
}

const EVER = { from: new Date(0), to: new Date('9999-01-01') };

/** Two writers may race for the same place, so each name is unique. */
export const newPartName = (start: number, length: number): string =>
  `${start}-${length}-${randomBytes(6).toString('hex')}`;

/** Not of the form of an object's key, so the sweeper leaves it alone. */
export const partKey = ({ projectId, id }: PartOwner, part: string): string => `uploads/${projectId}.${id}.${part}`;

/** The bytes of an upload, from `from` on. */
export async function* readParts(
  store: ObjectStore,
  upload: PartOwner & { parts: string[] },
  from = 0,
): AsyncIterable<Uint8Array> {
  for (const part of upload.parts) {
    const [start, length] = part.split('-').map(Number);
    if (start + length <= from) continue;
    yield* await store.read(partKey(upload, part), { start: Math.max(0, from - start), end: length - 1 });
  }
}

/** A part may be named that was never stored. */
export async function removeParts(store: ObjectStore, upload: PartOwner, parts: readonly string[]): Promise<void> {
  for (const part of parts) {
    await store.removeIfPutDuring(partKey(upload, part), EVER).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
    });
  }
}
