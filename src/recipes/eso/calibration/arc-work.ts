import { defineWork } from '../../../kernels/index.js';
import type { Image } from '../../../numeric/image.js';
import type { PlacedSolution } from '../../../spectro/rectify/layout.js';
import { spatialMap, wavelengthMap, type DetectorSize } from '../../../spectro/rectify/maps.js';
import { pixelMap } from '../../../spectro/rectify/pixel-map.js';
import { rectify } from '../../../spectro/rectify/rectify.js';
import { rowResiduals, type LinesByRow } from '../../../spectro/rectify/residuals.js';
import type { EsoGrid } from '../eso-product.js';

export type MapKind = 'delta' | 'wavelength' | 'spatial';

/** The large images that follow from the solutions alone, so that another thread can draw them. */
export const DRAW_MAP = defineWork(
  'draw-map',
  (order: { kind: MapKind; slits: PlacedSolution[]; grid: EsoGrid; ccd: DetectorSize }) => {
    const { kind, slits, grid, ccd } = order;
    if (kind === 'delta') return pixelMap(slits, grid, { linearAt: grid.reference });
    return kind === 'wavelength' ? wavelengthMap(slits, ccd) : spatialMap(slits, ccd);
  },
);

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
