import { FitsError, type FitsErrorCode } from '../fits-error.js';
import { checkLimit, type Limits, resolveLimits } from '../limits.js';
import { type ByteSource, type ByteStream, sourceOf, streamOfSource } from './byte-stream.js';
import { expand, readRest } from './expand.js';
import { type FileRange, isChosen } from './file-numbers.js';
import { type ScannedHdu, scanHeaders } from './scan-headers.js';
import { isTarHeader, TAR_BLOCK, tarMembers } from './tar.js';

export interface FileToList {
  name: string;
  /** Absent: one more than that of the file before. */
  number?: number;
  /** Called once, when the file's turn comes. What it throws becomes the file's `error`. */
  open(): Uint8Array | ByteSource;
}

export interface ListedFile {
  number: number;
  /** `archive.tar:member` for a member. It is a label, and never a path. */
  name: string;
  inArchive: boolean;
  /** Those before any damage. */
  hdus: ScannedHdu[];
  /** The code `not-fits` stands for an unknown format. */
  error?: { code: FitsErrorCode | 'unreadable'; message: string };
  /** As stored, where the option `read` asks for them. */
  bytes?: Uint8Array;
}

export interface ListOptions {
  /** Absent: all files. */
  numbers?: readonly FileRange[];
  /** `headers` if absent. With `bytes`, `hdus` stays empty. */
  read?: 'headers' | 'bytes' | 'both';
  /** A file that is no archive is listed whatever its number. */
  plainFilesAlways?: boolean;
  /** Hears of each file that takes a number, chosen or not. */
  onNumber?: (number: number) => void;
  limits?: Partial<Limits>;
}

function errorOf(error: unknown): ListedFile['error'] {
  return { code: error instanceof FitsError ? error.code : 'unreadable', message: (error as Error).message };
}

interface Content {
  name: string;
  inArchive: boolean;
  stored: ByteStream;
  /** Where the expansion has already begun. */
  expanded?: ByteStream;
  size?: number;
}

function readContent({ stored, expanded, size = 0 }: Content, limits: Limits, read: ListOptions['read']) {
  const found: Pick<ListedFile, 'hdus' | 'error' | 'bytes'> = { hdus: [] };
  try {
    if (read !== 'headers') {
      checkLimit(size, limits.fileBytes, 'bytes');
      found.bytes = readRest(stored, limits);
      if (read === 'bytes') return found;
    }
    const stream = expanded ?? expand(found.bytes ? streamOfSource(sourceOf(found.bytes)) : stored, limits);
    for (const hdu of scanHeaders(stream, limits)) found.hdus.push(hdu);
  } catch (error) {
    found.error = errorOf(error);
  }
  return found;
}

function* contentsOf(file: FileToList, limits: Limits): Iterable<Content> {
  const opened = file.open();
  const source = opened instanceof Uint8Array ? sourceOf(opened) : opened;
  const expanded = expand(streamOfSource(source), limits);
  if (!isTarHeader(expanded.peek(TAR_BLOCK))) {
    return yield { name: file.name, inArchive: false, stored: streamOfSource(source), expanded, size: source.size };
  }
  for (const { name, stream, size } of tarMembers(expanded)) {
    yield { name: `${file.name}:${name}`, inArchive: true, stored: stream, size };
  }
}

/**
 * The headers of files, plain or compressed, and of the members of tar archives, numbered in turn. One file is open at
 * a time, and one that cannot be read is listed with its error.
 */
export function* listFiles(files: Iterable<FileToList>, options: ListOptions = {}): Iterable<ListedFile> {
  const { numbers, plainFilesAlways, onNumber, read = 'headers' } = options;
  const limits = resolveLimits(options.limits);
  const last = numbers?.reduce((most, range) => Math.max(most, range[1]), 0) ?? Infinity;
  let number = 0;
  const takeNumber = () => {
    number++;
    onNumber?.(number);
    return isChosen(number, numbers);
  };
  for (const file of files) {
    const before = (number = file.number === undefined ? number : file.number - 1);
    if (number >= last) return;
    try {
      for (const content of contentsOf(file, limits)) {
        const { name, inArchive } = content;
        if (takeNumber() || (plainFilesAlways && !inArchive))
          yield { number, name, inArchive, ...readContent(content, limits, read) };
        if (number >= last) return;
      }
    } catch (error) {
      // Damage to an archive hides the members after it, so it is told whichever numbers were chosen.
      const inArchive = number > before;
      if (takeNumber() || inArchive || plainFilesAlways)
        yield { number, name: file.name, inArchive, hdus: [], error: errorOf(error) };
    }
  }
}
