// The catalog's tables as the database describes them, so that a new one is backed up without being listed.
import pg from 'pg';
import { readRows } from './row-files.js';

const INSERTED_CHARACTERS = 2 * 2 ** 20;

export interface Table {
  name: string;
  /** Quoted for SQL, as are the columns. */
  sql: string;
  columns: string;
}

export async function listTables(client: pg.PoolClient): Promise<Table[]> {
  const { rows } = await client.query<Table>(`
    SELECT relname AS name, format('public.%I', relname) AS sql, string_agg(quote_ident(attname), ', ') AS columns
      FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
     WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND relname <> '_prisma_migrations'
       AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
       AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'e')
     GROUP BY relname ORDER BY relname`);
  return rows;
}

/** Returns the number of rows. */
export async function loadTable(client: pg.PoolClient, { sql, columns }: Table, path: string): Promise<number> {
  const insert = `INSERT INTO ${sql} (${columns}) OVERRIDING SYSTEM VALUE
    SELECT ${columns} FROM json_populate_recordset(NULL::${sql}, $1::json)`;
  const batch: string[] = [];
  let [count, characters] = [0, 0];
  async function flush() {
    count += (await client.query(insert, [`[${batch.splice(0).join(',')}]`])).rowCount ?? 0;
    characters = 0;
  }
  for await (const row of readRows(path)) {
    batch.push(row);
    characters += row.length;
    if (characters >= INSERTED_CHARACTERS) await flush();
  }
  await flush();
  return count;
}

/** Within a transaction: rows may arrive in any order and set nothing off. Every foreign key is checked afterwards. */
export async function withoutConstraints(
  client: pg.PoolClient,
  tables: Table[],
  load: () => Promise<void>,
): Promise<void> {
  const { rows: keys } = await client.query<{ owner: string; name: string; definition: string }>(`
    SELECT conrelid::regclass::text AS owner, quote_ident(conname) AS name, pg_get_constraintdef(oid) AS definition
      FROM pg_constraint WHERE contype = 'f' AND connamespace = 'public'::regnamespace`);
  for (const { owner, name } of keys) await client.query(`ALTER TABLE ${owner} DROP CONSTRAINT ${name}`);
  for (const { sql } of tables) await client.query(`ALTER TABLE ${sql} DISABLE TRIGGER USER`);
  await load();
  for (const { sql } of tables) await client.query(`ALTER TABLE ${sql} ENABLE TRIGGER USER`);
  for (const { owner, name, definition } of keys) {
    await client.query(`ALTER TABLE ${owner} ADD CONSTRAINT ${name} ${definition}`);
  }
}

/** The last value of each sequence that has given one. Cursors and event ids that clients hold stay valid with them. */
export async function readSequences(client: pg.PoolClient): Promise<Record<string, string>> {
  const { rows } = await client.query<{ name: string; value: string }>(
    `SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
      WHERE schemaname = 'public' AND last_value IS NOT NULL`,
  );
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

export async function setSequences(client: pg.PoolClient, values: Record<string, string>): Promise<void> {
  for (const [name, value] of Object.entries(values)) {
    await client.query('SELECT setval($1::regclass, $2::bigint)', [`public.${pg.escapeIdentifier(name)}`, value]);
  }
}
