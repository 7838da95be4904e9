import { expect, it } from 'vitest';
import { copyColumns, copyLevelled } from '../../src/kernels/index.js';

const ramp = (length: number): Float32Array => Float32Array.from({ length }, (_, i) => (i * 7919) % 1009);

it.each([0, 1, 2, 3, 4, 5, 6, 7])('levels and turns a part of an image as a plain loop does, in way %i', (way) => {
  const [transposed, flipX, flipY] = [1, 2, 4].map((bit) => (way & bit) !== 0);
  const [columns, rows, side] = [13, 211, 220];
  const source = { width: 17, height: 215, data: ramp(17 * 215) };
  source.data[(3 + 5) * 17 + 2 + 12] = 2000;
  source.data[(3 + 209) * 17 + 2] = NaN;
  const [ofColumn, ofRow] = [columns, rows].map((length) => Float64Array.from({ length }, (_, k) => Math.sin(k)));
  const expected = new Float32Array(side * side);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const [x, y, width, height] = transposed ? [row, column, rows, columns] : [column, row, columns, rows];
      expected[(4 + (flipY ? height - 1 - y : y)) * side + 1 + (flipX ? width - 1 - x : x)] =
        (source.data[(3 + row) * 17 + 2 + column] - ofColumn[column] - ofRow[row]) * 1.7;
    }
  }
  const target = { width: side, height: side, data: new Float32Array(side * side) };
  const placement = { from: { x: 2, y: 3 }, columns, rows, to: { x: 1, y: 4 }, transposed, flipX, flipY };
  expect(copyLevelled(source, target, placement, { ofColumn, ofRow, scale: 1.7, limit: 2000 })).toEqual([5, 209]);
  expect(expected.findIndex((value, i) => !Object.is(value, target.data[i]))).toBe(-1);
});

it.each([Float32Array, Uint16Array])('copies the runs of columns both ways as a plain loop does', (Type) => {
  const [width, height, columns, rows] = [1200, 12, 1100, 5];
  const firstRow = Int32Array.from({ length: columns }, (_, k) => Math.floor(k / 30) - 6);
  const low = firstRow.map((y) => Math.max(1, -y));
  const high = firstRow.map((y) => Math.min(rows, height - y));
  const [image, grid] = [new Type(ramp(width * height)), new Type(ramp(columns * rows).reverse())];
  const [gathered, scattered] = [grid.slice(), image.slice()];
  for (let k = 0; k < columns; k++) {
    for (let row = low[k]; row < high[k]; row++) {
      gathered[k * rows + row] = image[(firstRow[k] + row) * width + 9 + k];
      scattered[(firstRow[k] + row) * width + 9 + k] = grid[k * rows + row];
    }
  }
  const [runs, taken] = [{ x: 9, rows, firstRow, low, high }, grid.slice()];
  copyColumns(runs, image, width, taken, 'gather');
  copyColumns(runs, image, width, grid, 'scatter');
  expect(taken).toEqual(gathered);
  expect(image).toEqual(scattered);
});
