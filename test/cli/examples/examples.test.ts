import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { COMMANDS } from '../../../src/cli/commands.js';
import { createRegistry } from '../../../src/recipes/registry.js';
import type { Examples } from './example.js';
import { exampleRunner } from './run-example.js';

const lines = new Map([
  ...COMMANDS.map(({ name, example }) => [name, example] as const),
  ...[...createRegistry()].map(({ name, example }) => [`run ${name}`, example] as const),
]);

const examples: Examples = {};
for (const file of readdirSync(join(import.meta.dirname, 'inputs'))) {
  Object.assign(examples, (await import(join(import.meta.dirname, 'inputs', file))).examples);
}

describe('the example in the help', () => {
  const { run, stop } = exampleRunner(lines, examples);
  afterAll(async () => expect((await stop()).filter((status) => status !== 0)).toEqual([]));

  for (const name of lines.keys())
    it.skipIf(examples[name]?.skip)(`of ${name} runs`, async () => void (await run(name)));

  it('has inputs only where there is a declaration', () => {
    expect(Object.keys(examples).filter((name) => !lines.has(name))).toEqual([]);
  });

  it('fails where it is missing, calls something else or does not run', async () => {
    const faulty = exampleRunner(
      new Map(Object.entries({ keys: '', verify: 'slitworks help', 'run bias': 'slitworks run bias no.sof --out o' })),
      {},
    );
    await expect(faulty.run('keys')).rejects.toThrow('has no example');
    await expect(faulty.run('verify')).rejects.toThrow('has no example');
    await expect(faulty.run('run bias')).rejects.toThrow('no.sof');
  });
});
