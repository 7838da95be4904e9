// Opening a database writes to it, so a folder says outside its database which version it needs.
import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { VERSION } from '../../package-files.js';
import { readMigrations } from '../catalog/migrate.js';
import { codeOf } from '../errors.js';
import { syncFile } from '../storage/durable.js';

/** Rises with the folder's layout, or with the major version of its PostgreSQL. */
const FORMAT = 1;

interface Stamp {
  format: number;
  software: string;
  migrations: string[];
}

const stampIn = (root: string) => join(root, 'version.json');
const knownMigrations = async () => (await readMigrations()).map(({ name }) => name);

export async function refuseNewerFolder(root: string): Promise<void> {
  let stamp: Stamp;
  try {
    stamp = JSON.parse(await readFile(stampIn(root), 'utf8')) as Stamp;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return;
    throw new Error(`${stampIn(root)} cannot be read.`, { cause: error });
  }
  if (typeof stamp?.format !== 'number') {
    throw new Error(`${root} holds a "version.json" that slitworks did not make. Choose another folder with --data.`);
  }
  const known = await knownMigrations();
  if (stamp.format > FORMAT || stamp.migrations.some((name) => !known.includes(name))) {
    throw new Error(`The data folder ${root} is from a newer slitworks (${stamp.software}). Upgrade to open it.`);
  }
}

export async function stampFolder(root: string): Promise<void> {
  const stamp: Stamp = { format: FORMAT, software: VERSION, migrations: await knownMigrations() };
  const draft = `${stampIn(root)}.new`;
  await writeFile(draft, `${JSON.stringify(stamp, null, 2)}\n`);
  await syncFile(draft);
  await rename(draft, stampIn(root));
}
