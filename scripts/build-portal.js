// Bundles the portal into dist/portal/, with a gzipped copy of each file for the server to send.
import { mkdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

export async function buildPortal() {
  const { outputFiles } = await build({
    entryPoints: ['src/portal/main.tsx', 'src/portal/icon.svg'],
    outdir: 'dist/portal',
    loader: { '.svg': 'copy' },
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    logLevel: 'warning',
  });
  mkdirSync('dist/portal', { recursive: true });
  for (const { path, contents } of outputFiles) {
    writeFileSync(path, contents);
    writeFileSync(`${path}.gz`, gzipSync(contents, { level: 9 }));
  }
}
