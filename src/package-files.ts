import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const root = dirname(require.resolve('slitworks/package.json'));

export const VERSION = (require('slitworks/package.json') as { version: string }).version;

/** A file shipped with the package, wherever it is installed. */
export function packageFile(...parts: string[]): string {
  return join(root, ...parts);
}

/** The built form of `<name>.entry.ts`, for a thread or a child process. */
export function entryFile(name: string): string {
  return packageFile('dist', `${name}.js`);
}
