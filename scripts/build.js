// Generates sources, bundles the entry points into dist/ and emits type declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { buildPortal } from './build-portal.js';
import { buildPrecompiled } from './build-precompiled.js';
import { BUILD_STAMP, manifest, root, sourceDigest } from './staleness.js';

const LIBRARIES = ['client', 'formats', 'numeric', 'plugin', 'spectro'];
const ENTRY_SUFFIX = '.entry.ts';

process.chdir(root);
for (const generator of readdirSync('scripts/generate').sort()) {
  await import(pathToFileURL(join(root, 'scripts/generate', generator)).href);
}

// Programs, threads and child processes are the files named *.entry.ts.
const programs = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith(ENTRY_SUFFIX))
  .map((path) => ({ in: join('src', path), out: basename(path, ENTRY_SUFFIX) }));

rmSync('dist', { recursive: true, force: true });
/** @type {import('esbuild').BuildOptions} */
const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  sourcemap: true,
  sourcesContent: false,
  // Its build for Node.js is CommonJS, of which nothing can be left out.
  alias: { yaml: './node_modules/yaml/browser/index.js' },
  logLevel: 'warning',
};
await build({
  ...forNode,
  entryPoints: [...programs, ...LIBRARIES.map((name) => ({ in: `src/${name}/index.ts`, out: name }))],
  outdir: 'dist',
  splitting: true,
  format: 'esm',
  // These are many small modules, which would dominate the start of every command.
  external: Object.keys(manifest.dependencies).filter(
    (name) => !['astronomy-engine', 'typebox', 'yaml', '@rgrove/parse-xml'].includes(name),
  ),
});
await buildPrecompiled(forNode);
await buildPortal();
chmodSync(manifest.bin.slitworks, 0o755);

if (!process.argv.includes('--no-types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', 'tsconfig.types.json'], { stdio: 'inherit' });
}
mkdirSync('.cache', { recursive: true });
writeFileSync(BUILD_STAMP, sourceDigest());
