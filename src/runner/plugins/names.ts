import { delimiter } from 'node:path';

/** The plugins that SLITWORKS_PLUGINS names, parted by commas or as in PATH. Threads inherit it. */
export function namedPlugins(): string[] {
  const names = (process.env.SLITWORKS_PLUGINS ?? '').split(',').flatMap((part) => part.split(delimiter));
  return names.map((name) => name.trim()).filter(Boolean);
}
