import type { FileRange } from '../../formats/listing/file-numbers.js';
import { type ListedFile, listFiles } from '../../formats/listing/list-files.js';
import { EXIT, type ExitStatus } from '../command.js';
import { type NamedFile, onDisk, tell } from './find-files.js';
import { type Guard, writeParts } from './outputs.js';

export interface Walk {
  files: readonly NamedFile[];
  numbers?: readonly FileRange[];
  plainFilesAlways?: boolean;
  /** `show` needs the bytes rather than the headers. */
  wholeFiles?: boolean;
  /** `show` says when a format is unknown, so that is no failure. */
  showsUnknown: boolean;
  convert?: string;
  guard: Guard;
  /** May set the file's `error`. */
  show(file: ListedFile): void;
}

async function convertFile(file: ListedFile, prefix: string, { files, guard }: Walk): Promise<ExitStatus> {
  const { convertedBase, splitFits } = await import('../../formats/listing/split-fits.js');
  const alone = files.length === 1 && files[0].number === undefined && !file.inArchive;
  try {
    const base = convertedBase(prefix, alone ? undefined : file.number);
    const { parts, skipped } = splitFits(file.bytes ?? new Uint8Array(), base);
    writeParts(parts, guard);
    for (const index of skipped) tell(`${file.name}[${index}] is neither an image nor a table, and is not converted.`);
    if (parts.length + skipped.length === 0) tell(`${file.name} holds no data to convert.`);
    return skipped.length > 0 || parts.length === 0 ? EXIT.refused : EXIT.done;
  } catch (error) {
    tell(`${file.name}: ${(error as Error).message}`);
    return EXIT.failed;
  }
}

/** Shows and converts each chosen file, whatever happens to the others. */
export async function forEachFile(walk: Walk): Promise<ExitStatus> {
  const { files, numbers, plainFilesAlways, wholeFiles, convert } = walk;
  const read = wholeFiles ? 'bytes' : convert === undefined ? 'headers' : 'both';
  const statuses = new Set<ExitStatus>();
  for (const file of listFiles(onDisk(files), { numbers, plainFilesAlways, read })) {
    walk.show(file);
    const { error } = file;
    const isListed = error?.code === 'not-fits' && walk.showsUnknown;
    if (error && (!isListed || convert !== undefined)) {
      tell(`${file.name}: ${error.message}`);
      statuses.add(isListed ? EXIT.refused : EXIT.failed);
    } else statuses.add(convert === undefined ? EXIT.done : await convertFile(file, convert, walk));
    // Lets a pipe drain, and a reader that has left be noticed.
    if (process.stdout.writableNeedDrain) await new Promise((resume) => process.stdout.once('drain', resume));
  }
  if (statuses.size === 0) tell(numbers ? 'No file has one of the chosen numbers.' : 'The archive holds no file.');
  if (statuses.size === 0 || statuses.has(EXIT.failed)) return EXIT.failed;
  return statuses.has(EXIT.refused) ? EXIT.refused : EXIT.done;
}
