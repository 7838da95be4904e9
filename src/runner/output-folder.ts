import { createHash } from 'node:crypto';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Lists what slitworks wrote into a folder, in the format of `sha256sum`, so that a later run removes nothing else. */
export const LEDGER = '.slitworks-products';
export const REPORT = 'report.json';

/** A hash, then a file in the folder or one level below it. */
const ENTRY = /^([0-9a-f]{64}) {2}((?:[\w][\w.+-]*\/)?(?!\.\.?$)[^/\\]+)$/;

export const sha256 = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** A reader sees the whole file or none, and a link of that name is replaced, not written through. */
export function writeWhole(path: string, bytes: Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const partial = join(dirname(path), `.${sha256(Buffer.from(basename(path))).slice(0, 16)}.partial`);
  try {
    writeFileSync(partial, bytes);
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

export function noteWritten(out: string, file: string, hash: string): void {
  mkdirSync(out, { recursive: true });
  appendFileSync(join(out, LEDGER), `${hash}  ${file}\n`);
}

/** The note comes first, so that not even a killed run leaves a file that the next one does not know. */
export function writeProduct(out: string, file: string, bytes: Uint8Array): string {
  const hash = sha256(bytes);
  noteWritten(out, file, hash);
  writeWhole(join(out, file), bytes);
  return hash;
}

function readLedger(out: string): Map<string, string> {
  const text = existsSync(join(out, LEDGER)) ? readFileSync(join(out, LEDGER), 'utf8') : '';
  const entries = text
    .split('\n')
    .flatMap((line) => (ENTRY.test(line) ? [[line.slice(66), line.slice(0, 64)] as const] : []));
  return new Map(entries.filter(([file]) => existsSync(join(out, file))));
}

export function removeProduct(out: string, file: string): void {
  rmSync(join(out, file), { force: true });
  try {
    if (file.includes('/')) rmdirSync(join(out, dirname(file)));
  } catch {
    // The folder holds other files, and stays.
  }
}

/**
 * Removes what earlier runs wrote, but for the `current` files, and puts the ledger in order.
 * Gives the files that someone has changed since: they are theirs now, and stay.
 */
export function removeEarlierProducts(out: string, current: ReadonlySet<string> = new Set()): string[] {
  const changed: string[] = [];
  const kept: string[] = [];
  for (const [file, hash] of readLedger(out)) {
    if (current.has(file)) kept.push(`${hash}  ${file}\n`);
    else if (sha256(readFileSync(join(out, file))) === hash) removeProduct(out, file);
    else changed.push(file);
  }
  writeWhole(join(out, LEDGER), Buffer.from(kept.sort().join('')));
  return changed;
}
