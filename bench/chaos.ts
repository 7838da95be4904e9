// `npm run chaos -- [embedded] [shared] [--jobs N] [--faults N] [--seed N] [--minutes N]`
import { parseArgs } from 'node:util';
import { missingServers } from '../test/support/servers.js';
import { type ChaosOptions, runChaos } from './service/chaos-run.js';
import type { DeploymentKind } from './service/installation.js';

const KINDS: DeploymentKind[] = ['embedded', 'shared'];
const option = (value: number) => ({ type: 'string' as const, default: String(value) });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { jobs: option(1000), faults: option(56), seed: option(1), minutes: option(30) },
});
const [jobs, faults, seed, minutes] = [values.jobs, values.faults, values.seed, values.minutes].map(Number);
const kinds = positionals.length > 0 ? (positionals as DeploymentKind[]) : KINDS;

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}
if (kinds.some((kind) => !KINDS.includes(kind))) refuse(`The deployments are ${KINDS.join(' and ')}.`);
if (![jobs, faults, seed, minutes].every((value) => Number.isInteger(value) && value > 0) || faults > jobs) {
  refuse('The options are positive whole numbers, with no more faults than jobs.');
}
if (kinds.includes('shared') && missingServers().length > 0) {
  refuse(`The shared run needs ${missingServers().join(', ')} on the PATH. "npm run chaos -- embedded" does not.`);
}

async function run(title: string, kind: DeploymentKind, options: Pick<ChaosOptions, 'faults' | 'calm'>) {
  const onFault = (name: string, number: number) => console.error(`${title}: fault ${number} of ${faults}, ${name}`);
  const report = await runChaos(kind, { jobs, seed, seconds: 60 * minutes, apis: 2, onFault, ...options });
  const { violations, restartedJobs, seconds } = report;
  const tally = (counts: object) =>
    Object.entries(counts)
      .map(([name, count]) => `${count} x ${name}`)
      .join(', ') || 'none';
  console.log(
    `${title}: ${jobs} jobs in ${seconds} s, ${restartedJobs} started again, ${violations.length} violations`,
  );
  console.log(`  faults: ${tally(report.faults)}\n  requests sent again after: ${tally(report.setbacks)}`);
  for (const violation of violations) console.log(`  ${violation}`);
  if (violations.length > 0) process.exitCode = 1;
  return report;
}

const calm = await run('calm', 'embedded', { faults: 0 });
if (calm.violations.length === 0) for (const kind of kinds) await run(kind, kind, { faults, calm: calm.hashes });
