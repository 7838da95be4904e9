import { defineWork } from '../../../kernels/index.js';
import type { Image } from '../../../numeric/image.js';
import type { PlacedSolution } from '../../../spectro/rectify/layout.js';
import { detectorMaps, wavelengthMap, type DetectorSize } from '../../../spectro/rectify/maps.js';
import { pixelMap } from '../../../spectro/rectify/pixel-map.js';
import { rectify } from '../../../spectro/rectify/rectify.js';
import { rowResiduals, type LinesByRow } from '../../../spectro/rectify/residuals.js';
import type { EsoGrid } from '../eso-product.js';

export const DRAW_DELTA = defineWork('draw-delta', ({ slits, grid }: { slits: PlacedSolution[]; grid: EsoGrid }) =>
  pixelMap(slits, grid, { linearAt: grid.reference }),
);

/** A long slit has no spatial map. `shared` spares the copy of a result that another thread draws. */
export const DRAW_MAPS = defineWork(
  'draw-maps',
  (order: { slits: PlacedSolution[]; ccd: DetectorSize; long: boolean; shared: boolean }): DetectorMaps => {
    const size = { ...order.ccd, Memory: order.shared ? SharedArrayBuffer : ArrayBuffer };
    return order.long ? { wavelength: wavelengthMap(order.slits, size) } : detectorMaps(order.slits, size);
  },
);

export interface DetectorMaps {
  wavelength: Image;
  spatial?: Image;
}

interface ArcOrder {
  arc: Image;
  slits: PlacedSolution[];
  grid: EsoGrid;
  wavelengths: readonly number[];
  limits: Parameters<typeof rowResiduals>[3];
}

/** The rectified arc, and each slit's lines as measured in its rows. */
export const RECTIFY_ARC = defineWork('rectify-arc', ({ arc, slits, grid, wavelengths, limits }: ArcOrder) => {
  const lines: LinesByRow[] = [];
  const rectified = rectify(arc, slits, grid, {
    inspect: (rows, solution) => lines.push(rowResiduals(rows, solution, wavelengths, limits)),
  });
  return { rectified, lines };
});
