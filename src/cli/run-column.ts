import { closeSync, fstatSync, mkdtempSync, openSync, readSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ColumnCall, ColumnCallError, needsWidths, parseColumnCall } from '../formats/starbase/column-call.js';
import { streamColumns } from '../formats/starbase/project-columns.js';
import { suggestion } from '../recipes/nearest-name.js';
import { column } from './commands/column.js';
import { EXIT, type ExitStatus, UsageError } from './command.js';
import { writeOutputFile } from './output-file.js';

const STDIN = 0;

/** Reads into one buffer, from `position` or else from where the file stands. */
async function* chunksOf(file: number, position: number | null): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(1 << 16);
  for (;;) {
    let count;
    try {
      count = readSync(file, buffer, 0, buffer.length, position);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return;
      if (code !== 'EAGAIN') throw error;
      // Another program has left the pipe non-blocking.
      await new Promise((resolve) => setTimeout(resolve, 2));
      continue;
    }
    if (count === 0) return;
    if (position !== null) position += count;
    yield buffer.subarray(0, count);
  }
}

/** A file without a name, so that nothing stays behind however the command ends. */
function openSpool(): number {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-'));
  const file = openSync(join(folder, 'table'), 'w+');
  rmSync(folder, { recursive: true });
  return file;
}

function openInput(path: string): number {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found || found.isDirectory()) throw new Error(found ? `${path} is a folder.` : `There is no file ${path}.`);
  return openSync(path, 'r');
}

async function filter(call: ColumnCall): Promise<void> {
  const input = call.input === undefined || call.input === '-' ? STDIN : openInput(call.input);
  const canRewind = input !== STDIN && fstatSync(input).isFile();
  const spool = needsWidths(call) && !canRewind ? openSpool() : undefined;
  try {
    if (spool !== undefined) for await (const chunk of chunksOf(input, null)) writeFileSync(spool, chunk);
    const pieces = streamColumns(() => chunksOf(spool ?? input, canRewind || spool !== undefined ? 0 : null), call);
    if (call.output !== undefined && call.output !== '-') return await writeOutputFile(call.output, pieces);
    // Waiting for each write holds the input back for a slow reader.
    for await (const piece of pieces)
      await new Promise((resolve) => process.stdout.write(piece, (error) => error || resolve(piece)));
  } finally {
    for (const file of [input, spool]) if (file) closeSync(file);
  }
}

/** The work of `column`, `project` and `justify`. */
export async function runColumn(words: readonly string[], justify: boolean): Promise<ExitStatus> {
  try {
    await filter(parseColumnCall(words, { justify }));
    return EXIT.done;
  } catch (error) {
    if (!(error instanceof ColumnCallError)) throw error;
    const flags = column.options.map((option) => option.flags.split(' ')[0]);
    throw new UsageError(error.message + (error.option ? suggestion(error.option, [...flags, '--help']) : ''));
  }
}
