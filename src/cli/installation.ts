import type { ObjectReport } from '../service/admin/object-walk.js';
import { EXIT, type ExitStatus, type OptionDeclaration } from './command.js';

export const DATA_OPTION: OptionDeclaration = {
  flags: '--data <DIR>',
  description: 'The data folder. DATABASE_URL and S3_BUCKET replace its catalog and its objects.',
  default: 'slitworks-data',
};

/** Prints a line for each object that is missing or damaged, and then the total. */
export function reportObjects(summary: string, { problems }: ObjectReport): ExitStatus {
  for (const { flaw, key, owner } of problems) process.stdout.write(`${flaw} ${key} ${owner}\n`);
  process.stdout.write(
    `${summary}: ${problems.length === 0 ? 'all intact' : `${problems.length} missing or damaged`}.\n`,
  );
  return problems.length === 0 ? EXIT.done : EXIT.failed;
}
