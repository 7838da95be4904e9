import { closeSync, existsSync, fstatSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { checkLimit, resolveLimits } from '../../formats/limits.js';
import type { ByteSource } from '../../formats/listing/byte-stream.js';
import { parseFileList } from '../../formats/listing/file-list.js';
import { type FileRange, isChosen, missingNumbers, parseFileNumbers } from '../../formats/listing/file-numbers.js';
import type { FileToList } from '../../formats/listing/list-files.js';
import { printable } from '../../formats/listing/summary.js';
import { UsageError } from '../command.js';

export type NamedFile = Omit<FileToList, 'open'>;

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'There is no such file.',
  EISDIR: 'This is a folder: name the files in it.',
  EACCES: 'The file may not be read.',
};
const NO_TAPES = 'Tape drives are not supported. Copy the tape to files or to a tar archive, and list those.';
const LOCAL_TAPE = /^\/dev\/(n?r?(st|mt|sa)\d|rmt\/|tape)/;
const REMOTE_TAPE = /^[\w.@-]{2,}[:!](?!\/\/)./;
/** Most headers fit in one read of this size. */
const READ_AHEAD = 8 * 2880;
const MOST_AT_ONCE = 2 ** 30;
const MOST_LIST_BYTES = 2 ** 26;

export const tell = (message: string): void => void process.stderr.write(`slitworks: ${printable(message)}\n`);

const problemOf = ({ code = '', message }: NodeJS.ErrnoException) => FILE_PROBLEMS[code] ?? message;

const isTape = (name: string) => LOCAL_TAPE.test(name) || (REMOTE_TAPE.test(name) && !existsSync(name));

export function readRanges(text?: string): FileRange[] | undefined {
  try {
    return text === undefined ? undefined : parseFileNumbers(text);
  } catch (error) {
    throw new UsageError((error as RangeError).message);
  }
}

/** A name that is not in the working folder is looked for beside the list, as in a SOF. */
export function filesOfList(list: string): NamedFile[] {
  try {
    if (list !== '-') checkLimit(statSync(list).size, MOST_LIST_BYTES, 'bytes');
    const locate = (name: string) => [name, join(dirname(list), name)].find((path) => existsSync(path));
    const names = parseFileList(readFileSync(list === '-' ? 0 : list), (name) => locate(name) !== undefined);
    if (names.length === 0) throw new Error('The list names no file.');
    return names.map((name) => ({ name: locate(name) ?? name }));
  } catch (error) {
    throw new Error(printable(`${list}: ${problemOf(error as Error)}`), { cause: error });
  }
}

/** The files PREFIX0001.mt and so on, perhaps compressed, each with its sequence number. */
export function filesOfPrefix(prefix: string, numbers?: FileRange[], suffix = '.mt'): NamedFile[] {
  const [folder, start] = [dirname(`${prefix}0`), basename(`${prefix}0`).slice(0, -1)];
  const found = new Map<number, string>();
  for (const entry of !LOCAL_TAPE.test(prefix) && existsSync(folder) ? readdirSync(folder).sort() : []) {
    const rest = entry.startsWith(start) ? entry.slice(start.length) : '';
    const digits = /^\d{4}/.exec(rest)?.[0];
    const fits = digits && ['', '.gz', '.bz2', '.fz', '.Z'].some((end) => rest === digits + suffix + end);
    if (fits && !found.has(Number(digits))) found.set(Number(digits), prefix + rest);
  }
  if (found.size === 0) {
    // The original takes names such as tape8mm for devices.
    const cause = isTape(prefix) || /^tape[^./]*$/i.test(prefix) ? NO_TAPES : undefined;
    throw new Error(printable(`${prefix}: ${cause ?? `There is no such file, nor any like ${prefix}0001${suffix}.`}`));
  }
  const missing = missingNumbers(numbers ?? [], [...found.keys()]);
  if (missing) tell(`${prefix}: There are no files numbered ${missing}.`);
  return [...found].flatMap(([number, name]) => (isChosen(number, numbers) ? { number, name } : []));
}

export const namesAFile = (name: string): boolean =>
  !LOCAL_TAPE.test(name) && statSync(name, { throwIfNoEntry: false })?.isDirectory() === false;

function sourceOfFile(descriptor: number, size: number): ByteSource {
  let window: { offset: number; bytes: Uint8Array } = { offset: 0, bytes: new Uint8Array() };
  return {
    size,
    read(offset, length) {
      if (length > 0 && (offset < window.offset || offset + length > window.offset + window.bytes.length)) {
        const bytes = Buffer.allocUnsafe(Math.min(Math.max(length, READ_AHEAD), size - offset));
        let filled = 0;
        for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
          count = readSync(descriptor, bytes, filled, Math.min(bytes.length - filled, MOST_AT_ONCE), offset + filled);
        }
        window = { offset, bytes: new Uint8Array(bytes.buffer, bytes.byteOffset, filled) };
      }
      return window.bytes.subarray(offset - window.offset, offset - window.offset + length);
    },
  };
}

/** A pipe can be read only once, so it is kept whole. */
function readPipe(descriptor: number): Uint8Array {
  const { fileBytes } = resolveLimits();
  const buffer = Buffer.alloc(2 ** 16);
  const chunks: Buffer[] = [];
  for (let total = 0, count; (count = readSync(descriptor, buffer)) > 0;) {
    checkLimit((total += count), fileBytes, 'bytes');
    chunks.push(Buffer.from(buffer.subarray(0, count)));
  }
  return Buffer.concat(chunks);
}

/** Each file is closed when the next is asked for. */
export function* onDisk(files: readonly NamedFile[]): Iterable<FileToList> {
  for (const file of files) {
    let descriptor: number | undefined;
    const open = () => {
      if (isTape(file.name) && file.name.includes('/dev/')) throw new Error(NO_TAPES);
      try {
        descriptor = openSync(file.name, 'r');
        const status = fstatSync(descriptor);
        return status.isFile() ? sourceOfFile(descriptor, status.size) : readPipe(descriptor);
      } catch (error) {
        throw new Error(problemOf(error as Error), { cause: error });
      }
    };
    try {
      yield { ...file, open };
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
}
