import { namedPlugins } from './plugins/names.js';

/**
 * The exports of `src/cli/precompiled.ts`, from one script and the bytecode that the build made of it. Another release of
 * V8 compiles the text instead. Undefined with plugins, which must share classes with the engine's modules.
 */
export function loadPrecompiled<Exports>(): Exports | undefined {
  if (namedPlugins().length > 0) return undefined;
  // Imports would cost every other command time at its start.
  const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
  const { Script } = process.getBuiltinModule('node:vm');
  const { createRequire } = process.getBuiltinModule('node:module');
  const [text, bytecode] = ['script.js', 'bytecode'].map((name) => new URL(`precompiled.${name}`, import.meta.url));
  const script = new Script(readFileSync(text, 'utf8'), {
    filename: text.href,
    cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
  });
  return script.runInThisContext()(createRequire(text), text.href);
}
