import { createImage, type Image } from '../../numeric/image.js';
import { quantileInPlace } from '../../numeric/statistics.js';

/** The median of the finite pixels in a box of odd sides about each pixel. The box is cut short at the borders. */
export function medianFilter({ width, height, data }: Image, boxWidth: number, boxHeight: number): Image {
  if (boxWidth % 2 !== 1 || boxHeight % 2 !== 1)
    throw new RangeError(`A median filter needs odd sides, not ${boxWidth} by ${boxHeight}.`);
  const [reachX, reachY] = [boxWidth >> 1, boxHeight >> 1];
  const filtered = createImage(width, height);
  const scratch = new Float64Array(Math.min(width, boxWidth) * Math.min(height, boxHeight));
  for (let y = 0; y < height; y++) {
    const lastRow = Math.min(height - 1, y + reachY);
    for (let x = 0; x < width; x++) {
      const lastColumn = Math.min(width - 1, x + reachX);
      let count = 0;
      for (let row = Math.max(0, y - reachY); row <= lastRow; row++) {
        for (let column = Math.max(0, x - reachX); column <= lastColumn; column++) {
          const value = data[row * width + column];
          if (Number.isFinite(value)) scratch[count++] = value;
        }
      }
      filtered.data[y * width + x] = count > 0 ? quantileInPlace(scratch, count, 0.5) : NaN;
    }
  }
  return filtered;
}
