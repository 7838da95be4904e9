// `npm run bench` runs every section; `npm run bench -- NAME...` runs the named ones.
import { availableParallelism, cpus } from 'node:os';
import { headerRows } from './headers.js';
import { columnMemoryRows, columnRows } from './column.js';
import { cplRows } from './cpl.js';
import { deepStackRows } from './deep-stack.js';
import { kernelRows } from './kernels.js';
import { loadRows } from './load.js';
import { lsfRows } from './lsf.js';
import { nightRows } from './night.js';
import { searchRows } from './search.js';
import { servedNightRows } from './served-night.js';
import { formatTable, type Row } from './table.js';
import { manySlitRows, vimosRows } from './vimos.js';

const SECTIONS: Record<string, () => Row[] | Promise<Row[]>> = {
  kernels: kernelRows,
  night: nightRows,
  vimos: vimosRows,
  'many-slits': manySlitRows,
  served: servedNightRows,
  cpl: cplRows,
  'deep-stack': deepStackRows,
  lsf: lsfRows,
  search: searchRows,
  headers: headerRows,
  column: columnRows,
  'column-memory': columnMemoryRows,
  'load-embedded': () => loadRows('embedded'),
  'load-shared': () => loadRows('shared'),
};

const known = Object.keys(SECTIONS);
const names = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = names.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`There is no section ${unknown.join(' or ')}. The sections are ${known.join(', ')}.`);
  process.exit(2);
}

const rows: Row[] = [];
for (const name of names) {
  console.error(`Measuring ${name}...`);
  try {
    rows.push(...(await SECTIONS[name]()));
  } catch (error) {
    console.error(`The section ${name} failed: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node.js ${process.versions.node}\n`);
console.log(formatTable(rows));
