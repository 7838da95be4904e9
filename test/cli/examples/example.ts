/** The folder in which one example runs, empty at first. */
export interface ExampleFolder {
  /** The full path of a name in it. */
  path(name: string): string;
  /** Makes the folders on the way. */
  write(name: string, content: string | Uint8Array): void;
  read(name: string): Buffer;
  /** Writes a SOF from each tag's files. */
  sof(name: string, files: Record<string, string | readonly string[]>): void;
  /** Runs another example, unless it has run, and gives its folder. */
  after(example: string): Promise<ExampleFolder>;
  /** The same, for its standard output. */
  printedBy(example: string): Promise<string>;
}

export interface ExampleOutcome {
  folder: ExampleFolder;
  stdout: string;
  stderr: string;
}

/** What the `example` of a declaration needs. It must end with status 0, and print or write something. */
export interface ExampleInputs {
  /** Writes the files that the example names. */
  prepare?(folder: ExampleFolder): void | Promise<void>;
  /** The variables that it needs. */
  environment?(folder: ExampleFolder): Promise<Record<string, string>>;
  /** For one that runs until Ctrl-C: what it prints once it works. It is stopped after the last example. */
  until?: RegExp;
  /** Stops what was started for it. */
  tidy?(): unknown;
  /** Only where an outside program is missing. */
  skip?: boolean;
  /** Asserts what it printed or wrote. */
  check?(outcome: ExampleOutcome): void | Promise<void>;
}

/**
 * What each file of `inputs/` exports as `examples`. A command's key is its name, and a recipe's is `run NAME`. The
 * example is a line of bash, so it may hold quotes, wildcards, pipes and redirections.
 */
export type Examples = Record<string, ExampleInputs>;
