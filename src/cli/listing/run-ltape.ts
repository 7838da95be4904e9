import { createInterface } from 'node:readline';
import type { FileRange } from '../../formats/listing/file-numbers.js';
import { commentLines, formatSummary, summaryHeading } from '../../formats/listing/summary.js';
import { type ExitStatus, UsageError } from '../command.js';
import type { LtapeOptions } from '../commands/ltape.js';
import { forEachFile } from './each-file.js';
import { filesOfList, filesOfPrefix, type NamedFile, namesAFile, readRanges } from './find-files.js';
import { guardOf, openOutput } from './outputs.js';

/** The terminal edits the lines itself, so Ctrl-C ends the command as usual. After Ctrl-D, answers are empty. */
function questioner() {
  const reader = createInterface({ input: process.stdin, terminal: false });
  const lines = reader[Symbol.asyncIterator]();
  return {
    async ask(label: string): Promise<string> {
      process.stderr.write(`${label.padEnd(13)}: `);
      const answer = await lines.next();
      return answer.done ? '' : answer.value.trim();
    },
    close: () => reader.close(),
  };
}

function findInput(input: string, numbers?: FileRange[]): NamedFile[] {
  if (!input) throw new UsageError('Name the input with -i, or a list of files with -d.');
  return namesAFile(input) ? [{ name: input }] : filesOfPrefix(input, numbers);
}

/** Finds the files before asking for comments, so that none are typed in vain. */
async function prepare(options: LtapeOptions, numbers?: FileRange[]) {
  const asks = process.stdin.isTTY && !options.n && options.c === undefined;
  const user = asks ? questioner() : undefined;
  try {
    const files =
      options.d === undefined
        ? findInput(options.i ?? (await user?.ask('Input')) ?? '', numbers)
        : filesOfList(options.d);
    const guard = guardOf([...files.map(({ name }) => name), options.d ?? ''], options.overwrite);
    if (options.o !== undefined) guard(options.o, 'log');
    const [name, volume] = [await user?.ask('Name'), await user?.ask('Volume/format')];
    const comments = commentLines({ name, volume, comments: [(await user?.ask('Comments')) ?? ''] });
    return { files, guard, comments };
  } finally {
    user?.close();
  }
}

/** The work of the `ltape` command. */
export async function runLtape(options: LtapeOptions): Promise<ExitStatus> {
  const { h: full, v: verbose, o: log, c: convert } = options;
  const numbers = readRanges(options.l);
  const { files, guard, comments } = await prepare(options, numbers);
  const isQuiet = log !== undefined || convert !== undefined;
  const listings = [
    ...(log === undefined ? [] : [{ output: openOutput(log), full }]),
    ...(isQuiet && !verbose ? [] : [{ output: openOutput(), full: full && log === undefined }]),
  ];
  try {
    for (const { output } of listings) output.write(comments + summaryHeading());
    return await forEachFile({
      files,
      numbers,
      plainFilesAlways: options.d === undefined,
      convert,
      guard,
      showsUnknown: true,
      show: (file) => listings.forEach((each) => each.output.write(formatSummary(file, each))),
    });
  } finally {
    for (const { output } of listings) output.close();
  }
}
