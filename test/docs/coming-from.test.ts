import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hasShared, sharedPath } from '../support/outside.js';

const root = join(import.meta.dirname, '../..');
const namesIn = (text: string, pattern: RegExp) => [...new Set(Array.from(text.matchAll(pattern), ([name]) => name))];

function codeIn(folder: string) {
  return readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(join(root, folder, name), 'utf8'))
    .join('\n');
}

const rows = readFileSync(join(root, 'docs/coming-from.md'), 'utf8')
  .split('\n')
  .filter((line) => /^\| *`?mos_/.test(line))
  .map((line) => line.split('|'))
  .map(([, theirs, ours]) => ({ theirs: namesIn(theirs, /mos_\w+/g), ours: namesIn(ours, /(?<=`)\w+(?=[`(])/g) }));

describe('the guide for ESO’s users', () => {
  it.skipIf(!hasShared('specs', 'mos-library.txt'))('has a row for every function of ESO’s library', () => {
    const functions = namesIn(readFileSync(sharedPath('specs', 'mos-library.txt'), 'utf8'), /\bmos_\w+(?= ?\()/g);
    const listed = new Set(rows.flatMap(({ theirs }) => theirs));
    expect(functions.length).toBeGreaterThan(70);
    expect(functions.filter((name) => !listed.has(name))).toEqual([]);
  });

  it('names only counterparts that exist, and in each row one that a test uses', () => {
    const [written, tested] = ['src', 'test'].map((folder) => new Set(namesIn(codeIn(folder), /\w+/g)));
    const named = rows.filter(({ ours }) => ours.length > 0);
    expect(named.length).toBeGreaterThan(0);
    expect(named.flatMap(({ ours }) => ours).filter((name) => !written.has(name))).toEqual([]);
    expect(named.filter(({ ours }) => !ours.some((name) => tested.has(name)))).toEqual([]);
  });
});
