import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFile,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Product, ProductDescription } from '../recipes/recipe.js';

export interface StagedProduct extends ProductDescription {
  /** The size of its file. */
  bytes: number;
}

export interface ProductStage {
  /** Memory for a product. That of a large one is used again once it has been written. */
  allocate(bytes: number): Uint8Array;
  write(product: Product): Promise<void>;
  /** Gives every product its name. */
  commit(): Promise<StagedProduct[]>;
  /** Removes whatever was not committed, and the folder if it was made for nothing. */
  discard(): Promise<void>;
}

/** Fresh memory costs several times more than filling it, so products of these sizes share a few buffers. */
const LEAST_LENT_BYTES = 4 << 20;
const BUFFER_BYTES = 144 << 20;
const MOST_OPEN_FILES = 16;

/** Writes products into `out` under hidden names, on another thread while the recipe computes the next one. */
export function stageProducts(out: string, inputPaths: readonly string[]): ProductStage {
  const inputs = new Set(inputPaths.map((path) => realpathSync(path)));
  const staged: { product: StagedProduct; temporary: string; written: Promise<unknown> }[] = [];
  const lent = new WeakSet<ArrayBufferLike>();
  const free: ArrayBufferLike[] = [];
  let largeWrite: Promise<unknown> | undefined;
  let madeFolder: string | undefined;
  return {
    allocate(bytes) {
      if (bytes < LEAST_LENT_BYTES || bytes > BUFFER_BYTES) return new Uint8Array(bytes);
      const buffer = free.pop() ?? new ArrayBuffer(BUFFER_BYTES);
      lent.add(buffer);
      return new Uint8Array(buffer, 0, bytes);
    },
    async write({ bytes, ...description }) {
      const path = join(out, description.name);
      if (existsSync(path) && inputs.has(realpathSync(path))) {
        throw new Error(`The product ${path} would replace an input. Choose another OUT.`);
      }
      await staged.at(-MOST_OPEN_FILES)?.written;
      madeFolder = mkdirSync(out, { recursive: true }) ?? madeFolder;
      const temporary = join(out, `.${process.pid}-${staged.length}.partial`);
      const file = openSync(temporary, 'w');
      const written = promisify(writeFile)(file, bytes).finally(() => {
        closeSync(file);
        if (lent.delete(bytes.buffer)) free.push(bytes.buffer);
      });
      written.catch(() => undefined);
      staged.push({ product: { ...description, bytes: bytes.length }, temporary, written });
      if (bytes.length < LEAST_LENT_BYTES) return;
      // Waiting for the large one before bounds the memory that a slow disk can hold up.
      const previous = largeWrite;
      largeWrite = written;
      await previous;
    },
    async commit() {
      await Promise.all(staged.map(({ written }) => written));
      for (const { product, temporary } of staged) renameSync(temporary, join(out, product.name));
      madeFolder = undefined;
      return staged.splice(0).map(({ product }) => product);
    },
    async discard() {
      await Promise.allSettled(staged.map(({ written }) => written));
      for (const { temporary } of staged.splice(0)) rmSync(temporary, { force: true });
      if (madeFolder && existsSync(out) && readdirSync(out).length === 0) rmdirSync(out);
    },
  };
}
