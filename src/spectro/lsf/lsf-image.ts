import { clamp, sum, type Values } from '../../numeric/statistics.js';
import { fullWidth } from './full-width.js';

/** Evenly spaced Angstrom. */
export interface LsfAxis {
  start: number;
  step: number;
  count: number;
}

/** The distance from a line runs along a row, and the line's wavelength from row to row. */
export interface LsfGrid {
  offset: LsfAxis;
  wavelength: LsfAxis;
}

/** One slit's LSF, per Angstrom. It is all zero where none was measured. */
export interface LsfImage extends LsfGrid {
  data: Float32Array;
}

/** An image for each slice of one IFU, or for each slit of a mask. */
export interface LsfCube extends LsfGrid {
  planes: Float32Array[];
}

export interface LsfGridOptions {
  halfRange?: number;
  offsets?: number;
  wavelengths?: number;
  range?: readonly [number, number];
}

export const MUSE_SLICES = 48;

export const axisValue = ({ start, step }: LsfAxis, index: number): number => start + step * index;

/** The defaults are MUSE's. */
export function lsfGrid(options: LsfGridOptions = {}): LsfGrid {
  const { halfRange = 7.5, offsets = 150, wavelengths = 30, range = [4650, 9300] } = options;
  if (!(halfRange > 0 && offsets > 1 && wavelengths > 1 && range[1] > range[0]))
    throw new RangeError('An LSF grid needs a positive range and at least two points on each axis.');
  return {
    offset: { start: -halfRange, step: (2 * halfRange) / (offsets - 1), count: offsets },
    wavelength: { start: range[0], step: (range[1] - range[0]) / (wavelengths - 1), count: wavelengths },
  };
}

export function createLsfCube({ offset, wavelength }: LsfGrid = lsfGrid(), slices = MUSE_SLICES): LsfCube {
  const planes = Array.from({ length: slices }, () => new Float32Array(offset.count * wavelength.count));
  return { offset, wavelength, planes };
}

export function lsfPlane({ offset, wavelength, planes }: LsfCube, index: number): LsfImage {
  if (!planes[index]) throw new RangeError(`The cube has planes 0 to ${planes.length - 1}, not ${index}.`);
  return { offset, wavelength, data: planes[index] };
}

/** The profile at a wavelength, of unit area. Beyond the grid the outermost row holds. */
export function lsfProfile({ offset, wavelength: axis, data }: LsfImage, wavelength: number): Float64Array {
  const place = clamp((wavelength - axis.start) / axis.step, 0, axis.count - 1);
  const row = Math.min(Math.floor(place), axis.count - 2);
  const profile = new Float64Array(offset.count).map(
    (_, i) => (row + 1 - place) * data[row * offset.count + i] + (place - row) * data[(row + 1) * offset.count + i],
  );
  const area = sum(profile) * offset.step;
  return profile.map((value) => value / area);
}

/**
 * The LSF of a line at `wavelength`, per Angstrom, at these distances from it; zero beyond the grid.
 * With `centred` they count from the profile's centroid, as in MUSE's library.
 */
export function applyLsf(image: LsfImage, offsets: Values, wavelength: number, { centred = false } = {}): Float64Array {
  const profile = lsfProfile(image, wavelength);
  const { start, step, count } = image.offset;
  const centre = centred ? step * sum(profile.map((value, i) => value * (start + i * step))) : 0;
  return Float64Array.from(offsets, (offset) => {
    const place = (offset + centre - start) / step;
    if (place < 0 || place > count - 1) return 0;
    const i = Math.min(Math.floor(place), count - 2);
    return profile[i] + (place - i) * (profile[i + 1] - profile[i]);
  });
}

/** In Angstrom; NaN for an empty image. */
export function lsfImageFwhm(image: LsfImage, wavelength: number): number {
  return fullWidth(lsfProfile(image, wavelength)) * image.offset.step;
}

/** The LSF after the spectrum is binned by `binWidth` Angstrom. */
export function foldLsfRectangle(image: LsfImage, binWidth: number): LsfImage {
  if (!(binWidth > 0 && binWidth < Infinity)) throw new RangeError(`The bin width must be positive, not ${binWidth}.`);
  const { step, count } = image.offset;
  const half = binWidth / step / 2;
  const reach = Math.ceil(half);
  const data = image.data.map((_, at) => {
    const i = at % count;
    let total = 0;
    for (let k = Math.max(-reach, -i); k <= Math.min(reach, count - 1 - i); k++)
      total += image.data[at + k] * Math.max(0, Math.min(k + 0.5, half) - Math.max(k - 0.5, -half));
    return total / (2 * half);
  });
  return { ...image, data };
}

/** The mean of all measured planes. `weightOf` may give, say, the number of pixels that a plane contributes. */
export function averageLsf(
  cubes: readonly LsfCube[],
  weightOf: (cube: number, plane: number) => number = () => 1,
): LsfImage {
  if (cubes.length === 0) throw new RangeError('There is no LSF cube to average.');
  const { offset, wavelength } = cubes[0];
  const same = (a: LsfAxis, b: LsfAxis): boolean =>
    a.count === b.count && [0, a.count].every((i) => Math.abs(axisValue(a, i) - axisValue(b, i)) < 1e-3 * a.step);
  const total = new Float64Array(offset.count * wavelength.count);
  let weights = 0;
  cubes.forEach((cube, k) => {
    if (!same(cube.offset, offset) || !same(cube.wavelength, wavelength))
      throw new RangeError('LSF cubes can be averaged only on one grid.');
    cube.planes.forEach((plane, index) => {
      const weight = sum(plane) > 0 ? weightOf(k, index) : 0;
      if (!(weight > 0)) return;
      weights += weight;
      plane.forEach((value, i) => (total[i] += weight * value));
    });
  });
  if (weights === 0) throw new RangeError('No plane has both an LSF and a weight.');
  return { offset, wavelength, data: Float32Array.from(total, (value) => value / weights) };
}
