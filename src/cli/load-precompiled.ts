import { namedPlugins } from '../runner/plugins/names.js';
import type { main } from './precompiled.js';

/** A plugin must share its classes with the engine, which only the modules can give it. */
export function canRunPrecompiled(words: readonly string[]): boolean {
  const hasPlugins = namedPlugins().length > 0 || words.some((word) => word.startsWith('--plugin'));
  return ['reduce', 'run'].includes(words[0]) && !hasPlugins;
}

/** Loads one script with the bytecode that the build made of it. Another release of V8 compiles the text instead. */
export function loadPrecompiled(): { main: typeof main } {
  const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
  const { Script } = process.getBuiltinModule('node:vm');
  const { createRequire } = process.getBuiltinModule('node:module');
  const [text, bytecode] = ['precompiled.script.js', 'precompiled.bytecode'].map((name) => new URL(name, import.meta.url));
  const script = new Script(readFileSync(text, 'utf8'), {
    filename: text.href,
    cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
  });
  return script.runInThisContext()(createRequire(text), text.href);
}
