import { createHash } from 'node:crypto';
import { numericColumn, readFits, type ImageHdu, type TableHdu } from '../../../src/formats/index.js';
import { resolveRequest } from '../../../src/recipes/parameters.js';
import type { RecipeInput, RecipeResult } from '../../../src/recipes/recipe.js';
import { createRegistry } from '../../../src/recipes/registry.js';
import { runRecipe } from '../../../src/runner/run-recipe.js';
import type { MaskNightOptions } from '../../../src/simulator/masks/options.js';
import { simulateMaskNight } from '../../../src/simulator/masks/simulate-mask-night.js';
import { staticTables } from '../../../src/simulator/masks/static-tables.js';

export interface TaggedFile {
  tag: string;
  bytes: Uint8Array;
}
export type Run = RecipeResult & { files: Record<string, TaggedFile> };

export const inputsOf = (files: readonly TaggedFile[]): RecipeInput[] =>
  files.map(({ tag, bytes }, k) => ({
    tag,
    name: `${tag.toLowerCase()}_${k}.fits`,
    sha256: createHash('sha256').update(tag).digest('hex'),
    read: async () => bytes,
  }));

/** Runs a recipe in this thread, after the checks that a request gets. */
export async function run(name: string, given: readonly TaggedFile[], parameters = {}): Promise<Run> {
  const recipe = createRegistry().find(name)!;
  const request = resolveRequest(recipe, { tags: given.map(({ tag }) => tag), parameters });
  const files: Run['files'] = {};
  const write = async (product: TaggedFile) => void (files[product.tag] = product);
  return {
    ...(await runRecipe(recipe, { ...request, inputs: inputsOf(given), progress() {}, write, quickLooks: false })),
    files,
  };
}

export const headerOf = ({ bytes }: TaggedFile) => readFits(bytes)[0].header;
export const imageOf = ({ bytes }: TaggedFile, index = 0) => (readFits(bytes)[index] as ImageHdu).readImage();
export const tableIn = ({ bytes }: TaggedFile) => (readFits(bytes)[1] as TableHdu).readTable();
export const columnOf = (file: TaggedFile, name: string) => numericColumn(tableIn(file), name);

/** A small night: its biases, and the inputs of its calibration recipe without and with the static tables. */
export async function calibrationNight(options: MaskNightOptions) {
  const { frames, truth } = simulateMaskNight({ exposures: [], ...options });
  const vimos = options.instrument === 'vimos';
  const mode = options.instrument.slice(6).toUpperCase();
  const tagged = (kind: string, tag: string) =>
    frames.filter((frame) => frame.kind === kind).map(({ bytes }) => ({ tag, bytes }));
  const biases = tagged('bias', 'BIAS');
  const raws = [
    ...tagged('arc', vimos ? 'MOS_ARC_SPECTRUM' : `LAMP_${mode}`),
    (await run(vimos ? 'vmbias' : 'fors_bias', biases)).files.MASTER_BIAS,
    ...tagged('flat', vimos ? 'MOS_SCREEN_FLAT' : `SCREEN_FLAT_${mode}`),
  ];
  const { lines, configuration } = staticTables(truth);
  return { truth, biases, raws, lines, configuration, inputs: [...raws, lines, configuration] };
}
