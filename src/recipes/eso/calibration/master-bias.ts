import { Header, type HduToWrite, type HeaderEntry, type ImageHdu } from '../../../formats/index.js';
import { medianFilter, type Stack, type StackOptions } from '../../../kernels/index.js';
import type { Image } from '../../../numeric/image.js';
import { clippedMean, mean, median } from '../../../numeric/statistics.js';
import { checkSameSize } from '../../../spectro/detector/calibrate.js';
import type { Region } from '../../../spectro/detector/layout.js';
import { Flag, forEachUnusual } from '../../../spectro/detector/mask.js';
import { biasNoise, clippedSigma, samplePixels } from '../../../spectro/detector/noise.js';
import { fillRegion } from '../../../spectro/detector/orientation.js';
import { PixelShelf } from '../../../spectro/detector/pixel-shelf.js';
import { medianInefficiency } from '../../../spectro/detector/stack.js';
import { judge, Refusal } from '../../../spectro/verdict.js';
import { maskImage } from '../../products/master-file.js';
import type { RecipeResult } from '../../recipe.js';
import { inputsTagged, withFits, type StepContext } from '../../steps/inputs.js';
import { readBiases } from '../../steps/read-biases.js';
import { checkInstrument, checkSetup, named, type NamedHeader } from '../check-setup.js';
import type { Dialect } from '../dialect.js';
import { esoProduct } from '../eso-product.js';
import { firstTable, requiredColumn, withCalibration } from '../read-product.js';

export interface BiasOptions {
  stack: StackOptions;
  /** Weights each frame by its own noise. */
  weighted?: boolean;
  /** Leaves the overscan columns and the level in the master. */
  untrimmed?: boolean;
  cleanCosmics?: boolean;
  /** Repairs the pixels that the CCD_TABLE lists. */
  cleanBadPixels?: boolean;
  qualityCards?: boolean;
}

const COSMIC_SIGMA = 6;

export const BIAS_QUALITY = {
  frames: 'Frames combined.',
  level: 'Mean bias level in adu, overscan included.',
  readNoise: 'Read noise in electrons, as a mean over the amplifiers.',
};

function removeCosmics(image: Image, noise: number, { pool }: StepContext): void {
  const { data } = image;
  const smooth = medianFilter(image, 1, 1, { pool });
  for (let i = 0; i < data.length; i++) if (data[i] - smooth[i] > COSMIC_SIGMA * noise) data[i] = smooth[i];
}

/** Replaces each listed pixel, counted from 1 on the trimmed detector, by the median of the sound ones around it. */
async function repairListedPixels(
  context: StepContext,
  { width, height, data, count }: Image & Stack,
  frame: NamedHeader,
  origin: { x: number; y: number },
): Promise<void> {
  const [input] = inputsTagged(context, 'CCD_TABLE');
  const listed = await withCalibration(input, context, { frame, scope: 'detector' }, (hdus) => {
    const table = firstTable(hdus);
    const [columns, rows] = ['X', 'Y'].map((name) => requiredColumn(table, name));
    return Array.from(columns, (column, k) => {
      const [x, y] = [Math.round(column) - 1 + origin.x, Math.round(rows[k]) - 1 + origin.y];
      if (x >= 0 && x < width && y >= 0 && y < height) return { x, y };
      throw new Refusal('wrong-product', `Its pixel ${column}, ${rows[k]} is not on the detector.`);
    });
  });
  for (const { x, y } of listed) data[y * width + x] = NaN;
  const around = ({ x, y }: { x: number; y: number }): number[] =>
    [-2, -1, 0, 1, 2].flatMap((dy) => [
      ...data.subarray(
        Math.max(0, (y + dy) * width + Math.max(0, x - 2)),
        Math.max(0, (y + dy) * width + Math.min(width, x + 3)),
      ),
    ]);
  const repairs = listed.map((pixel) => median(around(pixel)));
  listed.forEach(({ x, y }, k) => {
    data[y * width + x] = repairs[k];
    if (Number.isNaN(repairs[k])) count[y * width + x] = 0;
  });
}

/** The errors of a stack, and a mask if any pixel has no value. Such a pixel becomes 0. */
function errorPlanes(master: Image & Stack, frames: number, noise: readonly number[], regions: readonly Region[]) {
  const { width, height, data, count } = master;
  const errors = new Float32Array(data.length).fill(mean(noise) / Math.sqrt(frames));
  regions.forEach((region, k) => fillRegion(errors, width, region, noise[k] / Math.sqrt(frames)));
  let mask: Uint16Array | undefined;
  forEachUnusual(count, frames, (i) => {
    errors[i] *= Math.sqrt(frames / Math.max(1, count[i]));
    if (count[i] > 0) return;
    (mask ??= new Uint16Array(data.length))[i] = Flag.badPixel;
    data[i] = 0;
  });
  return { errors: { width, height, data: errors }, mask: mask && maskImage({ width, height, mask }) };
}

function qualityCards(values: Float64Array, level: number, readNoise: number, stackNoise: number): HeaderEntry[] {
  const spread = clippedSigma(values);
  return [
    ['ESO QC BIAS MEAN', level, '[adu] level, overscan included'],
    ['ESO QC RON', readNoise, '[adu] read noise'],
    ['ESO QC BIAS MASTER MEAN', clippedMean(values), '[adu]'],
    ['ESO QC BIAS MASTER MEDIAN', median(values), '[adu]'],
    ['ESO QC BIAS MASTER RMS', spread, '[adu]'],
    ['ESO QC BIAS MASTER NOISE', stackNoise, '[adu] expected of the stack'],
    ['ESO QC BIAS MASTER STRUCT', Math.sqrt(Math.max(0, spread ** 2 - stackNoise ** 2)), '[adu] beyond that noise'],
  ];
}

/** Stacks the biases as the detector lies, since a master needs no turning. */
async function stackBiases(context: StepContext, dialect: Dialect, options: BiasOptions) {
  const shelf = new PixelShelf({ scratch: context.scratch });
  const [weights, levels]: number[][] = [[], []];
  let shape: Image | undefined;
  const { first, last, readNoise } = await readBiases(inputsTagged(context, 'BIAS'), context, {
    unturned: true,
    check(raw, first) {
      checkInstrument(raw, dialect);
      checkSetup(named(first), named(raw), 'detector');
      checkSameSize(first.assembled, raw.assembled, `bias ${raw.input.name}`);
    },
    async take({ input, layout, assembled }) {
      const [{ region, overscanLevel = 0 }] = assembled.amplifiers;
      const noise = options.weighted || options.cleanCosmics ? biasNoise(assembled, undefined, region) : 1;
      const image = options.untrimmed
        ? await withFits(input, context, (hdus) => (hdus[layout.amplifiers[0].hdu] as ImageHdu).readImage())
        : assembled;
      checkSameSize((shape ??= image), image, `bias ${input.name}`);
      if (options.cleanCosmics) removeCosmics(image, noise, context);
      weights.push(options.weighted ? noise ** -2 : 1);
      levels.push(overscanLevel);
      shelf.add(image.data);
    },
  });
  const stack = shelf.stack({
    ...options.stack,
    scales: weights.map((weight) => weight / mean(weights)),
    // A bias level is no light, and has no photon noise.
    noise: { floor: Math.max(...readNoise) ** 2, gain: 1e30 },
    pool: context.pool,
  });
  const { width, height } = shape as Image;
  return { master: { width, height, ...stack }, first, last: last.assembled, readNoise, levels };
}

/** Stacks the BIAS inputs and writes MASTER_BIAS. Its own noise is filtered out when it is applied. */
export async function makeMasterBias(
  context: StepContext,
  dialect: Dialect,
  options: BiasOptions,
): Promise<RecipeResult> {
  const { master, first, last, readNoise, levels } = await stackBiases(context, dialect, options);
  const [{ data }, { amplifiers, gain }, frames] = [master, last, levels.length];
  const { trimX, trimY } = first.assembled.orientation;
  const [x, y] = options.untrimmed ? [trimX, trimY] : [0, 0];
  if (options.cleanBadPixels) await repairListedPixels(context, master, named(first), { x, y });

  const regions = amplifiers.map(({ region: r }) => ({ x0: r.x0 + x, x1: r.x1 + x, y0: r.y0 + y, y1: r.y1 + y }));
  const inefficiency = options.stack.method === 'median' ? medianInefficiency(frames) : 1;
  const noise = readNoise.map((value) => value * Math.sqrt(inefficiency));
  const { errors, mask } = errorPlanes(master, frames, noise, regions);
  const stackNoise = regions.map((region) => median(samplePixels(errors.data, master.width, region)));
  const values = samplePixels(data, master.width, regions[0]);
  const level = clippedMean(values) + (options.untrimmed ? 0 : mean(levels));

  const header = new Header().set('BUNIT', 'ADU').set('ESO PRO DATANCOM', frames);
  readNoise.forEach((value, k) => header.set(`RDNOIS${k + 1}`, value, '[adu] measured read noise'));
  stackNoise.forEach((value, k) => header.set(`STKNOIS${k + 1}`, value, '[adu] noise of the stack'));
  const cards = options.qualityCards ? qualityCards(values, level, mean(readNoise), stackNoise[0]) : [];
  const hdus: HduToWrite[] = [
    { header, image: master },
    { name: dialect.instrument === 'vimos' ? 'ERRORMAP' : 'IMAGE.ERR', image: errors },
    ...(mask ? [mask] : []),
  ];
  const quality = { frames, level, readNoise: mean(readNoise) * gain };
  const judgement = judge(context.warnings);
  await context.write(
    esoProduct(context, { tag: 'MASTER_BIAS', header: first.header, cards, quality, ...judgement }, hdus),
  );
  return { ...judgement, quality, refused: [] };
}
