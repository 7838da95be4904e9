import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type pg from 'pg';
import { DEFAULT_PROJECT } from '../catalog/catalog.js';
import { appliedMigrations, applyMigrations, lockSchema, readMigrations } from '../catalog/migrate.js';
import { inTransaction } from '../catalog/sql-transaction.js';
import { messageOf } from '../errors.js';
import { processKeyLock } from '../storage/guarded-store.js';
import { spoolFile } from '../storage/spool.js';
import { type Manifest, newerBackup, objectListFile, readManifest, tableFile } from './backup-format.js';
import type { BackupReport } from './backup.js';
import { isStoreKey } from './named-objects.js';
import { flawOf, type ObjectReport, walkObjects } from './object-walk.js';
import { listTables, loadTable, setSequences, type Table, withoutConstraints } from './tables.js';
import type { Installation } from './with-catalog.js';

/** Gives the catalog the schema that the backup had, so that later migrations find the rows as they expect them. */
async function matchSchema(client: pg.PoolClient, manifest: Manifest): Promise<void> {
  const known = await readMigrations();
  const had = ({ name }: { name: string }) => manifest.migrations.some((migration) => migration.name === name);
  if (known.filter(had).length < manifest.migrations.length) throw newerBackup(manifest);
  if (!(await appliedMigrations(client)).every(had)) {
    throw new Error('The backup is from an older slitworks, so it needs a database that no server has started on.');
  }
  await applyMigrations(client, known.filter(had));
}

async function requireEmpty(client: pg.PoolClient, tables: Table[]): Promise<void> {
  for (const { name, sql } of tables) {
    const where = name === 'Project' ? `WHERE id <> '${DEFAULT_PROJECT}'` : '';
    if ((await client.query(`SELECT FROM ${sql} ${where} LIMIT 1`)).rowCount) {
      throw new Error(`The catalog is not empty (it has rows in ${name}). Restore into a new folder or database.`);
    }
  }
}

async function loadCatalog(client: pg.PoolClient, tables: Table[], catalog: string, manifest: Manifest) {
  await withoutConstraints(client, tables, async () => {
    await client.query('DELETE FROM public."Project"');
    for (const [name, expected] of Object.entries(manifest.tables)) {
      const table = tables.find((candidate) => candidate.name === name);
      if (!table) throw new Error(`The backup has a table ${name}, which is not one of slitworks.`);
      const path = tableFile(catalog, name);
      const loaded = await loadTable(client, table, path).catch((error: unknown) => {
        throw new Error(`${path} cannot be restored: ${messageOf(error)}`, { cause: error });
      });
      if (loaded !== expected) throw new Error(`${path} has ${loaded} rows instead of ${expected}.`);
    }
  });
  await setSequences(client, manifest.sequences);
}

function storeObjects(
  { store, spool }: Installation,
  folder: string,
  manifest: Manifest,
  keepAlive: () => Promise<unknown>,
) {
  const absent = new Set(manifest.absent);
  return walkObjects(objectListFile(join(folder, manifest.catalog)), async (object, key) => {
    if (!isStoreKey(key)) throw new Error(`The backup lists ${JSON.stringify(key)}, which is no object's key.`);
    if (absent.has(key)) return 'missing';
    await keepAlive();
    return spool.withFolder(async (scratch) => {
      const [source, draft] = [join(folder, 'objects', key), join(scratch, 'object')];
      const flaw = await flawOf(
        object,
        async () => (await spoolFile((await open(source)).createReadStream(), draft)).sha256,
      );
      if (!flaw) await store.put(key, draft);
      return flaw;
    });
  });
}

/**
 * Fills an installation that holds nothing. The catalog arrives whole or not at all. An object that the backup lacks
 * is reported, and does not keep the rest from coming back.
 */
export async function restoreBackup(installation: Installation, folder: string): Promise<BackupReport> {
  const manifest = await readManifest(folder);
  const report: ObjectReport = await inTransaction(installation.pool, async (client) => {
    await lockSchema(client);
    await matchSchema(client, manifest);
    const tables = await listTables(client);
    // The lock also holds back a running server's sweeper, to which the new objects would look like orphans.
    await client.query(`LOCK TABLE ${tables.map(({ sql }) => sql).join(', ')}`);
    await requireEmpty(client, tables);
    await loadCatalog(client, tables, join(folder, manifest.catalog), manifest);
    await applyMigrations(client, await readMigrations());
    await client.query(`ANALYZE ${(await listTables(client)).map(({ sql }) => sql).join(', ')}`);
    const inTurn = processKeyLock();
    return storeObjects(installation, folder, manifest, () => inTurn('', () => client.query('SELECT 1')));
  });
  return { ...report, rows: Object.values(manifest.tables).reduce((sum, count) => sum + count, 0) };
}
