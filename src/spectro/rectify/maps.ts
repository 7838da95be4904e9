import { createImage, type Image } from '../../numeric/image.js';
import { derivativeOf, evaluatePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { clamp } from '../../numeric/statistics.js';
import { scatter, slitGrid, type SlitGrid } from '../slits/slit-grid.js';
import { slitLength } from '../slits/slit.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { rowOfCoordinate, rowStep, withRows, type WavelengthGrid } from './layout.js';

export interface DetectorSize extends Pick<Image, 'width' | 'height'> {
  /** The result has its axes swapped, which costs less than swapping them afterwards. */
  transposed?: boolean;
}

function scatterTransposed({ slit, columns, rows, firstRow, s }: SlitGrid, values: Float32Array, image: Image): void {
  const { width, data } = image;
  const half = slitLength(slit) / 2;
  for (let column = 0; column < columns; column++) {
    const origin = (slit.start + column) * width;
    for (let y = firstRow[column], i = column * rows, end = i + rows; i < end; i++, y++)
      if (y >= 0 && y < width && s[i] <= half && s[i] >= -half) data[origin + y] = values[i];
  }
}

function evaluateAll({ coefficients, centre, scale }: Polynomial, x: Float32Array): Float32Array {
  const values = new Float32Array(x.length);
  const terms = Float64Array.from(coefficients);
  for (let i = 0; i < x.length; i++) {
    const t = (x[i] - centre) / scale;
    let value = 0;
    for (let k = terms.length - 1; k >= 0; k--) value = value * t + terms[k];
    values[i] = value;
  }
  return values;
}

/** A detector image that holds, between the edges of each slit, what `valuesOf` gives on its grid; 0 elsewhere. */
function paintSlits<Solution extends SlitSolution>(
  solutions: readonly Solution[],
  { width, height, transposed }: DetectorSize,
  valuesOf: (grid: SlitGrid, solution: Solution) => Float32Array,
): Image {
  const image = transposed ? createImage(height, width) : createImage(width, height);
  for (const solution of solutions) {
    const grid = slitGrid(solution.slit, solution.tilt);
    const values = valuesOf(grid, solution);
    if (transposed) scatterTransposed(grid, values, image);
    else scatter(grid, values, image.data, width);
  }
  return image;
}

/** The wavelength of each detector pixel; 0 outside these slits. */
export function wavelengthMap(solutions: readonly SlitSolution[], size: DetectorSize): Image {
  return paintSlits(solutions, size, ({ u }, { dispersion }) => evaluateAll(dispersion, u));
}

/** Each detector pixel's distance from the edge of its slit that is rectified last; 0 outside the slits. */
export function spatialMap(solutions: readonly SlitSolution[], size: DetectorSize): Image {
  return paintSlits(withRows(solutions), size, ({ s }, { slit, rows }) => {
    const half = slitLength(slit) / 2;
    const sign = rows.reversed ? 1 : -1;
    return evaluateAll({ coefficients: [half, sign], centre: 0, scale: 1 }, s);
  });
}

/** Takes a rectified image back to the detector, by linear interpolation; 0 outside the slits and the grid. */
export function unrectify(
  { data }: Image,
  solutions: readonly SlitSolution[],
  { start, step, count }: WavelengthGrid,
  size: DetectorSize,
  { conserveFlux = true } = {},
): Image {
  return paintSlits(withRows(solutions), size, (grid, solution) => {
    const values = evaluateAll(solution.dispersion, grid.u);
    const slope = derivativeOf(solution.dispersion);
    const { position, length } = solution.rows;
    const [middle, pitch] = [rowOfCoordinate(solution, 0), rowStep(solution)];
    for (let column = 0; column < grid.columns; column++) {
      const angstroms = evaluatePolynomial(slope, solution.slit.start + column);
      const area = conserveFlux ? Math.abs(((angstroms / step) * grid.sStep[column]) / pitch) : 1;
      for (let i = column * grid.rows, end = i + grid.rows; i < end; i++) {
        const bin = (values[i] - start) / step - 0.5;
        if (!(bin >= -0.5 && bin <= count - 0.5)) {
          values[i] = 0;
          continue;
        }
        const x = clamp(bin, 0, count - 1);
        const y = clamp(middle + grid.s[i] / pitch, position, position + length - 1);
        const left = Math.min(x | 0, count - 2);
        const low = Math.min(y | 0, position + length - 2);
        const at = low * count + left;
        const below = data[at] + (x - left) * (data[at + 1] - data[at]);
        const above = data[at + count] + (x - left) * (data[at + count + 1] - data[at + count]);
        values[i] = area * (below + (y - low) * (above - below));
      }
    }
    return values;
  });
}
