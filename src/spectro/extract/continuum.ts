import { medianFilter } from '../../kernels/index.js';
import { bridgeGaps } from '../../numeric/interpolate.js';
import type { Band } from './band.js';

const RADIUS = 20;

/** The band's flux without its lines and spikes. */
export function continuumOf({ columns, flux, variance }: Band): Float64Array {
  const data = new Float32Array(flux);
  for (let column = 0; column < columns; column++)
    data[column] = Number.isFinite(variance[column]) ? data[column] : NaN;
  return bridgeGaps(medianFilter({ width: columns, height: 1, data }, RADIUS, 0));
}

/** The first and end column of each emission line: two or more columns clearly above the continuum, with its wings. */
export function emissionRuns(band: Band, continuum: Float64Array): [number, number][] {
  const { columns, flux, variance } = band;
  const excess = (column: number): number =>
    (flux[column] - continuum[column] - 0.1 * Math.abs(continuum[column])) / Math.sqrt(variance[column]);
  const runs: [number, number][] = [];
  for (let column = 0; column + 1 < columns; column++) {
    if (!(Math.min(excess(column), excess(column + 1)) > 3 && excess(column) + excess(column + 1) > 10)) continue;
    let [first, end] = [column, column + 2];
    while (first > (runs.at(-1)?.[1] ?? 0) && excess(first - 1) > 1) first--;
    while (end < columns && excess(end) > 1) end++;
    runs.push([first, end]);
    column = end - 1;
  }
  return runs;
}
