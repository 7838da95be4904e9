import { cp, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import { openEmbeddedDatabase } from '../../src/service/embedded/embedded-database.js';

const cache = resolve(import.meta.dirname, '../../.cache');
const kept = join(cache, `empty-catalog-${manifest.dependencies['@electric-sql/pglite']}`);

async function create() {
  await mkdir(cache, { recursive: true });
  const draft = await mkdtemp(`${kept}-`);
  const database = await openEmbeddedDatabase(join(draft, 'catalog'), (error) => {
    throw error;
  });
  await database.close();
  // Another test process may have been quicker.
  await rename(join(draft, 'catalog'), kept).catch((error) => existsSync(kept) || Promise.reject(error));
  await rm(draft, { recursive: true });
}

/** Puts a database without tables into a data folder, which spares its server the seconds that creating one takes. */
export async function copyEmptyCatalog(data: string) {
  if (!existsSync(kept)) await create();
  await cp(kept, join(data, 'catalog'), { recursive: true });
}
