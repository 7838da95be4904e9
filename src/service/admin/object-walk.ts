import { createHash } from 'node:crypto';
import type pg from 'pg';
import { codeOf } from '../errors.js';
import { LIVING_OWNER, type NamedObject } from './named-objects.js';
import { readRows } from './row-files.js';

const AT_ONCE = 4;

export type Flaw = 'missing' | 'damaged';

export interface ObjectProblem {
  flaw: Flaw;
  key: string;
  owner: string;
}

export interface ObjectReport {
  objects: number;
  problems: ObjectProblem[];
}

export async function hashOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

/** `digest` reads an object and gives the hash of what it read. */
export async function flawOf({ sha256 }: NamedObject, digest: () => Promise<string>): Promise<Flaw | undefined> {
  try {
    const found = await digest();
    return sha256 === null || found === sha256 ? undefined : 'damaged';
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return 'missing';
    if (codeOf(error) === 'EIO') return 'damaged';
    throw error;
  }
}

/** False for an object that was deleted after the list was made. */
export async function isStillNamed(pool: pg.Pool, { owner }: NamedObject): Promise<boolean> {
  return (await pool.query(LIVING_OWNER, [owner])).rows.length > 0;
}

/** Visits the objects of a list that `writeRows` made, a few at a time. */
export async function walkObjects(
  list: string,
  visit: (object: NamedObject, key: string) => Promise<Flaw | undefined>,
): Promise<ObjectReport> {
  const report: ObjectReport = { objects: 0, problems: [] };
  const rows = readRows(list);
  async function lane() {
    for await (const row of rows) {
      const object = JSON.parse(row) as NamedObject;
      const { key, owner } = object;
      const flaw = await visit(object, key);
      report.objects++;
      if (flaw) report.problems.push({ flaw, key, owner });
    }
  }
  const lanes = await Promise.allSettled(Array.from({ length: AT_ONCE }, lane));
  for (const ended of lanes) if (ended.status === 'rejected') throw ended.reason;
  report.problems.sort((a, b) => a.key.localeCompare(b.key));
  return report;
}
