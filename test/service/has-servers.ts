import { missingServers } from '../support/servers.js';

/** Users skip the tests of a shared deployment where its servers are absent; CI must have them. */
export function hasServers(): boolean {
  const missing = missingServers().join(', ');
  if (missing && process.env.CI) throw new Error(`CI must provide: ${missing}`);
  if (missing) console.warn(`Skipping tests that need: ${missing}`);
  return !missing;
}
