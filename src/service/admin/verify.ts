import { join } from 'node:path';
import { inTransaction } from '../catalog/sql-transaction.js';
import { EVERY_OBJECT } from './named-objects.js';
import { flawOf, hashOf, isStillNamed, type ObjectReport, walkObjects } from './object-walk.js';
import { writeRows } from './row-files.js';
import type { Installation } from './with-catalog.js';

/** Reads every object that the catalog names, and compares it with its hash. */
export function verifyObjects({ pool, store, spool }: Installation): Promise<ObjectReport> {
  return spool.withFolder(async (folder) => {
    const list = join(folder, 'objects');
    await inTransaction(pool, (client) => writeRows(client, EVERY_OBJECT, list));
    return walkObjects(list, async (object, key) => {
      const flaw = await flawOf(object, async () => hashOf(await store.read(key)));
      return flaw && (await isStillNamed(pool, object)) ? flaw : undefined;
    });
  });
}
