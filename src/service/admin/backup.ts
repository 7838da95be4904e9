import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type pg from 'pg';
import { VERSION } from '../../package-files.js';
import { appliedMigrations } from '../catalog/migrate.js';
import { inTransaction } from '../catalog/sql-transaction.js';
import { lockFolder } from '../embedded/folder-lock.js';
import { syncTree } from '../storage/durable.js';
import { openFolderStore } from '../storage/folder-store.js';
import { spoolFile } from '../storage/spool.js';
import { BACKUP_FORMAT, CATALOG_FOLDER, MANIFEST, objectListFile, tableFile, writeManifest } from './backup-format.js';
import { EVERY_OBJECT } from './named-objects.js';
import { flawOf, isStillNamed, type ObjectReport, walkObjects } from './object-walk.js';
import { writeRows } from './row-files.js';
import { listTables, readSequences } from './tables.js';
import type { Installation } from './with-catalog.js';

const SNAPSHOT = 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY';
const OWN_ENTRIES = [MANIFEST, 'objects', 'lock', 'lost+found'];

export interface BackupReport extends ObjectReport {
  rows: number;
}

async function claimFolder(folder: string): Promise<void> {
  // The catalog holds webhook secrets.
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const entries = await readdir(folder);
  const isOurs = (name: string) => OWN_ENTRIES.includes(name) || CATALOG_FOLDER.test(name);
  const isNew = entries.every((name) => name === 'lost+found');
  if (!isNew && !(entries.includes('lock') && entries.every(isOurs))) {
    throw new Error(`${folder} holds other files than a backup. Choose a new or empty folder.`);
  }
}

async function writeCatalog(client: pg.PoolClient, catalog: string) {
  const tables: Record<string, number> = {};
  for (const { name, sql, columns } of await listTables(client)) {
    tables[name] = await writeRows(client, `SELECT ${columns} FROM ${sql}`, tableFile(catalog, name));
  }
  await writeRows(client, EVERY_OBJECT, objectListFile(catalog));
  return { migrations: await appliedMigrations(client), tables, sequences: await readSequences(client) };
}

async function copyObjects({ pool, store }: Installation, folder: string, catalog: string) {
  const copies = await openFolderStore(join(folder, 'objects'));
  const absent: string[] = [];
  const report = await walkObjects(objectListFile(catalog), async (object, key) => {
    if (existsSync(await copies.localPath(key, catalog))) return undefined;
    const draft = join(catalog, key.replaceAll('/', '-'));
    const flaw = await flawOf(object, async () => (await spoolFile(await store.read(key), draft)).sha256);
    await (flaw ? rm(draft, { force: true }) : copies.put(key, draft));
    if (flaw) absent.push(key);
    return flaw && (await isStillNamed(pool, object)) ? flaw : undefined;
  });
  return { absent, report };
}

/**
 * Copies the catalog as it is at one instant, and the objects that it names. In a folder with an earlier backup only
 * new objects are copied, and the earlier backup stays whole until this one is.
 */
export async function backUp(installation: Installation, folder: string): Promise<BackupReport> {
  await claimFolder(folder);
  const lock = await lockFolder(folder);
  try {
    const catalog = await mkdtemp(join(folder, 'catalog-'));
    const createdAt = new Date().toISOString();
    const contents = await inTransaction(installation.pool, (client) => writeCatalog(client, catalog), SNAPSHOT);
    const { absent, report } = await copyObjects(installation, folder, catalog);
    await syncTree(catalog);
    const current = basename(catalog);
    const versions = { format: BACKUP_FORMAT, software: VERSION };
    await writeManifest(folder, { ...versions, createdAt, catalog: current, ...contents, absent });
    for (const name of await readdir(folder)) {
      if (CATALOG_FOLDER.test(name) && name !== current) await rm(join(folder, name), { recursive: true });
    }
    return { ...report, rows: Object.values(contents.tables).reduce((sum, count) => sum + count, 0) };
  } finally {
    await lock.release();
  }
}
