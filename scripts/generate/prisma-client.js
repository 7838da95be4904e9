// Generates the catalog's typed client from prisma/schema.prisma, unless it is current.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { manifest, root } from '../staleness.js';

const stamp = join(root, 'src/service/catalog/generated/source.txt');
const source = `${manifest.devDependencies.prisma}\n${readFileSync(join(root, 'prisma/schema.prisma'), 'utf8')}`;

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== source) {
  // Prisma would download a schema engine that generating never calls.
  const unusedEngine = join(root, '.cache/unused-schema-engine');
  mkdirSync(join(root, '.cache'), { recursive: true });
  writeFileSync(unusedEngine, '', { mode: 0o755 });
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('prisma/build/index.js'), 'generate'], {
    cwd: root,
    stdio: 'pipe',
    env: { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: unusedEngine },
  });
  writeFileSync(stamp, source);
}
