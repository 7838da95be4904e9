import { defineWork } from '../../../kernels/index.js';
import type { PlacedSolution } from '../../../spectro/rectify/layout.js';
import { spatialMap, wavelengthMap, type DetectorSize } from '../../../spectro/rectify/maps.js';
import { pixelMap } from '../../../spectro/rectify/pixel-map.js';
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
