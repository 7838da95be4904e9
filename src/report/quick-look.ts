import { type Hdu, readFits } from '../formats/index.js';
import { type Look, lookOf, QUICK_LOOK, quickLookName } from '../recipes/products/quick-look-tags.js';
import type { Product } from '../recipes/recipe.js';
import type { Canvas } from './draw/canvas.js';
import { drawFrame, drawImage } from './looks/image.js';
import { drawEfficiency, drawResponse, drawSpecphot } from './looks/response.js';
import { drawLsf } from './looks/lsf.js';
import { drawSolution } from './looks/solution.js';
import { drawSpectrum, drawStokes } from './looks/spectrum.js';
import { drawTraces } from './looks/traces.js';

const DRAW: Record<Look, (hdus: readonly Hdu[], title: string) => Canvas | undefined> = {
  spectrum: drawSpectrum,
  stokes: drawStokes,
  frame: drawFrame,
  solution: drawSolution,
  lsf: drawLsf,
  response: drawResponse,
  specphot: drawSpecphot,
  efficiency: drawEfficiency,
  image: drawImage,
  traces: drawTraces,
};

/** The picture of a product, from its tag, name and bytes alone. Most tables have none. */
export function quickLookOf({ tag, name, bytes }: Pick<Product, 'tag' | 'name' | 'bytes'>): Product | undefined {
  const look = lookOf(tag);
  if (!look) return undefined;
  const hdus = readFits(bytes);
  const target = look === 'image' ? undefined : hdus[0].header.string('OBJECT');
  const png = DRAW[look](hdus, target ? `${target}: ${name}` : name)?.png();
  if (!png) return undefined;
  return {
    name: quickLookName(name),
    tag: QUICK_LOOK,
    mediaType: 'image/png',
    verdict: 'good',
    reasons: [],
    quality: {},
    bytes: png,
  };
}
