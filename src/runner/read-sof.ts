import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { parseSof, SofError } from '../formats/index.js';

export interface SofFile {
  /** The path as the SOF gives it. */
  id: string;
  name: string;
  path: string;
  tag: string;
}

const LARGEST_SOF = 2 ** 20;
const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

const expand = (path: string) =>
  path.replace(
    /\$(?:(\w+)|\{(\w+)\})/g,
    (text, bare?: string, braced?: string) => process.env[bare ?? braced ?? ''] ?? text,
  );

/** The files that a SOF lists, each once. Throws a `SofError` that names every missing one. */
export function readSof(sof: string): SofFile[] {
  const status = statSync(sof, { throwIfNoEntry: false });
  if (!status || status.isDirectory()) throw new SofError(`There is no file ${sof}.`);
  if (status.size > LARGEST_SOF) throw new SofError(`${sof} is larger than 1 MiB, so it is no SOF.`);

  const missing: string[] = [];
  const files = new Map<string, SofFile>();
  for (const { path: id, tag, line } of parseSof(readFileSync(sof))) {
    const path = [id, expand(id)].flatMap((given) => [resolve(given), resolve(dirname(sof), given)]).find(isFile);
    if (path) files.set(`${tag} ${path}`, { id, name: basename(path), path, tag });
    else missing.push(`Line ${line} of ${sof}: there is no file ${id}.`);
  }
  if (missing.length > 0) throw new SofError(missing.join('\n'));
  return [...files.values()];
}
