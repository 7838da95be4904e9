// A backup is a folder: backup.json, which is written last, the catalog that it names, and objects/.
import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, messageOf } from '../errors.js';
import { syncFile, syncFolder } from '../storage/durable.js';

export const BACKUP_FORMAT = 1;
export const MANIFEST = 'backup.json';
export const CATALOG_FOLDER = /^catalog-\w+$/;

export interface Manifest {
  format: number;
  software: string;
  createdAt: string;
  /** The subfolder with the rows. */
  catalog: string;
  migrations: { name: string; checksum: string }[];
  /** Rows in each table. */
  tables: Record<string, number>;
  sequences: Record<string, string>;
  /** Keys of objects that the catalog names and that could not be copied. */
  absent: string[];
}

export const tableFile = (catalog: string, table: string): string =>
  join(catalog, `${encodeURIComponent(table)}.jsonl.gz`);
export const objectListFile = (catalog: string): string => join(catalog, 'objects.list.gz');

export async function writeManifest(folder: string, manifest: Manifest): Promise<void> {
  const draft = join(folder, manifest.catalog, MANIFEST);
  await writeFile(draft, `${JSON.stringify(manifest, null, 2)}\n`);
  await syncFile(draft);
  await rename(draft, join(folder, MANIFEST));
  await syncFolder(folder);
}

export async function readManifest(folder: string): Promise<Manifest> {
  const path = join(folder, MANIFEST);
  let manifest: Manifest;
  try {
    manifest = JSON.parse(await readFile(path, 'utf8')) as Manifest;
  } catch (error) {
    const why = codeOf(error) === 'ENOENT' ? `it has no ${MANIFEST}` : messageOf(error);
    throw new Error(`${folder} is not a finished backup: ${why}.`, { cause: error });
  }
  if (manifest?.format > BACKUP_FORMAT) throw newerBackup(manifest);
  const isWhole =
    manifest?.format === BACKUP_FORMAT &&
    CATALOG_FOLDER.test(manifest.catalog) &&
    [manifest.migrations, manifest.absent].every(Array.isArray) &&
    [manifest.tables, manifest.sequences].every(Boolean);
  if (!isWhole) throw new Error(`${path} does not describe a slitworks backup.`);
  return manifest;
}

export function newerBackup({ software }: Manifest): Error {
  return new Error(`The backup is from a newer slitworks (${software}). Upgrade to restore it.`);
}
