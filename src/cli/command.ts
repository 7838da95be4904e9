export const EXIT = { done: 0, failed: 1, wrongCall: 2, refused: 3 } as const;
export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

export interface ArgumentDeclaration {
  /** `<DIR>` is required, `[WORD]` optional, and `<FILE...>` takes all that remain. */
  syntax: string;
  description: string;
  direction: 'in' | 'out';
}

export interface OptionDeclaration {
  /** `--dry-run` arrives as `options.dryRun`, true or absent; `--port <N>` as `options.port`, a string. */
  flags: string;
  description: string;
  /** Absent: in. */
  direction?: 'in' | 'out';
  required?: boolean;
  /** Arrives as a list of every value given. */
  repeatable?: boolean;
  choices?: readonly string[];
  default?: string;
}

/**
 * The one declaration from which parsing and help derive. Every declaration loads at each start, so a command's file
 * imports what does the work inside `run`, with `await import(...)`.
 */
export interface Command<Options = Record<string, unknown>> {
  name: string;
  /** One line, with the words that someone would search for. */
  summary: string;
  arguments: readonly ArgumentDeclaration[];
  /** Its options apply by position or include `-h`, so `run` gets every word as typed. */
  parsesOwnWords?: boolean;
  options: readonly OptionDeclaration[];
  /** Describes options that only the command can know. They reach `run` among `args`, in the order typed. */
  otherOptions?: { flags: string; description: string };
  /** Words to search for, beyond those of the summary. */
  keywords?: readonly string[];
  notes: readonly string[];
  example: string;
  /** The answer to `--help`, where the other words ask about something else than the command. */
  helpOn?(words: readonly string[]): Promise<string | undefined>;
  /** Throws a `UsageError` for a wrong call. Any other error is printed as a failure. */
  run(args: string[], options: Options): Promise<ExitStatus>;
}

export function defineCommand<Options>(command: Command<Options>): Command<Options> {
  return command;
}

/** A wrong call: printed with the command's help, or with `help` where that says more. */
export class UsageError extends Error {
  override readonly name = 'UsageError';

  constructor(
    message: string,
    readonly help?: string,
  ) {
    super(message);
  }
}
