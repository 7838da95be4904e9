import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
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

/** A file as a recipe's input. Another thread hashes it meanwhile, since only the products' headers need that. */
export function hashedInput(
  { path, ...input }: Omit<RecipeInput, 'read' | 'sha256'> & { path: string },
  pool: ThreadPool,
): RecipeInput {
  const hash = beginWork(HASH_FILE, path, statSync(path).size >= WORTH_A_THREAD_BYTES ? pool : undefined);
  return {
    ...input,
    get sha256() {
      return hash.result();
    },
    read: async () => readFileSync(path),
  };
}
