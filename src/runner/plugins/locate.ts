import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { packageFile } from '../../package-files.js';

interface Manifest {
  name?: string;
  version?: string;
  main?: string;
  exports?: unknown;
  dependencies?: Record<string, string>;
}

export interface PluginLocation {
  name: string;
  version?: string;
  folder: string;
  entry: string;
}

const CONDITIONS = ['.', 'node', 'import', 'default'];

const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });

export function readManifest(folder: string): Manifest {
  const path = join(folder, 'package.json');
  try {
    return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8').trimStart()) as Manifest) : {};
  } catch (error) {
    throw new Error(`${path} cannot be read: ${(error as Error).message}`, { cause: error });
  }
}

/** The folder of the package that code in `from` would get by this name. */
export function packageFolder(name: string, from: string): string | undefined {
  const places = createRequire(join(from, 'package.json')).resolve.paths(name) ?? [];
  const found = places.map((place) => join(place, name)).find((folder) => existsSync(join(folder, 'package.json')));
  return found && realpathSync(found);
}

function exportedFile(exported: unknown): string | undefined {
  if (typeof exported === 'string') return exported;
  return Object.entries(exported ?? {})
    .filter(([condition]) => Array.isArray(exported) || CONDITIONS.includes(condition))
    .map(([, target]) => exportedFile(target))
    .find(Boolean);
}

function folderOf(named: string): string {
  const isPath = isAbsolute(named) || named.startsWith('.');
  const installed = isPath ? undefined : (packageFolder(named, process.cwd()) ?? packageFolder(named, packageFile()));
  if (installed) return installed;
  if (statOf(named)?.isDirectory()) return realpathSync(named);
  if (statOf(named)) throw new Error('it is a file. Name the folder that holds its package.json or index.js');
  throw new Error(`there is no folder ${resolve(named)}${isPath ? '' : ', and no installed package of that name'}`);
}

/** Finds an installed package or a folder, and its main module. Nothing is downloaded. */
export function locatePlugin(named: string): PluginLocation {
  const folder = folderOf(named);
  const { name = named, version, main, exports } = readManifest(folder);
  const stated = exportedFile(exports) ?? main;
  const files = stated ? [stated, `${stated}.js`, join(stated, 'index.js')] : ['index.js', 'index.mjs'];
  const entry = files.map((file) => join(folder, file)).find((path) => existsSync(path) && statOf(path)?.isFile());
  if (!entry) throw new Error(`its main module, ${join(folder, files[0])}, is missing`);
  return { name, version, folder, entry };
}
