import type { DetectorLayout, Region } from './layout.js';

/** How the trimmed raw image was turned: first transposed, then mirrored along the new x. */
export interface Orientation {
  transposed: boolean;
  mirrored: boolean;
  /** The raw pixel at which the trimmed image starts. */
  trimX: number;
  trimY: number;
}

export function orientationOf({ amplifiers: [first], dispersionAxis, direction }: DetectorLayout): Orientation {
  return {
    transposed: dispersionAxis === 'y',
    mirrored: direction === 'falling',
    trimX: first.data.x0 - first.place.x,
    trimY: first.data.y0 - first.place.y,
  };
}

/** What to add to a turned y for the position across the dispersion in the raw image. */
export function rawOffsetAcross({ transposed, trimX, trimY }: Orientation): number {
  return transposed ? trimX : trimY;
}

export function transposeRegion({ x0, x1, y0, y1 }: Region): Region {
  return { x0: y0, x1: y1, y0: x0, y1: x1 };
}

/** Where a region of the trimmed image lies in the turned one, which is `width` wide. */
export function turnRegion(region: Region, { transposed, mirrored }: Orientation, width: number): Region {
  const turned = transposed ? transposeRegion(region) : region;
  return mirrored ? { ...turned, x0: width - turned.x1, x1: width - turned.x0 } : turned;
}

/** Sets every pixel of a region, as far as it lies in the image. */
export function fillRegion(pixels: Float32Array | Uint16Array, width: number, region: Region, value: number): void {
  const [x0, x1] = [Math.max(0, region.x0), Math.min(width, region.x1)];
  const rows = Math.min(pixels.length / width, region.y1);
  for (let y = Math.max(0, region.y0); y < rows; y++) pixels.fill(value, y * width + x0, y * width + x1);
}
