import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parseStandardStars } from '../instruments/standards.js';
import { packageFile } from '../package-files.js';
import type { ReferenceTables } from '../recipes/reference-tables.js';
import { parseLineList, type LineCatalog } from '../spectro/wavelength/line-list.js';

function once<T>(read: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= read());
}

const readData = (...parts: string[]) => readFileSync(packageFile('data', ...parts), 'utf8');

function readLineCatalog(): LineCatalog {
  const files = readdirSync(packageFile('data', 'lines')).filter((name) => name.endsWith('.tsv'));
  return Object.fromEntries(
    files.sort().map((name) => [basename(name, '.tsv'), parseLineList(readData('lines', name))]),
  );
}

const BUILT_IN: ReferenceTables = {
  lines: once(readLineCatalog),
  standards: once(() => parseStandardStars(readData('standards', 'stars.tsv'))),
};

/** The tables shipped under data/. */
export function builtInReferences(): ReferenceTables {
  return BUILT_IN;
}
