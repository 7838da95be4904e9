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
  write(product: Product): Promise<void>;
  /** Gives every product its name. */
  commit(): Promise<StagedProduct[]>;
  /** Removes whatever was not committed, and the folder if it was made for nothing. */
  discard(): Promise<void>;
}

/** Writes products into `out` under hidden names, on another thread while the recipe computes the next one. */
export function stageProducts(out: string, inputPaths: readonly string[]): ProductStage {
  const inputs = new Set(inputPaths.map((path) => realpathSync(path)));
  const staged: { product: StagedProduct; temporary: string; written: Promise<unknown> }[] = [];
  let madeFolder: string | undefined;
  return {
    async write({ bytes, ...description }) {
      const path = join(out, description.name);
      if (existsSync(path) && inputs.has(realpathSync(path))) {
        throw new Error(`The product ${path} would replace an input. Choose another OUT.`);
      }
      // Waiting for the one before the last bounds the memory that a slow disk can hold up.
      await staged.at(-2)?.written;
      madeFolder = mkdirSync(out, { recursive: true }) ?? madeFolder;
      const temporary = join(out, `.${process.pid}-${staged.length}.partial`);
      const file = openSync(temporary, 'w');
      const written = promisify(writeFile)(file, bytes).finally(() => closeSync(file));
      written.catch(() => undefined);
      staged.push({ product: { ...description, bytes: bytes.length }, temporary, written });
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
