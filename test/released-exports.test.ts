import { expect, it } from 'vitest';
import * as client from '../src/client/index.js';
import * as formats from '../src/formats/index.js';
import * as numeric from '../src/numeric/index.js';
import * as spectro from '../src/spectro/index.js';
import released from './fixtures/released-exports.json' with { type: 'json' };

const LIBRARIES = { client, formats, numeric, spectro };

it.each(['client', 'formats', 'numeric', 'spectro'] as const)('slitworks/%s keeps every released name', (library) => {
  expect(released[library].filter((name) => !(name in LIBRARIES[library]))).toEqual([]);
});
