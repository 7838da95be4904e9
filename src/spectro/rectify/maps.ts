import { applyPolynomial, type Memory } from '../../kernels/index.js';
import type { Image } from '../../numeric/image.js';
import { derivativeOf, evaluatePolynomial } from '../../numeric/polynomial.js';
import { clamp } from '../../numeric/statistics.js';
import { scatter, scatterTransposed, slitGrid, type SlitGrid } from '../slits/slit-grid.js';
import { slitLength } from '../slits/slit.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { rowOfCoordinate, rowStep, withRows, type PlacedSolution, type WavelengthGrid } from './layout.js';

export interface DetectorSize extends Pick<Image, 'width' | 'height'> {
  /** The result has its axes swapped, which costs less than swapping them afterwards. */
  transposed?: boolean;
  /** What the result lies in. */
  Memory?: Memory;
}

/** What a map holds on a slit's grid. It may overwrite `u`. */
type Layer<Solution> = (grid: SlitGrid, solution: Solution) => Float32Array;

/** For each layer, a detector image that holds its values between the edges of each slit, and 0 elsewhere. */
function paintSlits<Solution extends SlitSolution>(
  solutions: readonly Solution[],
  { width, height, transposed, Memory = ArrayBuffer }: DetectorSize,
  ...layers: Layer<Solution>[]
): Image[] {
  const shape = transposed ? { width: height, height: width } : { width, height };
  const place = transposed ? scatterTransposed : scatter;
  const images = layers.map(() => ({ ...shape, data: new Float32Array(new Memory(4 * width * height)) }));
  for (const solution of solutions) {
    const grid = slitGrid(solution.slit, solution.tilt);
    images.forEach((image, k) => place(grid, layers[k](grid, solution), image.data, image.width));
  }
  return images;
}

const wavelengths: Layer<SlitSolution> = ({ u }, { dispersion }) => applyPolynomial(u, dispersion);

const distances: Layer<PlacedSolution> = ({ s, u }, { slit, rows }) => {
  u.set(s);
  return applyPolynomial(u, { coefficients: [slitLength(slit) / 2, rows.reversed ? 1 : -1], centre: 0, scale: 1 });
};

/** The wavelength of each detector pixel; 0 outside these slits. */
export function wavelengthMap(solutions: readonly SlitSolution[], size: DetectorSize): Image {
  return paintSlits(solutions, size, wavelengths)[0];
}

/** Each detector pixel's distance from the edge of its slit that is rectified last; 0 outside the slits. */
export function spatialMap(solutions: readonly SlitSolution[], size: DetectorSize): Image {
  return paintSlits(withRows(solutions), size, distances)[0];
}

/** Both maps, for little more than the cost of one. */
export function detectorMaps(
  solutions: readonly SlitSolution[],
  size: DetectorSize,
): { wavelength: Image; spatial: Image } {
  const [wavelength, spatial] = paintSlits(withRows(solutions), size, wavelengths, distances);
  return { wavelength, spatial };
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
    const values = wavelengths(grid, solution);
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
  })[0];
}
