import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LEDGER } from './output-folder.js';

export interface FoundFile {
  path: string;
  /** The path below the folder, with forward slashes. */
  id: string;
  name: string;
  size: number;
}

export interface SkippedFile {
  id: string;
  why: string;
}

/** Every regular file below a folder, in a fixed order, leaving out `out` and the output of other reductions. */
export function findFiles(folder: string, out?: string): { files: FoundFile[]; skipped: SkippedFile[] } {
  const files: FoundFile[] = [];
  const skipped: SkippedFile[] = [];
  // Links can lead in a circle, or into the output.
  const visited = new Set([realpathSync(folder)]);
  const output = out !== undefined && existsSync(out) ? realpathSync(out) : undefined;

  function enter(path: string, id: string): void {
    const real = realpathSync(path);
    if (real === output || visited.has(real)) return;
    visited.add(real);
    if (existsSync(join(path, LEDGER))) skipped.push({ id, why: 'it holds the products of a reduction' });
    else walk(path, `${id}/`);
  }

  function walk(parent: string, prefix: string): void {
    for (const name of readdirSync(parent).sort()) {
      if (name.startsWith('.')) continue;
      const [path, id] = [join(parent, name), prefix + name];
      try {
        const status = statSync(path);
        if (status.isDirectory()) enter(path, id);
        else if (status.isFile()) files.push({ path, id, name, size: status.size });
        else skipped.push({ id, why: 'it is not a regular file' });
      } catch (error) {
        skipped.push({ id, why: `it cannot be read (${(error as NodeJS.ErrnoException).code})` });
      }
    }
  }

  walk(folder, '');
  return { files, skipped };
}
