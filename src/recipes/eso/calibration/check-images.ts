import type { Image } from '../../../numeric/image.js';
import { columnOfWavelength, rowOfCoordinate, type PlacedSolution } from '../../../spectro/rectify/layout.js';
import type { DetectorSize } from '../../../spectro/rectify/maps.js';
import { middleColumn, slitCoordinate, slitLength } from '../../../spectro/slits/slit.js';
import { esoAxisAcross, type Dialect } from '../dialect.js';
import type { EsoGrid } from '../eso-product.js';

export interface CheckImages {
  /** 1 where the slits show the reference wavelength. */
  slitMap: Image;
  /** The rectified arc, by detector row. */
  detection: Image;
}

/** SLIT_MAP and SPECTRA_DETECTION. */
export function checkImages(
  { dialect, slits, grid }: { dialect: Dialect; slits: readonly PlacedSolution[]; grid: EsoGrid },
  { width, height, transposed, Memory = ArrayBuffer }: DetectorSize,
  rectified: Image,
): CheckImages {
  const { offset, sign } = esoAxisAcross(dialect, height);
  const blank = (columns: number, rows: number): Image => ({
    width: columns,
    height: rows,
    data: new Float32Array(new Memory(4 * columns * rows)),
  });
  const slitMap = transposed ? blank(height, width) : blank(width, height);
  const detection = blank(grid.count, height);
  for (const solution of slits) {
    const { slit } = solution;
    const centre = columnOfWavelength(solution, grid.reference);
    const x = Number.isNaN(centre) ? middleColumn(slit) : centre;
    const half = slitLength(slit) / 2;
    // The coordinate is linear in y, and a row to spare on each side allows for rounding.
    const [origin, next] = [slitCoordinate(slit, x, 0), slitCoordinate(slit, x, 1)];
    const [low, high] = [-half, half].map((s) => (s - origin) / (next - origin));
    for (let y = Math.max(0, Math.floor(low)); y <= Math.min(height - 1, Math.ceil(high)); y++) {
      const s = slitCoordinate(slit, x, y);
      if (Math.abs(s) > half) continue;
      const row = Math.round(rowOfCoordinate(solution, s));
      const spectrum = rectified.data.subarray(row * grid.count, (row + 1) * grid.count);
      detection.data.set(spectrum, (offset + sign * y - 1) * grid.count);
      const at = Math.round(columnOfWavelength(solution, grid.reference, s));
      for (let k = Math.max(0, at - 1); k <= Math.min(width - 1, at + 1); k++)
        slitMap.data[transposed ? k * height + y : y * width + k] = 1;
    }
  }
  return { slitMap, detection };
}
