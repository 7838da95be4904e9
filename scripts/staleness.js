// Tells what must be installed or built again. Runs before any dependency exists.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const BUILD_STAMP = join(root, '.cache/build-stamp');

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

export const manifest = readJson('package.json');

/** @returns {string} a hash of everything that the build reads */
export function sourceDigest() {
  const files = ['src', 'scripts', 'prisma', 'data']
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((path) => join(folder, path)),
    )
    .filter((path) => !path.includes('generated') && statSync(join(root, path)).isFile());
  const hash = createHash('sha256');
  for (const path of [...files.sort(), 'package.json']) hash.update(path).update(readFileSync(join(root, path)));
  return hash.digest('hex');
}

/** @returns {boolean} */
export function installIsStale() {
  const locked = readJson('package-lock.json').packages;
  return Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }).some((name) => {
    const installed = `node_modules/${name}/package.json`;
    return !existsSync(join(root, installed)) || readJson(installed).version !== locked[`node_modules/${name}`].version;
  });
}

/** @returns {boolean} */
export function buildIsStale() {
  const built = existsSync(BUILD_STAMP) && existsSync(join(root, manifest.bin.slitworks));
  return !built || readFileSync(BUILD_STAMP, 'utf8') !== sourceDigest();
}
