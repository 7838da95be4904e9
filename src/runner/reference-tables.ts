import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fluxFileOf, parseStandardStars } from '../instruments/standards.js';
import { packageFile } from '../package-files.js';
import type { ReferenceTables } from '../recipes/reference-tables.js';
import { parseLineList, type LineCatalog } from '../spectro/wavelength/line-list.js';
import { parseExtinctionText, parseStandardText } from '../recipes/flux/user-tables.js';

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
  echelleLines: once(() => parseLineList(readData('lines', 'echelle', 'ThAr.tsv'))),
  standards: once(() => parseStandardStars(readData('standards', 'stars.tsv'))),
  standardFlux: (star) =>
    parseStandardText(readFileSync(packageFile('data', 'standards', 'flux', fluxFileOf(star))), { unit: 'AB' }),
  extinction: (site) => parseExtinctionText(readFileSync(packageFile('data', 'extinction', `${site}.tsv`))),
};

/** The tables shipped under data/. */
export function builtInReferences(): ReferenceTables {
  return BUILT_IN;
}
