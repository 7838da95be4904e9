import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { packageFile } from '../../src/package-files.js';
import { migrate } from '../../src/service/catalog/migrate.js';
import { type EmbeddedDatabase, openEmbeddedDatabase } from '../../src/service/embedded/embedded-database.js';
import { openPostgresQueue, prunePostgresQueue } from '../../src/service/queue/postgres-queue.js';
import { scratchFolder } from '../support/outside.js';

let database: EmbeddedDatabase;
const rows = async (sql: string) => (await database.pool.query({ text: sql, rowMode: 'array' })).rows.flat();

beforeAll(async () => {
  // As a start that was killed while creating the database leaves it.
  const folder = join(scratchFolder(), 'catalog');
  mkdirSync(folder);
  writeFileSync(join(folder, 'PG_VERSION'), 'half');
  writeFileSync(`${folder}.unfinished`, '');
  database = await openEmbeddedDatabase(folder, (error) => expect.unreachable(error.message));
  await migrate(database.pool);
});
afterAll(() => database.close());

const SQL_TYPES: Record<string, string> = {
  Boolean: 'bool',
  String: 'text',
  Int: 'int4',
  BigInt: 'int8',
  Float: 'float8',
  DateTime: 'timestamptz',
  Status: 'Status',
};

/** The columns, indexes and foreign keys that schema.prisma declares, one line each. */
function declared(schema: string): string[] {
  const facts: string[] = [];
  for (const [, model, body] of schema.matchAll(/^model (\w+) \{$(.*?)^\}/gms)) {
    const index = (kind: string, columns: string) =>
      facts.push(`${kind === 'index' ? 'index' : 'unique'} ${model}(${columns})`);
    for (const [, kind, columns] of body.matchAll(/@@(id|unique|index)\(\[(.*?)\]/g)) index(kind, columns);
    for (const [, name, type, modifier, rest] of body.matchAll(/^ +(\w+) +(\w+)(\?|\[\])?(.*)$/gm)) {
      const foreign = /fields: \[(\w+)\]/.exec(rest);
      const onDelete = modifier === '?' && !rest.includes('Restrict') ? 'n' : 'r';
      if (foreign) facts.push(`foreign ${model}.${foreign[1]} ${type} ${onDelete}`);
      if (schema.includes(`model ${type} {`)) continue;
      facts.push(
        `column ${model}.${name} ${modifier === '[]' ? '_' : ''}${SQL_TYPES[type]} ${modifier ? 'YES' : 'NO'} ${rest.includes('@default')}`,
      );
      if (/@id|@unique/.test(rest)) index('unique', name);
    }
  }
  return facts.sort();
}

const MIGRATED = `
  SELECT format('column %s.%s %s %s %s', table_name, column_name, udt_name, is_nullable, (column_default IS NOT NULL)::text)
    FROM information_schema.columns WHERE table_schema = 'public'
  UNION ALL SELECT format('%s %s%s', CASE WHEN indexdef LIKE '%UNIQUE%' THEN 'unique' ELSE 'index' END, tablename,
    substring(indexdef FROM '\\(.*?\\)')) FROM pg_indexes WHERE schemaname = 'public'
  UNION ALL SELECT format('foreign %s.%s %s %s', conrelid::regclass, attname, confrelid::regclass, confdeltype)
    FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid AND attnum = conkey[1]
    WHERE contype = 'f' AND connamespace = 'public'::regnamespace`;

describe('migrations', () => {
  const schema = readFileSync(packageFile('prisma/schema.prisma'), 'utf8');

  it('build what schema.prisma declares', async () => {
    const migrated = (await rows(MIGRATED))
      .map((fact) => fact.replaceAll('"', ''))
      .filter((fact) => !fact.includes('_prisma'));
    expect(migrated.sort()).toEqual(declared(schema));
    const statuses = /enum Status \{(.*?)\}/s.exec(schema)![1].match(/(?<=^ +)\w+/gm);
    expect(await rows('SELECT unnest(enum_range(NULL::"Status"))::text')).toEqual(statuses);
  });

  it('give every row a project', () => {
    const models = [...schema.matchAll(/^model (\w+)/gm)].map((match) => match[1]).filter((name) => name !== 'Project');
    expect(declared(schema)).toEqual(
      expect.arrayContaining(models.map((name) => `column ${name}.projectId text NO false`)),
    );
  });

  it('apply once, all or nothing, and refuse a catalog that they do not know', async () => {
    expect(await migrate(database.pool)).toEqual([]);
    const folder = scratchFolder();
    await expect(migrate(database.pool, folder)).rejects.toThrow(/newer slitworks/);
    cpSync(packageFile('prisma/migrations'), folder, { recursive: true });
    mkdirSync(join(folder, '9999_broken'));
    writeFileSync(join(folder, '9999_broken/migration.sql'), 'CREATE TABLE half (a int); SELECT 1/0');
    await expect(migrate(database.pool, folder)).rejects.toThrow(/division by zero/);
    expect(await rows("SELECT to_regclass('public.half')")).toEqual([null]);
    writeFileSync(join(folder, '0001_catalog/migration.sql'), '');
    await expect(migrate(database.pool, folder)).rejects.toThrow(/differs/);
  });
});

describe('the shared session', () => {
  it('hides an open transaction from other connections, and rolls back one that is dropped', async () => {
    const client = await database.pool.connect();
    await client.query(`BEGIN; INSERT INTO "Project" (id, name) VALUES ('x', 'x')`);
    const meanwhile = rows('SELECT id FROM "Project"');
    await client.query('SELECT pg_sleep(0.05)');
    client.release(true);
    expect(await meanwhile).toEqual(['default']);
  });

  it('gives each of many callers its own answer, errors included', async () => {
    const divide = (by: number) =>
      database.pool.query('SELECT 5040 / $1::int AS n', [by]).then(
        ({ rows }) => rows[0].n,
        ({ code }) => code,
      );
    const divisors = Array.from({ length: 100 }, (_, index) => index % 8);
    expect(await Promise.all(divisors.map(divide))).toEqual(divisors.map((by) => (by === 0 ? '22012' : 5040 / by)));
  });

  it('syncs commits, and is kept tidy', async () => {
    const settings =
      "SELECT current_setting('fsync'), current_setting('synchronous_commit'), current_setting('wal_sync_method')";
    expect(await rows(settings)).toEqual(['on', 'on', 'fsync']);
    const queue = await openPostgresQueue(database.pool, console);
    const delivery = { id: 'a', attempt: 1 };
    await queue.send([delivery]);
    await queue.send([delivery]);
    await prunePostgresQueue(database.pool);
    await database.maintain();
    expect(await rows('SELECT (SELECT count(*) FROM bullmq.job), (SELECT count(*) FROM bullmq.event)')).toEqual([
      '1',
      '0',
    ]);
    await queue.close();
  });
});
