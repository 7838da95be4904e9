import { medianFilter } from '../../kernels/index.js';
import { bridgeGaps } from '../../numeric/interpolate.js';
import type { Band } from './band.js';

const RADIUS = 20;

function blankUnseen(flux: Float32Array, variance: Float64Array): void {
  for (let column = 0; column < flux.length; column++) flux[column] += variance[column] < Infinity ? 0 : NaN;
}

/** The band's flux without its lines and spikes. */
export function continuumOf({ columns, flux, variance }: Band): Float64Array {
  const data = new Float32Array(flux);
  blankUnseen(data, variance);
  return bridgeGaps(medianFilter({ width: columns, height: 1, data }, RADIUS, 0));
}

/** Replaces the continuum by how many sigma the flux stands clear above it. */
function takeExcess(flux: Float64Array, variance: Float64Array, level: Float64Array): void {
  for (let column = 0; column < flux.length; column++)
    level[column] = (flux[column] - level[column] - 0.1 * Math.abs(level[column])) / Math.sqrt(variance[column]);
}

/** The first of the next two columns from `from` on that make a line; -1 if there are none. */
function nextLine(excess: Float64Array, from: number): number {
  for (let column = from; column + 1 < excess.length; column++) {
    const pair = excess[column] + excess[column + 1];
    if (pair > 10 && excess[column] > 3 && excess[column + 1] > 3) return column;
  }
  return -1;
}

/** The first and end column of each emission line: two or more columns clearly above the continuum, with its wings. */
export function emissionRuns({ columns, flux, variance }: Band, continuum: Float64Array): [number, number][] {
  const excess = continuum.slice();
  takeExcess(flux, variance, excess);
  const runs: [number, number][] = [];
  for (let end = 0, first; (first = nextLine(excess, end)) >= 0;) {
    const previous = end;
    end = first + 2;
    while (first > previous && excess[first - 1] > 1) first--;
    while (end < columns && excess[end] > 1) end++;
    runs.push([first, end]);
  }
  return runs;
}
