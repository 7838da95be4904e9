import type { HduToWrite, HeaderEntry } from '../../../formats/index.js';
import { scaleWithErrors, takeRoots, type ThreadPool } from '../../../kernels/index.js';
import { createImage, type Image } from '../../../numeric/image.js';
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

type WithErrors = Omit<Master, 'variance'> & { errors: Float32Array };

/** It uses up the variance. */
function withErrors({ variance, ...planes }: Master): WithErrors {
  return { ...planes, errors: takeRoots(variance) };
}

/** As the detector lies. Fresh memory costs more than the turning, so it uses up the errors, and `spare` if given. */
function turned(dialect: Dialect, planes: WithErrors, spare?: Float32Array): WithErrors {
  const { width, height } = planes;
  const errors = toCcd(dialect, { width, height, data: planes.errors }, spare).data;
  const image = toCcd(dialect, { width, height, data: planes.data }, planes.errors);
  return { ...image, errors, mask: toCcd(dialect, { width, height, data: planes.mask }).data };
}

/** The image, its errors, and its mask if any pixel is flagged. */
function hdusOf(dialect: Dialect, { width, height, data, errors, mask }: WithErrors): HduToWrite[] {
  return [
    { image: { width, height, data } },
    { name: dialect.instrument === 'vimos' ? 'ERROR' : 'IMAGE.ERR', image: { width, height, data: errors } },
    ...(hasFlags(mask) ? [maskImage({ width, height, mask })] : []),
  ];
}

/** An image with its errors, as the detector lies. It uses up the variance. */
export function ccdHdus(dialect: Dialect, master: Master): HduToWrite[] {
  return hdusOf(dialect, turned(dialect, withErrors(master)));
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

/**
 * Writes the normalised flat, its SED, and the stack times `scale`, which it overwrites, as it does `spare`.
 * `isTurned` says that VIMOS's normalised flat already lies as the detector does.
 */
export async function writeFlatProducts(
  write: WriteProduct,
  mask: SolvedMask,
  { stack, normalised, isTurned }: { stack: Frame; normalised: NormalisedFlat; isTurned: boolean },
  { scale, seconds, spare, pool }: { scale: number; seconds?: number; spare?: Float32Array; pool?: ThreadPool },
): Promise<void> {
  const { dialect, slits, grid } = mask;
  const flat = withErrors(normalised.flat);
  await write('flat', hdusOf(dialect, isTurned ? flat : turned(dialect, flat, spare)));
  await writeSed(write, mask, normalised, seconds);
  scaleWithErrors(stack.data, stack.floor, stack.gain, scale);
  await write('combinedFlat', hdusOf(dialect, turned(dialect, { ...stack, errors: stack.floor }, spare)), [
    ['BUNIT', 'ADU'],
  ]);
  if (dialect.instrument !== 'fors') return;
  const mapped = ({ width, height, data }: Image, conserveFlux: boolean): HduToWrite[] => [
    { image: rectify({ width, height, data }, slits, grid, { conserveFlux, pool }) },
  ];
  await write('mappedCombinedFlat', mapped(stack, true), [...rectifiedCards(grid), ['BUNIT', 'ADU']]);
  await write('mappedFlat', mapped(normalised.flat, false), rectifiedCards(grid));
}
