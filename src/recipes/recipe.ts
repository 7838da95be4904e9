import type { Static, TObject } from 'typebox';
import type { FrameOverrides } from '../instruments/facts.js';
import type { InstrumentProfile } from '../instruments/profile.js';
import type { ThreadPool } from '../kernels/index.js';
import type { Scratch } from '../spectro/detector/pixel-shelf.js';
import type { Judgement, Reason } from '../spectro/verdict.js';
import { lookOf, QUICK_LOOK } from './products/quick-look-tags.js';
import type { ReferenceTables } from './reference-tables.js';

export interface InputDeclaration {
  tag: string;
  description: string;
  role: 'raw' | 'calibration';
  /** Inputs that share a group are alternatives: `required` then asks for any one of them. */
  required: boolean;
  group?: string;
  multiple?: boolean;
}

export interface ProductDeclaration {
  tag: string;
  description: string;
}

export interface RecipeInput {
  tag: string;
  /** The file name that the user knows it by, without a folder. */
  name: string;
  sha256: string;
  overrides?: FrameOverrides;
  /** The stored bytes, which may be compressed. */
  read(): Promise<Uint8Array>;
  /** The same in shared memory. Offered where the file is worth decoding on another thread. */
  readShared?(): Uint8Array;
}

export type QualityFigures = Record<string, number | string>;

export interface ProductDescription extends Judgement {
  /** A file name, unique within the job. */
  name: string;
  tag: string;
  mediaType: string;
  quality: QualityFigures;
  /** For a spectrum: the raw frame's name, the slit and the object's position. */
  spectrum?: { frame: string; slit: number; position: number; target?: string; snr: number };
}

export interface Product extends ProductDescription {
  bytes: Uint8Array;
}

export interface RecipeContext<Parameters> {
  inputs: readonly RecipeInput[];
  /** Validated, with defaults filled in. */
  parameters: Parameters;
  /** The parameters that the caller set, which beat values from a configuration table. */
  explicit: ReadonlySet<string>;
  /** Absent: the recipe picks the built-in profile that matches the first raw frame. */
  profile?: InstrumentProfile;
  /** What the planner has to say about these inputs, to be carried into the products' verdicts. */
  warnings: readonly Reason[];
  references: ReferenceTables;
  pool?: ThreadPool;
  /** The version of slitworks, for product headers. */
  software: string;
  progress(fraction: number, message: string): void;
  /** Lends the memory for a product’s bytes. Those of an image may be overwritten once `write` has been given them. */
  allocate?: (bytes: number) => Uint8Array;
  /** Where a deep stack keeps its frames. Without it they stay in memory. */
  scratch?: Scratch;
  write(product: Product): Promise<void>;
}

/** A part of the work, such as one slit, that gave no result while the rest went on. */
export interface RefusedPart extends Reason {
  frame?: string;
  slit?: number;
}

export interface RecipeResult extends Judgement {
  quality: QualityFigures;
  refused: RefusedPart[];
  /** The IDs of the mask's slits that were searched for objects. */
  slits?: number[];
}

/** The one declaration from which commands, routes, forms and help derive. */
export interface Recipe<Schema extends TObject = TObject> {
  name: string;
  /** Part of every product's key: raise it when the same inputs would give other bytes. */
  version: number;
  summary: string;
  description: string;
  keywords: readonly string[];
  inputs: readonly InputDeclaration[];
  /** Each parameter has a description, and a default unless it is optional. */
  parameters: Schema;
  products: readonly ProductDeclaration[];
  /** The meaning of each quality figure. */
  quality: Readonly<Record<string, string>>;
  /** A command line that runs it. */
  example: string;
  /** Names contradictions among parameters and tags, before any work. */
  check?(parameters: Static<Schema>, tags: readonly string[], explicit: ReadonlySet<string>): string[];
  /** Throws a `Refusal` when nothing trustworthy can be made. */
  run(context: RecipeContext<Static<Schema>>): Promise<RecipeResult>;
}

/** Declares the pictures that the runner will make of its products. */
export function defineRecipe<Schema extends TObject>(recipe: Recipe<Schema>): Recipe<Schema> {
  if (!recipe.products.some(({ tag }) => lookOf(tag))) return recipe;
  const pictures = { tag: QUICK_LOOK, description: 'A PNG picture of each main product, named after it.' };
  return { ...recipe, products: [...recipe.products, pictures] };
}
