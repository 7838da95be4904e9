import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fluxFileOf, parseStandardStars } from '../instruments/standards.js';
import { packageFile } from '../package-files.js';
import type { ReferenceTables } from '../recipes/reference-tables.js';
import { curveOf, standardFluxOf, type StandardFlux } from '../spectro/flux/tables.js';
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

/** The shipped tables are plain numbers under comments, so they need none of the guesswork that users' tables get. */
function columnsOf(text: string, count: number): Float64Array[] {
  const cells = new Float64Array(text.replace(/^#.*/gm, '').trim().split(/\s+/).map(Number));
  const rows = new Float64Array(cells.length / count);
  return Array.from({ length: count }, (_, column) => rows.map((_, row) => cells[row * count + column]));
}

function readStandard(text: string): StandardFlux {
  const [wave, value, width] = columnsOf(text, 3);
  return { ...standardFluxOf({ wave, value, width }, 'AB'), telluricFree: /free of telluric/i.test(text) };
}

const BUILT_IN: ReferenceTables = {
  lines: once(readLineCatalog),
  echelleLines: once(() => parseLineList(readData('lines', 'echelle', 'ThAr.tsv'))),
  standards: once(() => parseStandardStars(readData('standards', 'stars.tsv'))),
  standardFlux: (star) => readStandard(readData('standards', 'flux', fluxFileOf(star))),
  extinction(site) {
    const [wave, value] = columnsOf(readData('extinction', `${site}.tsv`), 2);
    return curveOf(wave, value);
  },
};

/** The tables shipped under data/. */
export function builtInReferences(): ReferenceTables {
  return BUILT_IN;
}
