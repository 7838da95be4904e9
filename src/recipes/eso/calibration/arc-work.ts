import { defineWork } from '../../../kernels/index.js';
import type { Image } from '../../../numeric/image.js';
import type { PlacedSolution } from '../../../spectro/rectify/layout.js';
import { detectorMaps, wavelengthMap, type DetectorSize } from '../../../spectro/rectify/maps.js';
import { pixelMap } from '../../../spectro/rectify/pixel-map.js';
import { rectify } from '../../../spectro/rectify/rectify.js';
import { rowResiduals, type LinesByRow } from '../../../spectro/rectify/residuals.js';
import {
  resolutionTable,
  type LineResolution,
  type ResolutionOptions,
} from '../../../spectro/wavelength/resolution.js';
import type { Dialect } from '../dialect.js';
import type { EsoGrid } from '../eso-product.js';
import { checkImages, type CheckImages } from './check-images.js';

export const DRAW_DELTA = defineWork('draw-delta', ({ slits, grid }: { slits: PlacedSolution[]; grid: EsoGrid }) =>
  pixelMap(slits, grid, { linearAt: grid.reference }),
);

interface MapOrder {
  dialect: Dialect;
  slits: PlacedSolution[];
  ccd: DetectorSize;
  /** Spares the copy of a result that another thread draws. */
  shared: boolean;
}

const sizeOf = ({ ccd, shared }: MapOrder): DetectorSize => ({
  ...ccd,
  Memory: shared ? SharedArrayBuffer : ArrayBuffer,
});

/** A long slit has no spatial map. */
export const DRAW_MAPS = defineWork('draw-maps', (order: MapOrder): DetectorMaps => {
  const [{ slits, dialect }, size] = [order, sizeOf(order)];
  return dialect.long ? { wavelength: wavelengthMap(slits, size) } : detectorMaps(slits, size);
});

export interface DetectorMaps {
  wavelength: Image;
  spatial?: Image;
}

interface ArcOrder extends MapOrder {
  arc: Image;
  grid: EsoGrid;
  wavelengths: readonly number[];
  limits: Parameters<typeof rowResiduals>[3];
  resolution: ResolutionOptions;
}

export interface RectifiedArc {
  rectified: Image;
  /** Each slit's lines as measured in its rows. */
  lines: LinesByRow[];
  widths: LineResolution[];
  /** A long slit has none. */
  checks?: CheckImages;
}

export const RECTIFY_ARC = defineWork('rectify-arc', (order: ArcOrder): RectifiedArc => {
  const { arc, slits, grid, wavelengths, limits } = order;
  const lines: LinesByRow[] = [];
  const rectified = rectify(arc, slits, grid, {
    inspect: (rows, solution) => lines.push(rowResiduals(rows, solution, wavelengths, limits)),
  });
  const widths = resolutionTable(rectified, grid, wavelengths, order.resolution);
  return {
    rectified,
    lines,
    widths,
    checks: order.dialect.long ? undefined : checkImages(order, sizeOf(order), rectified),
  };
});
