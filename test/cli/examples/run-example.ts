import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, vi } from 'vitest';
import { main } from '../../../src/cli/main.js';
import { BIN, scratchFolder } from '../../support/outside.js';
import type { ExampleFolder, ExampleOutcome, Examples } from './example.js';

interface Printed {
  stdout: string;
  stderr: string;
}

/** A recipe's call that a shell would only split into words. It runs here, where the engine is already compiled. */
const PLAIN_RUN = /^slitworks run [\w =.,:/+-]+$/;

async function runHere(line: string, cwd: string, printed: Printed): Promise<number> {
  const before = process.cwd();
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += String(text)))),
  );
  process.chdir(cwd);
  try {
    return await main(line.split(/ +/).slice(1));
  } finally {
    process.chdir(before);
    for (const spy of spies) spy.mockRestore();
  }
}

const filesIn = (root: string) =>
  readdirSync(root).map((name) => `${name} ${statSync(join(root, name)).mtimeMs} ${statSync(join(root, name)).size}`);

/** Runs each of `lines` at most once, in a folder of its own. */
export function exampleRunner(lines: ReadonlyMap<string, string>, examples: Examples) {
  const outcomes = new Map<string, Promise<ExampleOutcome>>();
  const running: ChildProcess[] = [];
  const bin = scratchFolder();
  writeFileSync(join(bin, 'slitworks'), `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`, { mode: 0o755 });

  function newFolder(): ExampleFolder {
    const root = scratchFolder();
    const folder: ExampleFolder = {
      path: (name) => join(root, name),
      write(name, content) {
        mkdirSync(dirname(folder.path(name)), { recursive: true });
        writeFileSync(folder.path(name), content);
      },
      read: (name) => readFileSync(folder.path(name)),
      sof(name, files) {
        const rows = Object.entries(files).flatMap(([tag, paths]) => [paths].flat().map((path) => `${path} ${tag}\n`));
        folder.write(name, rows.join(''));
      },
      after: async (example) => (await run(example)).folder,
      printedBy: async (example) => (await run(example)).stdout,
    };
    return folder;
  }

  async function runInShell(name: string, folder: ExampleFolder, printed: Printed): Promise<number | null> {
    const { environment, until } = examples[name] ?? {};
    const env = { ...process.env, PATH: bin + delimiter + process.env.PATH, ...(await environment?.(folder)) };
    const line = `${until ? 'exec ' : ''}${lines.get(name)}`;
    const child = spawn('bash', ['-eo', 'pipefail', '-c', line], { cwd: folder.path('.'), env });
    child.stdin.end();
    if (until) running.push(child);
    return new Promise((resolve, reject) => {
      child.stderr.on('data', (text) => (printed.stderr += text));
      child.stdout.on('data', (text) => {
        printed.stdout += text;
        if (until?.test(printed.stdout)) resolve(0);
      });
      child.on('error', reject).on('close', (status) => resolve(until ? null : status));
    });
  }

  async function start(name: string): Promise<ExampleOutcome> {
    const line = lines.get(name);
    if (!line?.includes(`slitworks ${name}`)) throw new Error(`"${name}" has no example that calls it.`);
    const [folder, printed] = [newFolder(), { stdout: '', stderr: '' }];
    await examples[name]?.prepare?.(folder);
    const before = filesIn(folder.path('.'));
    const status = await (PLAIN_RUN.test(line)
      ? runHere(line, folder.path('.'), printed)
      : runInShell(name, folder, printed));
    expect(status, `${line}\n${printed.stderr}`).toBe(0);
    if (!printed.stdout && !examples[name]?.check)
      expect(filesIn(folder.path('.')), 'It did nothing.').not.toEqual(before);
    await examples[name]?.check?.({ folder, ...printed });
    return { folder, ...printed };
  }

  function run(name: string): Promise<ExampleOutcome> {
    if (!outcomes.has(name)) outcomes.set(name, start(name));
    return outcomes.get(name)!;
  }

  /** Gives Ctrl-C to those that are still running, and gives their statuses. */
  async function stop(): Promise<(number | null)[]> {
    const statuses = [];
    for (const child of running.splice(0).reverse()) {
      if (child.kill('SIGINT')) await once(child, 'exit');
      statuses.push(child.exitCode);
    }
    for (const { tidy } of Object.values(examples)) await tidy?.();
    return statuses;
  }

  return { run, stop };
}
