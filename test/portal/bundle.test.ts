import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { packageFile } from '../../src/package-files.js';

it("keeps all of the portal's script under 250 kB compressed", () => {
  const scripts = readdirSync(packageFile('dist/portal')).filter((name) => name.endsWith('.js'));
  const sizes = scripts.map((name) => gzipSync(readFileSync(packageFile('dist/portal', name))).length);
  expect(scripts).toContain('main.js');
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(250_000);
});
