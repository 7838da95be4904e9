import type { Hdu } from '../../formats/index.js';
import type { Image } from '../../numeric/image.js';
import { median } from '../../numeric/statistics.js';
import { assembleFrame } from '../../spectro/detector/assemble.js';
import { checkSameSize } from '../../spectro/detector/calibrate.js';
import { denoiseMaster } from '../../spectro/detector/denoise.js';
import { Flag } from '../../spectro/detector/mask.js';
import { neighbourNoise, sampleRegion } from '../../spectro/detector/noise.js';
import { fillRegion } from '../../spectro/detector/orientation.js';
import { readMaster, type StoredMaster } from '../products/master-file.js';
import { storedWarnings } from '../products/product-file.js';
import { inputsTagged, type StepContext } from '../steps/inputs.js';
import type { RawFrame } from '../steps/raw-frame.js';
import { named } from './check-setup.js';
import { fromCcd, type Dialect } from './dialect.js';
import { optionalImage, primaryImage, withCalibration } from './read-product.js';

/** The mask that our products carry; for ESO's, none is flagged. */
export function storedMask(dialect: Dialect, hdus: readonly Hdu[], { data }: Image): Uint16Array {
  const stored = optionalImage(hdus, 'MASK');
  if (stored?.data.length !== data.length) return new Uint16Array(data.length);
  return fromCcd(dialect, { ...stored, data: new Uint16Array(stored.data) }).data;
}

/** The squares of an extension of errors; undefined without one. */
export function storedVariance(dialect: Dialect, hdus: readonly Hdu[], { data }: Image): Float32Array | undefined {
  const errors = optionalImage(hdus, 'ERROR', 'IMAGE.ERR');
  if (errors?.data.length !== data.length) return undefined;
  const variance = fromCcd(dialect, errors).data;
  for (let i = 0; i < variance.length; i++) variance[i] *= variance[i];
  return variance;
}

function readBias(dialect: Dialect, hdus: readonly Hdu[], raw: RawFrame): StoredMaster {
  const { header } = hdus[0];
  if (header.has('PRODTAG') && !header.has('ESO PRO CATG')) return readMaster(hdus, 'MASTER_BIAS');
  const stored = primaryImage(hdus);
  const untrimmed = stored.data.length > raw.assembled.data.length && stored.width === raw.header.number('NAXIS1');
  const image = untrimmed ? assembleFrame(() => stored, raw.layout) : fromCcd(dialect, stored);
  checkSameSize(raw.assembled, image, 'master bias');
  const { width, height, data } = image;
  const mask = untrimmed ? new Uint16Array(data.length) : storedMask(dialect, hdus, image);
  const variance = new Float32Array(data.length);
  const frames = header.number('ESO PRO DATANCOM') ?? 1;
  raw.assembled.amplifiers.forEach(({ region, overscanNoise, statedNoise, overscanLevel = 0 }, k) => {
    const expected = (overscanNoise ?? statedNoise ?? Infinity) / Math.sqrt(frames);
    const noise = header.number(`STKNOIS${k + 1}`) ?? Math.min(expected, neighbourNoise(image, region));
    fillRegion(variance, width, region, Math.max(1e-6, noise ** 2));
    // A trimmed master that still has its level would take it from the frame a second time.
    const level = median(sampleRegion(width, region, (i) => data[i]));
    if (!(overscanLevel > 20 && level > overscanLevel / 2)) return;
    for (let y = region.y0; y < region.y1; y++)
      for (let x = region.x0; x < region.x1; x++) data[y * width + x] -= level;
  });
  const regions = raw.assembled.amplifiers.map(({ region }) => region);
  const master = denoiseMaster({ width, height, data, variance, mask }, regions);
  return { ...master, header, warnings: storedWarnings(header) };
}

/** The MASTER_BIAS among the inputs, ours or ESO's, turned and rid of its own noise: ready for `calibrateRaw`. */
export async function loadEsoBias(
  context: StepContext,
  dialect: Dialect,
  raw: RawFrame,
): Promise<StoredMaster | undefined> {
  const input = inputsTagged(context, 'MASTER_BIAS').at(0);
  const against = { frame: named(raw), scope: 'detector' } as const;
  return input && withCalibration(input, context, against, (hdus) => readBias(dialect, hdus, raw));
}

const LOWEST_RESPONSE = 0.4;
const HIGHEST_RESPONSE = 1.6;

/** A normalised flat, ours or ESO's. */
export function readFlat(dialect: Dialect, hdus: readonly Hdu[]): StoredMaster {
  const { header } = hdus[0];
  const image = fromCcd(dialect, primaryImage(hdus));
  const { data } = image;
  const mask = storedMask(dialect, hdus, image);
  const variance = storedVariance(dialect, hdus, image) ?? new Float32Array(data.length);
  // ESO's flats are 0 between the slits and not normalised in their last pixel, and have no mask to say so.
  for (let i = header.has('PRODTAG') ? data.length : 0; i < data.length; i++) {
    if (data[i] >= LOWEST_RESPONSE && data[i] <= HIGHEST_RESPONSE && variance[i] >= 0) continue;
    mask[i] = data[i] > HIGHEST_RESPONSE ? Flag.badPixel : Flag.lowResponse;
    data[i] = 1;
    variance[i] = 0;
  }
  return { ...image, variance, mask, header, warnings: storedWarnings(header) };
}
