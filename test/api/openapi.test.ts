import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeBuiltInApi } from '../../src/api/describe-built-in.js';
import { packageFile } from '../../src/package-files.js';

it('openapi.yaml is current', async () => {
  const committed = readFileSync(packageFile('openapi.yaml'), 'utf8').replaceAll('\r\n', '\n');
  expect(committed, 'Run `npm run openapi`.').toBe(await describeBuiltInApi());
});
