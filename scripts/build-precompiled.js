// Bundles the commands that load the whole engine into one script, and keeps V8's bytecode of it.
// Node.js 20 has no such cache for modules. src/runner/load-precompiled.ts reads both files.
import { readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { manifest } from './staleness.js';

const SCRIPT = 'dist/precompiled.script.js';
/** Any other package would be loaded with `require`, which gives a default export another shape than `import`. */
const BUNDLED = ['@rgrove/parse-xml', 'astronomy-engine', 'commander', 'fflate', 'openapi-fetch', 'typebox', 'yaml'];

/** @param {import('esbuild').BuildOptions} options */
export async function buildPrecompiled(options) {
  await build({
    ...options,
    entryPoints: ['src/cli/precompiled.ts'],
    outfile: SCRIPT,
    format: 'cjs',
    minifyWhitespace: true,
    lineLimit: 160,
    external: Object.keys(manifest.dependencies).filter((name) => !BUNDLED.includes(name)),
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'scriptUrl' },
    banner: { js: "(function (require, scriptUrl) { 'use strict'; const module = {};" },
    footer: { js: 'return module.exports; })' },
  });
  // Compiles every function now, not at its first call. The cache is valid only under the flags that it is saved with.
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(SCRIPT, 'utf8'));
  setFlagsFromString('--lazy');
  writeFileSync('dist/precompiled.bytecode', script.createCachedData());
}
