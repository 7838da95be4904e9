import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { packageFolder, readManifest } from './locate.js';

/** A server that is started in a plugin's folder keeps its data there. */
const NOT_ITS_OWN = /^(\..*|node_modules|slitworks-data)$/;

async function addFiles(hash: Hash, folder: string, seen: Set<string>): Promise<void> {
  const real = await realpath(folder);
  if (seen.has(real)) return;
  seen.add(real);
  for (const name of (await readdir(folder)).filter((entry) => !NOT_ITS_OWN.test(entry)).sort()) {
    const path = join(folder, name);
    try {
      const stats = await stat(path);
      hash.update(`\0${name}\0${stats.isFile() ? stats.size : ''}\0`);
      if (stats.isDirectory()) await addFiles(hash, path, seen);
      else if (stats.isFile()) for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
    } catch {
      // What cannot be read here, such as a dangling link, cannot shape a product either.
    }
  }
}

function addDependencies(hash: Hash, folder: string, seen: Set<string>): void {
  for (const name of Object.keys(readManifest(folder).dependencies ?? {}).sort()) {
    const installed = name === 'slitworks' ? undefined : packageFolder(name, folder);
    if (!installed || seen.has(installed)) continue;
    seen.add(installed);
    hash.update(`\0${name}@${readManifest(installed).version}`);
    addDependencies(hash, installed, seen);
  }
}

/** A hash of a plugin's files and of the versions of all it depends on. It does not depend on where the plugin lies. */
export async function pluginDigest(folder: string): Promise<string> {
  const hash = createHash('sha256');
  await addFiles(hash, folder, new Set());
  addDependencies(hash, folder, new Set());
  return hash.digest('hex');
}
