// Recipes that misbehave on request, loaded by the server and its children as a recipe module.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';

const probe = {
  name: 'probe',
  version: 3,
  summary: 'Copies its inputs',
  description: 'Joins its inputs and a label into one product.',
  keywords: [],
  inputs: [{ tag: 'ANY', description: 'Anything.', role: 'raw', required: true, multiple: true }],
  parameters: {
    type: 'object',
    properties: {
      label: { type: 'string', default: '', description: 'Ends the product.' },
      diary: { type: 'string', description: 'A file to which each run adds its pid.' },
      gate: { type: 'string', description: 'Compute without pause until this file exists.' },
      crashes: { type: 'integer', minimum: 0, maximum: 9, default: 0, description: 'Runs that die.' },
      fault: { type: 'string', description: 'Throw this after writing the product.' },
      hoard: { type: 'integer', minimum: 0, maximum: 1024, description: 'MiB to fill before the gate.' },
    },
  },
  products: [{ tag: 'COPY', description: 'The copy.' }],
  quality: {},
  example: '',
  async run({ inputs, parameters: { label, diary, gate, crashes, fault, hoard }, progress, write }) {
    if (diary) appendFileSync(diary, `${process.pid}\n`);
    if (diary && readFileSync(diary, 'utf8').split('\n').length - 1 <= crashes) process.kill(process.pid, 'SIGKILL');
    globalThis.hoarded = hoard && Buffer.alloc(hoard * 2 ** 20, 1);
    progress(0.5, 'halfway');
    while (gate && !existsSync(gate)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    const bytes = Buffer.concat([...(await Promise.all(inputs.map((input) => input.read()))), Buffer.from(label)]);
    const good = { verdict: 'good', reasons: [], quality: { inputs: inputs.length } };
    await write({ ...good, name: `${inputs[0].name}.copy`, tag: 'COPY', mediaType: 'application/octet-stream', bytes });
    if (fault) throw new Error(fault);
    return { ...good, refused: [] };
  },
};

export const recipes = [probe];
