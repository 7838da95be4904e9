import { LIMIT_SETTINGS, type LimitName, limitSetting } from '../formats/limits.js';
import { type OptionDeclaration, UsageError } from './command.js';

const NAMES = Object.keys(LIMIT_SETTINGS) as LimitName[];

export const LIMIT_OPTION: OptionDeclaration = {
  flags: '--limit <NAME=N>',
  description: `Sets a limit on input: ${NAMES.map((name) => `${name} (${LIMIT_SETTINGS[name].standard})`).join(', ')}.`,
  repeatable: true,
};

/** Puts each `--limit` into the environment, and checks what is there. */
export function applyLimits({ limit = [] }: { limit?: readonly string[] }): void {
  for (const setting of limit) {
    const name = NAMES.find((known) => setting.startsWith(`${known}=`) && setting.length > known.length + 1);
    if (!name) throw new UsageError(`--limit takes NAME=N with one of ${NAMES.join(', ')}, not "${setting}".`);
    process.env[LIMIT_SETTINGS[name].variable] = setting.slice(name.length + 1);
  }
  try {
    NAMES.forEach(limitSetting);
  } catch (error) {
    throw new UsageError((error as RangeError).message);
  }
}
