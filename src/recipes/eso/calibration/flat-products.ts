import type { HduToWrite, HeaderEntry } from '../../../formats/index.js';
import { addScaled, addShotNoise, takeRoots, type ThreadPool } from '../../../kernels/index.js';
import { createImage } from '../../../numeric/image.js';
import type { Frame, Master } from '../../../spectro/detector/frame.js';
import { hasFlags } from '../../../spectro/detector/mask.js';
import { lampSed } from '../../../spectro/flat/lamp-sed.js';
import type { NormalisedFlat } from '../../../spectro/flat/normalise-flat.js';
import { rectify } from '../../../spectro/rectify/rectify.js';
import { maskImage } from '../../products/master-file.js';
import { toCcd, type Dialect } from '../dialect.js';
import { rectifiedCards } from '../eso-product.js';
import type { WriteProduct } from './product-writer.js';
import type { SolvedMask } from './solve-mask.js';

/**
 * An image with its errors, as the detector lies, and its mask if any pixel is flagged. Fresh memory costs more than
 * the arithmetic, so it uses up the variance, and `spare` if given.
 */
export function ccdHdus(dialect: Dialect, master: Master, spare?: Float32Array): HduToWrite[] {
  const { width, height, data, variance, mask } = master;
  takeRoots(variance);
  const errors = toCcd(dialect, { width, height, data: variance }, spare);
  const image = toCcd(dialect, { width, height, data }, variance);
  const flags = hasFlags(mask) ? toCcd(dialect, { width, height, data: mask }) : undefined;
  return [
    { image },
    { name: dialect.instrument === 'vimos' ? 'ERROR' : 'IMAGE.ERR', image: errors },
    ...(flags ? [maskImage({ ...flags, mask: flags.data })] : []),
  ];
}

/** Scales a stack in place, and turns its floor into the whole variance. */
function scaleStack({ width, height, data, floor, gain, mask }: Frame, scale: number): Master {
  addShotNoise(floor, data, gain, scale * scale);
  if (scale !== 1) addScaled(data, data, scale - 1);
  return { width, height, data, variance: floor, mask };
}

/** FLAT_SED. As in ESO's, a row's NORM is in adu per second, and per millimetre of slit width where that is known. */
function writeSed(write: WriteProduct, { slits, grid }: SolvedMask, { slits: lamps }: NormalisedFlat, seconds = 1) {
  const image = createImage(grid.count, slits.length);
  const perWidth = slits.every(({ size }) => size);
  const norms = slits.map((solution, row): HeaderEntry => {
    const { values, norm } = lampSed(lamps[row].lamp, solution, grid, grid.reference);
    image.data.set(values, row * grid.count);
    return [`ESO QC FLAT SED_${solution.slit.id} NORM`, norm / seconds / ((perWidth && solution.size?.width) || 1)];
  });
  return write('flatSed', [{ image }], [...rectifiedCards(grid), ...norms, ['ESO QC FLAT SED CORR_SLITWID', perWidth]]);
}

/** Writes the normalised flat, its SED, and the stack times `scale`, which it overwrites, as it does `spare`. */
export async function writeFlatProducts(
  write: WriteProduct,
  mask: SolvedMask,
  { stack, normalised }: { stack: Frame; normalised: NormalisedFlat },
  { scale, seconds, spare, pool }: { scale: number; seconds?: number; spare?: Float32Array; pool?: ThreadPool },
): Promise<void> {
  const { dialect, slits, grid } = mask;
  await write('flat', ccdHdus(dialect, normalised.flat, spare));
  await writeSed(write, mask, normalised, seconds);
  const combined = scaleStack(stack, scale);
  await write('combinedFlat', ccdHdus(dialect, combined, spare), [['BUNIT', 'ADU']]);
  if (dialect.instrument !== 'fors') return;
  const mapped = ({ width, height, data }: Master, conserveFlux: boolean): HduToWrite[] => [
    { image: rectify({ width, height, data }, slits, grid, { conserveFlux, pool }) },
  ];
  await write('mappedCombinedFlat', mapped(combined, true), [...rectifiedCards(grid), ['BUNIT', 'ADU']]);
  await write('mappedFlat', mapped(normalised.flat, false), rectifiedCards(grid));
}
