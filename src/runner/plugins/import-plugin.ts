import * as modules from 'node:module';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../../package-files.js';

const PATIENCE_SECONDS = 20;

type Resolve = (specifier: string, context: object, next: (specifier: string, context: object) => unknown) => unknown;

let sharing = false;

/**
 * Makes `slitworks/...` mean the copy that is running. A plugin then works from any folder, and shares its classes and
 * kernels with the engine.
 */
function shareThisPackage(): void {
  if (sharing) return;
  sharing = true;
  const parentURL = pathToFileURL(packageFile('package.json')).href;
  // Node.js 20 has only the hooks that run in a thread of their own, and so take their code as a module.
  const { registerHooks } = modules as { registerHooks?: (hooks: { resolve: Resolve }) => void };
  if (registerHooks) {
    registerHooks({
      resolve: (name, context, next) => next(name, name.startsWith('slitworks/') ? { ...context, parentURL } : context),
    });
    return;
  }
  const source = `export const resolve = (name, context, next) =>
    next(name, name.startsWith('slitworks/') ? { ...context, parentURL: ${JSON.stringify(parentURL)} } : context);`;
  modules.register(`data:text/javascript,${encodeURIComponent(source)}`);
}

/** What a plugin's main module exports, unchecked. */
export async function importPlugin(entry: string): Promise<{ recipes?: unknown; profiles?: unknown }> {
  shareThisPackage();
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`it did not load within ${PATIENCE_SECONDS} s`)), PATIENCE_SECONDS * 1e3);
  });
  try {
    const module = await Promise.race([import(pathToFileURL(entry).href), late]);
    return { ...module.default, ...module };
  } finally {
    clearTimeout(timer);
  }
}
