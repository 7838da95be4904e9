// npm run fuzz -- [--seconds N] [--seed N] [TARGET...]
import { mkdirSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { Finding, fuzz } from './fuzz.js';
import { TARGETS } from './targets.js';

const ROUND_TRIALS = 100;
const FINDINGS = '.cache/fuzz';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '60' }, seed: { type: 'string', default: String(Date.now()) } },
});
const names = positionals.length > 0 ? positionals : Object.keys(TARGETS);
if (names.some((name) => !Object.hasOwn(TARGETS, name)))
  throw new Error(`The targets are: ${Object.keys(TARGETS).join(', ')}.`);
if (!(Number(values.seconds) > 0) || !/^\d+$/.test(values.seed)) throw new Error('--seconds and --seed take numbers.');

for (const name of names) {
  const samples = TARGETS[name].samples();
  const end = performance.now() + 1000 * Number(values.seconds);
  let [seed, trials, refused, slowestMs] = [Number(values.seed), 0, 0, 0];
  try {
    for (let start; (start = performance.now()) < end; seed++, trials += ROUND_TRIALS) {
      refused += fuzz(TARGETS[name], samples, { seed, trials: ROUND_TRIALS });
      slowestMs = Math.max(slowestMs, performance.now() - start);
    }
    console.log(
      `${name}: ${trials} inputs, ${refused} refused, slowest ${ROUND_TRIALS} in ${Math.round(slowestMs)} ms`,
    );
  } catch (error) {
    if (!(error instanceof Finding)) throw error;
    const path = `${FINDINGS}/${name}-${seed}`;
    mkdirSync(FINDINGS, { recursive: true });
    writeFileSync(path, error.input);
    console.error(`${name}: FAILED with --seed ${seed}; the input is ${path}\n`, error.cause);
    process.exitCode = 1;
  }
}
