import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type pg from 'pg';
import { packageFile } from '../../package-files.js';
import { inTransaction } from './sql-transaction.js';

/** The advisory lock and the ledger are those of `prisma migrate`, so either tool can follow the other. */
const PRISMA_LOCK = 72707369;
const CREATE_LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id VARCHAR(36) PRIMARY KEY,
  checksum VARCHAR(64) NOT NULL,
  finished_at TIMESTAMPTZ,
  migration_name VARCHAR(255) NOT NULL,
  logs TEXT,
  rolled_back_at TIMESTAMPTZ,
  started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
  applied_steps_count INTEGER NOT NULL DEFAULT 0
)`;

export interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

export async function readMigrations(folder = packageFile('prisma', 'migrations')): Promise<Migration[]> {
  const names = (await readdir(folder)).filter((name) => /^\d/.test(name)).sort();
  return Promise.all(
    names.map(async (name) => {
      // A checkout with Windows line ends has the same migrations.
      const sql = (await readFile(join(folder, name, 'migration.sql'), 'utf8')).replaceAll('\r\n', '\n');
      return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
    }),
  );
}

export async function appliedMigrations(client: pg.PoolClient): Promise<Omit<Migration, 'sql'>[]> {
  const { rows } = await client.query<Omit<Migration, 'sql'>>(
    `SELECT migration_name AS name, checksum FROM public._prisma_migrations
      WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY 1`,
  );
  return rows;
}

async function pendingMigrations(client: pg.PoolClient, known: Migration[]): Promise<Migration[]> {
  const applied = await appliedMigrations(client);
  for (const { name, checksum } of applied) {
    const ours = known.find((migration) => migration.name === name);
    if (!ours) throw new Error(`The catalog is from a newer slitworks (it has migration ${name}). Upgrade to open it.`);
    if (ours.checksum !== checksum) throw new Error(`Migration ${name} differs from the one applied to the catalog.`);
  }
  return known.filter(({ name }) => !applied.some((row) => row.name === name));
}

/** Makes the rest of a transaction the only one that may change the schema. */
export async function lockSchema(client: pg.PoolClient): Promise<void> {
  await client.query(`SET LOCAL search_path = public; SELECT pg_advisory_xact_lock(${PRISMA_LOCK})`);
  await client.query(CREATE_LEDGER);
}

/** Within `lockSchema`. Returns the names applied. */
export async function applyMigrations(client: pg.PoolClient, known: Migration[]): Promise<string[]> {
  const pending = await pendingMigrations(client, known);
  for (const { name, sql, checksum } of pending) {
    await client.query(sql);
    await client.query(
      'INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)',
      [randomUUID(), checksum, name],
    );
  }
  return pending.map(({ name }) => name);
}

/** Applies what is missing, all or nothing, and returns the names applied. */
export async function migrate(pool: pg.Pool, folder?: string): Promise<string[]> {
  const known = await readMigrations(folder);
  return inTransaction(pool, (client) => lockSchema(client).then(() => applyMigrations(client, known)));
}
