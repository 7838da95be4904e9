import { findColumn, numericColumn, readFits, type ImageHdu, type TableHdu } from '../../../../src/formats/index.js';
import { interpolate } from '../../../../src/numeric/interpolate.js';
import { median } from '../../../../src/numeric/statistics.js';
import { resolveRequest } from '../../../../src/recipes/parameters.js';
import type { Product } from '../../../../src/recipes/recipe.js';
import { createRegistry } from '../../../../src/recipes/registry.js';
import { runRecipe } from '../../../../src/runner/run-recipe.js';
import {
  simulateMaskNight,
  staticTables,
  type MaskNightOptions,
  type MaskObjectTruth,
} from '../../../../src/simulator/index.js';

export type File = Pick<Product, 'name' | 'tag' | 'bytes'>;

export function spectrumIn({ bytes }: File) {
  const [{ header }, extension] = readFits(bytes);
  const table = (extension as TableHdu).readTable();
  const [wave, flux, error, sky] = ['WAVE', 'FLUX', 'ERR', 'SKY'].map((name) => numericColumn(table, name));
  return { header, wave, flux, error, sky, mask: findColumn(table, 'mask')!.values as boolean[] };
}

/** Runs a recipe in this process, and opens its products on demand. */
export async function run(name: string, files: readonly File[], given: Record<string, unknown> = {}) {
  const recipe = createRegistry().find(name)!;
  const products: Product[] = [];
  const result = await runRecipe(recipe, {
    quickLooks: false,
    ...resolveRequest(recipe, { tags: files.map(({ tag }) => tag), parameters: given }),
    inputs: files.map((file) => ({ ...file, sha256: '0', read: () => Promise.resolve(file.bytes) })),
    progress() {},
    write: (product) => Promise.resolve(void products.push(product)),
  });
  const file = (tag: string) => {
    const found = products.find((product) => product.tag === tag);
    if (!found) throw new Error(`${name} wrote no ${tag}.`);
    return found;
  };
  const hdus = (tag: string) => readFits(file(tag).bytes);
  return {
    ...result,
    products,
    file,
    tags: [...new Set(products.map(({ tag }) => tag))].sort(),
    codes: result.reasons.map(({ code }) => code),
    header: (tag: string) => hdus(tag)[0].header,
    image: (tag: string) => (hdus(tag)[0] as ImageHdu).readImage(),
    column: (tag: string, column: string) => numericColumn((hdus(tag)[1] as TableHdu).readTable(), column),
    /** In rising position. */
    spectra: (tag = 'SPECTRUM') =>
      products
        .filter((product) => product.tag === tag)
        .map(spectrumIn)
        .sort((a, b) => a.header.number('OBJPOS')! - b.header.number('OBJPOS')!),
  };
}

const CALIBRATIONS = /^(MOS_)?(MASTER_NORM_FLAT|DISP_COEFF|CURV_COEFF|SLIT_LOCATION|FLAT_SED)|^MOS_MASTER_SCREEN_FLAT/;

/** A small simulated night with its calibrations made. */
export async function observe(options: MaskNightOptions) {
  const { frames, truth } = simulateMaskNight({ ...options, detector: { length: 640, ...options.detector } });
  const tables = staticTables(truth);
  const vimos = options.instrument === 'vimos';
  const mode = options.instrument.slice(-3).toUpperCase();
  const raw = (kind: string, vimosTag: string, stem: string): File[] =>
    frames.filter((frame) => frame.kind === kind).map((frame) => ({ ...frame, tag: vimos ? vimosTag : stem }));
  const bias = (await run(vimos ? 'vmbias' : 'fors_bias', raw('bias', 'BIAS', 'BIAS'))).file('MASTER_BIAS');
  const { products } = await run(vimos ? 'vmmoscalib' : 'fors_calib', [
    ...raw('flat', 'MOS_SCREEN_FLAT', `SCREEN_FLAT_${mode}`),
    ...raw('arc', 'MOS_ARC_SPECTRUM', `LAMP_${mode}`),
    bias,
    tables.lines,
    tables.configuration,
  ]);
  return {
    truth,
    tables,
    calibrations: [bias, ...products.filter(({ tag }) => CALIBRATIONS.test(tag))] as File[],
    science: raw('science', 'MOS_SCIENCE', `SCIENCE_${mode}`),
    standard: raw('standard', 'MOS_STANDARD', `STANDARD_${mode}`),
  };
}

/** The median of a spectrum over a true one, in its middle half. */
export function ratioTo(
  { wave, flux, mask }: ReturnType<typeof spectrumIn>,
  truth: MaskObjectTruth,
  values = truth.flux,
): number {
  const middle = (i: number) => !mask[i] && Math.abs(i / wave.length - 0.5) < 0.25;
  return median(flux.map((value, i) => (middle(i) ? value / interpolate(truth.wavelength, values, wave[i]) : NaN)));
}

/** A copy of a file with the value of one card changed. */
export function withCard(file: File, key: string, value: string): File {
  const bytes = Buffer.from(file.bytes);
  const at = bytes.indexOf(`${key} `, 0, 'latin1');
  if (at < 0) throw new Error(`${file.name} has no ${key}.`);
  bytes.write(`${key} = ${value}`.padEnd(80 - (at % 80)), at, 'latin1');
  return { ...file, bytes };
}
