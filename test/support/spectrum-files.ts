import { Header, readFits, writeFits } from '../../src/formats/index.js';
import { resolveRequest } from '../../src/recipes/parameters.js';
import { readSpectrumProduct } from '../../src/recipes/products/read-spectrum.js';
import { spectrumHdus } from '../../src/recipes/products/spectrum-file.js';
import type { Product, Recipe } from '../../src/recipes/recipe.js';
import { sha256 } from '../../src/runner/output-folder.js';
import { runRecipe } from '../../src/runner/run-recipe.js';
import type { Spectrum } from '../../src/spectro/index.js';
import type { Cards } from './planning.js';

export const FLUX_UNIT = 'erg cm-2 s-1 Angstrom-1';

export function spectrumFile(name: string, spectrum: Spectrum, cards: Cards = {}, unit = 'adu') {
  const tag = unit === 'adu' ? 'SPECTRUM' : 'FLUX_SPECTRUM';
  const usual = { PRODTAG: tag, PROV1: name, OBJECT: 'star', EXPTIME: 100, AIRORVAC: 'air', SPECSYS: 'TOPOCENT' };
  return { name, tag, bytes: writeFits(spectrumHdus(spectrum, Header.from({ ...usual, ...cards }), unit)) };
}

export async function runOn(
  recipe: Recipe,
  files: { name: string; tag: string; bytes: Uint8Array }[],
  parameters = {},
) {
  const products: Product[] = [];
  await runRecipe(recipe, {
    quickLooks: false,
    ...resolveRequest(recipe, { tags: files.map(({ tag }) => tag), parameters }),
    inputs: files.map(({ name, tag, bytes }) => ({ name, tag, sha256: sha256(bytes), read: async () => bytes })),
    progress() {},
    write: async (product) => void products.push(product),
  });
  return products;
}

export const readBack = ({ bytes }: { bytes: Uint8Array }) => readSpectrumProduct(readFits(bytes));
