import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { beginWork, defineWork, type ThreadPool } from '../kernels/index.js';
import type { RecipeInput } from '../recipes/recipe.js';

const PIECE_BYTES = 1 << 18;
/** A smaller file is hashed in less time than a thread takes to start. */
const WORTH_A_THREAD_BYTES = 8 << 20;

export const HASH_FILE = defineWork('hash-file', (path: string): string => {
  const [file, piece, hash] = [openSync(path, 'r'), new Uint8Array(PIECE_BYTES), createHash('sha256')];
  try {
    for (let count; (count = readSync(file, piece)) > 0;) hash.update(piece.subarray(0, count));
    return hash.digest('hex');
  } finally {
    closeSync(file);
  }
});

function readShared(path: string): Uint8Array {
  const file = openSync(path, 'r');
  try {
    const bytes = new Uint8Array(new SharedArrayBuffer(fstatSync(file).size));
    let filled = 0;
    for (let count; filled < bytes.length && (count = readSync(file, bytes.subarray(filled))) > 0;) filled += count;
    return bytes.subarray(0, filled);
  } finally {
    closeSync(file);
  }
}

/** A file as a recipe's input. Another thread hashes it meanwhile, since only the products' headers need that. */
export function hashedInput(
  { path, ...input }: Omit<RecipeInput, 'read' | 'sha256'> & { path: string },
  pool: ThreadPool,
): RecipeInput {
  const isShared = pool.crew !== undefined && statSync(path).size >= WORTH_A_THREAD_BYTES;
  const hash = beginWork(HASH_FILE, path, isShared ? pool : undefined);
  return {
    ...input,
    get sha256() {
      return hash.result();
    },
    read: async () => readFileSync(path),
    readShared: isShared ? () => readShared(path) : undefined,
  };
}
