import { Header, type HduToWrite, type HeaderEntry, type ImageHdu } from '../../../formats/index.js';
import { readExposure } from '../../../instruments/exposure.js';
import { medianFilter, stackFrames, type StackOptions } from '../../../kernels/index.js';
import type { Image } from '../../../numeric/image.js';
import { inRuns } from '../../../numeric/runs.js';
import { clippedMean, mean, median } from '../../../numeric/statistics.js';
import { assembleFrame, type AssembledFrame } from '../../../spectro/detector/assemble.js';
import { checkSameSize } from '../../../spectro/detector/calibrate.js';
import type { Region } from '../../../spectro/detector/layout.js';
import { Flag } from '../../../spectro/detector/mask.js';
import {
  biasNoise,
  clippedSigma,
  neighbourNoise,
  QUANTISATION,
  sampleRegion,
} from '../../../spectro/detector/noise.js';
import { medianInefficiency } from '../../../spectro/detector/stack.js';
import { judge, Refusal } from '../../../spectro/verdict.js';
import { maskImage } from '../../products/master-file.js';
import type { RecipeInput, RecipeResult } from '../../recipe.js';
import { inputsTagged, withFits, type StepContext } from '../../steps/inputs.js';
import { readBriefly } from '../../steps/read-briefly.js';
import { checkInstrument, checkSetup, type NamedHeader } from '../check-setup.js';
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

/** A bias as the detector lies, since a master needs no turning. */
interface Bias extends NamedHeader {
  trimmed: AssembledFrame;
  /** What is stacked: the trimmed pixels or the raw ones. */
  image: Image;
  origin: { x: number; y: number };
}

const COSMIC_SIGMA = 6;

export const BIAS_QUALITY = {
  frames: 'Frames combined.',
  level: 'Mean bias level in adu, overscan included.',
  readNoise: 'Read noise in electrons, as a mean over the amplifiers.',
};

function loadBias(input: RecipeInput, context: StepContext, dialect: Dialect, untrimmed = false): Promise<Bias> {
  return withFits(input, context, (hdus) => {
    const { header, layout } = readExposure(hdus, { profile: context.profile, overrides: input.overrides });
    checkInstrument({ input, header, layout }, dialect);
    const hdu = hdus[layout.amplifiers[0].hdu] as ImageHdu;
    const raw = untrimmed ? hdu.readImage() : readBriefly(hdu);
    const trimmed = assembleFrame(() => raw, { ...layout, dispersionAxis: 'x' });
    const { trimX, trimY } = trimmed.orientation;
    const origin = untrimmed ? { x: trimX, y: trimY } : { x: 0, y: 0 };
    return { name: input.name, header, trimmed, image: untrimmed ? raw : trimmed, origin };
  });
}

function removeCosmics(image: Image, noise: number, { pool }: StepContext): void {
  const { data } = image;
  const smooth = medianFilter(image, 1, 1, { pool });
  for (let i = 0; i < data.length; i++) if (data[i] - smooth[i] > COSMIC_SIGMA * noise) data[i] = smooth[i];
}

/** Replaces each listed pixel, counted from 1 on the trimmed detector, by the median of the sound ones around it. */
async function repairListedPixels(context: StepContext, { width, height, data }: Image, bias: Bias): Promise<void> {
  const [input] = inputsTagged(context, 'CCD_TABLE');
  const listed = await withCalibration(input, context, { frame: bias, scope: 'detector' }, (hdus) => {
    const table = firstTable(hdus);
    const [columns, rows] = ['X', 'Y'].map((name) => requiredColumn(table, name));
    return Array.from(columns, (column, k) => {
      const [x, y] = [Math.round(column) - 1 + bias.origin.x, Math.round(rows[k]) - 1 + bias.origin.y];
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
  listed.forEach(({ x, y }, k) => (data[y * width + x] = repairs[k]));
}

/** Divides each error by the root of its count, and returns the pixels that have no value. */
function divideErrors(
  errors: Float32Array,
  data: Float32Array,
  count: Uint16Array,
  roots: Float64Array,
  from: number,
  to: number,
): number[] {
  const empty: number[] = [];
  for (let i = from; i < to; i++) {
    if (count[i] > 0 && !Number.isNaN(data[i])) errors[i] /= roots[count[i]];
    else empty.push(i);
  }
  return empty;
}

/** The errors of a stack, and a mask if any pixel has no value. Such a pixel becomes 0. */
function errorPlanes(
  master: Image,
  count: Uint16Array,
  frames: number,
  noise: readonly number[],
  regions: readonly Region[],
) {
  const { width, height, data } = master;
  const errors = new Float32Array(data.length).fill(mean(noise));
  regions.forEach(({ x0, x1, y0, y1 }, k) => {
    for (let y = y0; y < y1; y++) errors.fill(noise[k], y * width + x0, y * width + x1);
  });
  let mask: Uint16Array | undefined;
  const roots = Float64Array.from({ length: frames + 1 }, (_, k) => Math.sqrt(k));
  inRuns(data.length, (from, to) => {
    for (const i of divideErrors(errors, data, count, roots, from, to)) {
      (mask ??= new Uint16Array(data.length))[i] = Flag.badPixel;
      data[i] = 0;
    }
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

/** Stacks the BIAS inputs and writes MASTER_BIAS. Its own noise is filtered out when it is applied. */
export async function makeMasterBias(
  context: StepContext,
  dialect: Dialect,
  options: BiasOptions,
): Promise<RecipeResult> {
  const biases: Bias[] = [];
  for (const input of inputsTagged(context, 'BIAS')) {
    context.progress((0.6 * biases.length) / context.inputs.length, `Reading ${input.name}`);
    const bias = await loadBias(input, context, dialect, options.untrimmed);
    checkSetup(biases[0] ?? bias, bias, 'detector');
    checkSameSize((biases[0] ?? bias).image, bias.image, `bias ${input.name}`);
    biases.push(bias);
  }
  const [first] = biases;
  const [last, previous] = biases.map(({ trimmed }) => trimmed).reverse();
  const { amplifiers, gain } = last;
  const readNoise = amplifiers.map(({ region }) => biasNoise(last, previous, region));
  if (options.cleanCosmics) for (const { image } of biases) removeCosmics(image, mean(readNoise), context);

  const weights = biases.map(({ trimmed }) =>
    options.weighted ? (neighbourNoise(trimmed, amplifiers[0].region) || QUANTISATION) ** -2 : 1,
  );
  const { data, count } = stackFrames(
    biases.map(({ image }) => image.data),
    {
      ...options.stack,
      scales: weights.map((weight) => weight / mean(weights)),
      // A bias level is no light, and has no photon noise.
      noise: { floor: Math.max(...readNoise) ** 2, gain: 1e30 },
      pool: context.pool,
    },
  );
  const master = { width: first.image.width, height: first.image.height, data };
  if (options.cleanBadPixels) await repairListedPixels(context, master, first);

  const { x, y } = first.origin;
  const regions = amplifiers.map(({ region: r }) => ({ x0: r.x0 + x, x1: r.x1 + x, y0: r.y0 + y, y1: r.y1 + y }));
  const inefficiency = options.stack.method === 'median' ? medianInefficiency(biases.length) : 1;
  const noise = readNoise.map((value) => value * Math.sqrt(inefficiency));
  const { errors, mask } = errorPlanes(master, count, biases.length, noise, regions);
  const stackNoise = regions.map((region) => median(sampleRegion(master.width, region, (i) => errors.data[i])));
  const values = sampleRegion(master.width, regions[0], (i) => data[i]);
  const removed = mean(biases.map(({ trimmed }) => trimmed.amplifiers[0].overscanLevel ?? 0));
  const level = clippedMean(values) + (options.untrimmed ? 0 : removed);

  const header = new Header().set('BUNIT', 'ADU').set('ESO PRO DATANCOM', biases.length);
  readNoise.forEach((value, k) => header.set(`RDNOIS${k + 1}`, value, '[adu] measured read noise'));
  stackNoise.forEach((value, k) => header.set(`STKNOIS${k + 1}`, value, '[adu] noise of the stack'));
  const cards = options.qualityCards ? qualityCards(values, level, mean(readNoise), stackNoise[0]) : [];
  const hdus: HduToWrite[] = [
    { header, image: master },
    { name: dialect.instrument === 'vimos' ? 'ERRORMAP' : 'IMAGE.ERR', image: errors },
    ...(mask ? [mask] : []),
  ];
  const quality = { frames: biases.length, level, readNoise: mean(readNoise) * gain };
  const judgement = judge(context.warnings);
  await context.write(
    esoProduct(context, { tag: 'MASTER_BIAS', header: first.header, cards, quality, ...judgement }, hdus),
  );
  return { ...judgement, quality, refused: [] };
}
