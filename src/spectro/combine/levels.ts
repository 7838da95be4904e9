import { robustSigma, median, sum } from '../../numeric/statistics.js';

/** One spectrum on the common grid: NaN where it has nothing, and the variance to expect of each row. */
export interface Layer {
  flux: Float64Array;
  expectedVariance: Float64Array;
}

export interface Level {
  /** What brings the spectrum to the level of the first. */
  factor: number;
  relativeError: number;
}

const BLOCK_ROWS = 8;
const CLIP = 5;
/** A factor that is known less well than this would add more error than it removes. */
const WORST_RELATIVE_ERROR = 0.1;

interface Block {
  own: number;
  reference: number;
  ownVariance: number;
  referenceVariance: number;
}

function sharedBlocks(layer: Layer, reference: Layer): Block[] {
  const blocks: Block[] = [];
  for (let i = 0, rows = 0; i < layer.flux.length; i++) {
    if (Number.isNaN(layer.flux[i] + reference.flux[i])) continue;
    if (rows++ % BLOCK_ROWS === 0) blocks.push({ own: 0, reference: 0, ownVariance: 0, referenceVariance: 0 });
    const block = blocks[blocks.length - 1];
    block.own += layer.flux[i];
    block.reference += reference.flux[i];
    block.ownVariance += layer.expectedVariance[i];
    block.referenceVariance += reference.expectedVariance[i];
  }
  return blocks;
}

/** A ratio of sums: a mean of ratios, or a fitted slope, is biased where the rows are noisy. */
function ratioOf(blocks: readonly Block[]): Level {
  const total = (key: keyof Block, power: number) =>
    sum(blocks.map((block) => block[key] / (block.ownVariance + block.referenceVariance) ** (power / 2)));
  const [own, reference] = [total('own', 1), total('reference', 1)];
  const relativeError = Math.sqrt(total('ownVariance', 2) / own ** 2 + total('referenceVariance', 2) / reference ** 2);
  return { factor: reference / own, relativeError };
}

function levelAgainst(layer: Layer, reference: Layer): Level | undefined {
  const blocks = sharedBlocks(layer, reference);
  let level = ratioOf(blocks);
  for (let pass = 0; pass < 3; pass++) {
    const { factor } = level;
    const pulls = blocks.map(
      (block) =>
        (factor * block.own - block.reference) / Math.sqrt(factor ** 2 * block.ownVariance + block.referenceVariance),
    );
    const centre = median(pulls);
    const reach = CLIP * Math.max(1, robustSigma(pulls, centre));
    level = ratioOf(blocks.filter((_, k) => Math.abs(pulls[k] - centre) <= reach));
  }
  return level.factor > 0 && level.relativeError < WORST_RELATIVE_ERROR ? level : undefined;
}

function absorb(reference: Layer, { flux, expectedVariance }: Layer, factor: number): void {
  for (let i = 0; i < flux.length; i++) {
    if (Number.isNaN(flux[i])) continue;
    const variance = factor * factor * expectedVariance[i];
    const empty = Number.isNaN(reference.flux[i]);
    const share = empty ? 1 : reference.expectedVariance[i] / (reference.expectedVariance[i] + variance);
    reference.flux[i] = share * factor * flux[i] + (empty ? 0 : (1 - share) * reference.flux[i]);
    reference.expectedVariance[i] = share * variance;
  }
}

/**
 * Each spectrum's level against the mean of those before it, so that a far arm is reached through a middle one.
 * Undefined for one that shares too little light with the rest.
 */
export function measureLevels(layers: readonly Layer[]): (Level | undefined)[] {
  const levels: (Level | undefined)[] = layers.map((_, k) => (k === 0 ? { factor: 1, relativeError: 0 } : undefined));
  const reference = { flux: layers[0].flux.slice(), expectedVariance: layers[0].expectedVariance.slice() };
  for (let grew = true; grew;) {
    grew = false;
    for (const [k, layer] of layers.entries()) {
      const level = levels[k] ? undefined : levelAgainst(layer, reference);
      if (!level) continue;
      levels[k] = level;
      absorb(reference, layer, level.factor);
      grew = true;
    }
  }
  return levels;
}
