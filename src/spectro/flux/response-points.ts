import type { BinnedStar } from './bin-standard.js';
import type { WeightedPoints } from './knot-spline.js';
import { touchesRegion, type WavelengthRegion } from './regions.js';
import { excessScatter, findSpikes, pickPoints, smoothThrough } from './screen-points.js';
import type { StandardFlux } from './tables.js';

/** The logarithm of table over counts. Each point stands for some neighbouring `rows` of the table. */
export interface ResponsePoints extends WeightedPoints {
  rows: number[][];
}

/** Finer than this, table and spectrum differ by their resolutions and not by the response. In Angstrom. */
const LEAST_SPACING = 10;
const MOST_POINTS = 500;
const LEAST_SNR = 5;
/** A bump wider than this, in Angstrom, belongs to the response. */
const WIDEST_SPIKE = 60;
/** Points that scatter by about this share, or less, show no absorption that matters. */
const CLEAR_SCATTER = 0.005;

export function sumOfRows(values: Float64Array, rows: number[]): number {
  let total = 0;
  for (let i = 0; i < rows.length; i++) total += values[rows[i]];
  return total;
}

export function keepPoints(points: ResponsePoints, keep: (index: number) => boolean): ResponsePoints {
  const indices = [...points.x.keys()].filter(keep);
  const { x, y, weight } = pickPoints(points, indices);
  return { x, y, weight, rows: indices.map((i) => points.rows[i]) };
}

/** Gathers the rows of a fine or oversampled table, so that the points are nearly independent. */
function gatherRows({ wave, width }: StandardFlux, usable: number[], pixel: number): number[][] {
  const span = wave[usable[usable.length - 1]] - wave[usable[0]];
  const spacing = Math.max(Math.min(LEAST_SPACING, span / 20), 2 * pixel, span / MOST_POINTS);
  const groups: number[][] = [];
  for (const row of usable) {
    const group = groups.at(-1);
    const joins = group?.at(-1) === row - 1 && wave[row] - wave[group[0]] < 0.9 * Math.max(spacing, width[row]);
    if (joins) group.push(row);
    else groups.push([row]);
  }
  return groups;
}

/** The points that some rows give, weighted by the counts' noise and the table's own scatter. */
export function responsePoints(table: StandardFlux, star: BinnedStar, usable: number[], pixel: number): ResponsePoints {
  const rows = gatherRows(table, usable, pixel);
  const each = (value: (group: number[]) => number) => Float64Array.from(rows, value);
  const weight = each((group) => {
    const covered = table.wave[group[group.length - 1]] - table.wave[group[0]] + table.width[group[0]];
    const overlap = Math.max(1, sumOfRows(table.width, group) / covered);
    return Math.max(0, sumOfRows(star.rate, group)) ** 2 / (overlap * sumOfRows(star.variance, group) + 1e-300);
  });
  const x = each((group) => sumOfRows(table.wave, group) / group.length);
  const y = each((group) => Math.log(sumOfRows(table.value, group) / sumOfRows(star.rate, group)));
  const points = keepPoints({ x, y, weight, rows }, (i) => weight[i] >= LEAST_SNR ** 2);
  const scatter = excessScatter(points);
  return { ...points, weight: points.weight.map((stated) => 1 / (1 / stated + scatter ** 2)) };
}

export function withoutSpikes(points: ResponsePoints): ResponsePoints {
  const spikes = findSpikes(points, WIDEST_SPIKE);
  return keepPoints(points, (i) => !spikes.has(i));
}

/** Whether a region holds an end of the points, and they run into it as smoothly as if nothing absorbed there. */
export function isClearEnd(points: ResponsePoints, table: StandardFlux, region: WavelengthRegion): boolean {
  const { x, rows } = points;
  const touches = (row: number) =>
    touchesRegion([region], table.wave[row] - table.width[row] / 2, table.wave[row] + table.width[row] / 2);
  if (!rows[0]?.some(touches) && !rows.at(-1)?.some(touches)) return false;
  const all = [...x.keys()];
  const inside = all.filter((i) => rows[i].some(touches));
  const count = inside.length + Math.max(6, inside.length);
  const stretch = inside[0] === 0 ? all.slice(0, count) : inside.at(-1) === x.length - 1 ? all.slice(-count) : [];
  const weight = points.weight.map((stated) => Math.min(stated, CLEAR_SCATTER ** -2));
  return stretch.length === count && smoothThrough({ ...points, weight }, stretch) !== undefined;
}
