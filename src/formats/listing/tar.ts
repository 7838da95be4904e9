import { FitsError } from '../fits-error.js';
import { decodeLatin1, decodeUtf8OrLatin1 } from '../latin1.js';
import type { ByteStream } from './byte-stream.js';

export const TAR_BLOCK = 512;
const MOST_NAME_BYTES = 2 ** 20;
/** Archives are padded to a whole record. Reading that far lets a compressed one report its checksum. */
const MOST_PADDING = 2 ** 20;
const FILE_TYPES = ['0', '\0', '7'];

const text = (bytes: Uint8Array) => decodeUtf8OrLatin1(bytes).replace(/\0.*/s, '');

/** Octal, or GNU's base 256 for 8 GiB and more. */
function numberIn(field: Uint8Array): number {
  if (field[0] === 0x80) return field.subarray(1).reduce((sum, byte) => sum * 256 + byte, 0);
  const digits = /^ *([0-7]+)[ \0]*$/.exec(decodeLatin1(field));
  return digits ? parseInt(digits[1], 8) : NaN;
}

/** The oldest archives have no magic word, so the checksum decides. */
export function isTarHeader(block: Uint8Array): boolean {
  const stated = block.length === TAR_BLOCK ? numberIn(block.subarray(148, 156)) : NaN;
  return stated > 0 && stated === block.reduce((sum, byte, i) => sum + (i >= 148 && i < 156 ? 0x20 : byte), 0);
}

function nameIn(block: Uint8Array): string {
  const folder = text(block.subarray(257, 263)) === 'ustar' ? text(block.subarray(345, 500)) : '';
  return (folder && `${folder}/`) + text(block.subarray(0, 100));
}

function limited(stream: ByteStream, size: number): ByteStream {
  let left = size;
  return {
    peek: (length) => stream.peek(Math.min(length, left)),
    read(length) {
      const bytes = stream.read(Math.min(length, left));
      left -= bytes.length;
      return bytes;
    },
    skip(length) {
      const count = stream.skip(Math.min(length, left));
      left -= count;
      return count;
    },
  };
}

const cutShort = () => new FitsError('truncated', 'The tar archive is cut short.');

/** What a GNU or POSIX extra header says of the next member. */
function readExtra(type: string, bytes: Uint8Array): { name?: string; size?: number } {
  if (type === 'L') return { name: text(bytes) };
  const records = decodeUtf8OrLatin1(bytes);
  const size = /^\d+ size=(\d+)$/m.exec(records)?.[1];
  return { name: /^\d+ path=(.*)$/m.exec(records)?.[1], size: size ? Number(size) : undefined };
}

/** The regular files of an archive, in order. Each one's stream is good until the next is asked for. */
export function* tarMembers(archive: ByteStream): Iterable<{ name: string; size: number; stream: ByteStream }> {
  let extra: ReturnType<typeof readExtra> = {};
  for (let block; (block = archive.read(TAR_BLOCK)).some((byte) => byte !== 0);) {
    if (block.length < TAR_BLOCK) throw cutShort();
    const { name = nameIn(block), size = numberIn(block.subarray(124, 136)) } = extra;
    if (!isTarHeader(block) || !Number.isSafeInteger(size)) {
      throw new FitsError('corrupt', 'The tar archive is damaged: the header of a member fails its checksum.');
    }
    const type = String.fromCharCode(block[156]);
    const padded = limited(archive, Math.ceil(size / TAR_BLOCK) * TAR_BLOCK);
    const stream = limited(padded, size);
    extra = type === 'L' || type === 'x' ? readExtra(type, stream.read(MOST_NAME_BYTES)) : {};
    // macOS stores each file's attributes as a member "._name".
    if (FILE_TYPES.includes(type) && !/(^|\/)(\._[^/]*)?$/.test(name)) yield { name, size, stream };
    padded.skip(Infinity);
    if (archive.peek(1).length === 0) throw cutShort();
  }
  archive.skip(MOST_PADDING);
}
