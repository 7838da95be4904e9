import { expect, it } from 'vitest';
import { transposeImage } from '../../src/kernels/index.js';
import { imageOf } from '../support/images.js';

it.each([
  [1, 1],
  [5, 3],
  [3, 211],
  [70, 417],
])('transposes %d by %d pixels', (width, height) => {
  const value = (x: number, y: number) => (x === 2 && y === 1 ? NaN : 1000 * y + x);
  expect(transposeImage(imageOf(width, height, value))).toEqual(imageOf(height, width, (x, y) => value(y, x)));
});
