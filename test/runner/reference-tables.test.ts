import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fluxFileOf } from '../../src/instruments/standards.js';
import { parseExtinctionText, parseStandardText } from '../../src/recipes/flux/user-tables.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';

test('reads the built-in tables as the reader of users’ tables does', () => {
  const references = builtInReferences();
  for (const star of references.standards().filter((_, index) => index % 25 === 0)) {
    const bytes = readFileSync(`data/standards/flux/${fluxFileOf(star)}`);
    expect(references.standardFlux(star)).toEqual(parseStandardText(bytes, { unit: 'AB' }));
  }
  expect(references.extinction('lick')).toEqual(parseExtinctionText(readFileSync('data/extinction/lick.tsv')));
});
