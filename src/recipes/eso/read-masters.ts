import type { Hdu, ImageHdu } from '../../formats/index.js';
import { takeSquares } from '../../kernels/index.js';
import type { Image } from '../../numeric/image.js';
import { median } from '../../numeric/statistics.js';
import { assembleFrame } from '../../spectro/detector/assemble.js';
import { checkSameSize } from '../../spectro/detector/calibrate.js';
import { denoiseMaster } from '../../spectro/detector/denoise.js';
import { Flag } from '../../spectro/detector/mask.js';
import { neighbourNoise, samplePixels } from '../../spectro/detector/noise.js';
import { fillRegion } from '../../spectro/detector/orientation.js';
import { readMaster, type StoredMaster } from '../products/master-file.js';
import { storedWarnings } from '../products/product-file.js';
import { inputsTagged, type StepContext } from '../steps/inputs.js';
import type { RawFrame } from '../steps/raw-frame.js';
import { readBriefly } from '../steps/read-briefly.js';
import { named } from './check-setup.js';
import { fromCcd, type Dialect } from './dialect.js';
import { imageExtension, optionalImage, primaryImageHdu, withCalibration } from './read-product.js';
import { HIGHEST_RESPONSE, LOWEST_RESPONSE } from '../../spectro/flat/response-limits.js';

/** An image as the engine lies. VIMOS's is copied when it is turned, so it need not be decoded into memory of its own. */
function readTurned(dialect: Dialect, hdu: ImageHdu): Image {
  return fromCcd(dialect, dialect.instrument === 'vimos' ? readBriefly(hdu) : hdu.readImage());
}

/** The mask that our products carry; for ESO's, none is flagged. */
export function storedMask(dialect: Dialect, hdus: readonly Hdu[], { data }: Image): Uint16Array {
  const stored = optionalImage(hdus, 'MASK');
  if (stored?.data.length !== data.length) return new Uint16Array(data.length);
  return fromCcd(dialect, { ...stored, data: new Uint16Array(stored.data) }).data;
}

/** The squares of an extension of errors; undefined without one. */
export function storedVariance(dialect: Dialect, hdus: readonly Hdu[], { data }: Image): Float32Array | undefined {
  const errors = imageExtension(hdus, 'ERROR', 'IMAGE.ERR');
  const variance = errors && readTurned(dialect, errors).data;
  return variance?.length === data.length ? takeSquares(variance) : undefined;
}

function readBias(dialect: Dialect, hdus: readonly Hdu[], raw: RawFrame): StoredMaster {
  const { header } = hdus[0];
  if (header.has('PRODTAG') && !header.has('ESO PRO CATG')) return readMaster(hdus, 'MASTER_BIAS');
  const stored = primaryImageHdu(hdus);
  const [columns, rows] = stored.shape;
  const untrimmed = columns * rows > raw.assembled.data.length && columns === raw.header.number('NAXIS1');
  const image = untrimmed ? assembleFrame(() => readBriefly(stored), raw.layout) : readTurned(dialect, stored);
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
    const level = median(samplePixels(data, width, region));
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

/** A normalised flat, ours or ESO's. */
export function readFlat(dialect: Dialect, hdus: readonly Hdu[]): StoredMaster {
  const { header } = hdus[0];
  const image = readTurned(dialect, primaryImageHdu(hdus));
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
