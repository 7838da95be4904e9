// Slits and traces, with y counted as the raw frame's positions are.
import { numericColumn, type Table } from '../../formats/index.js';
import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { median } from '../../numeric/statistics.js';
import type { Image } from '../../numeric/image.js';
import {
  detectorY,
  middleColumn,
  type Slit,
  slitCentreAt,
  slitCoordinate,
  slitLength,
} from '../../spectro/slits/slit.js';
import type { PlotCanvas, PlotSeries } from '../plot/index.js';
import { middleOf, type Region } from './regions.js';

export interface Trace {
  slit: Slit;
  /** At each column of the image, and NaN beyond the slit's. */
  y: Float64Array;
  position: number;
  fwhm: number;
}

export interface Geometry {
  slits: Slit[];
  traces: Trace[];
  /** What to add to a row for its position. */
  offset: number;
}

export function readTraces(table: Table, slits: readonly Slit[], offset: number): Trace[] {
  const [ids, y, fwhm] = ['SLITID', 'Y', 'FWHM'].map((name) => numericColumn(table, name));
  const width = y.length / table.rows;
  return [...ids].flatMap((id, row) => {
    const slit = slits.find((each) => each.id === id);
    if (!slit) return [];
    const own = y.slice(row * width, (row + 1) * width).map((at) => at + offset);
    const position = (own[Math.floor(middleColumn(slit))] + own[Math.ceil(middleColumn(slit))]) / 2;
    return [{ slit, y: own, position, fwhm: median(fwhm.subarray(row * width + slit.start, row * width + slit.end)) }];
  });
}

function nearest<Item>(items: readonly Item[], distance: (item: Item) => number): Item | undefined {
  return items.toSorted((a, b) => distance(a) - distance(b)).at(0);
}

/** Negative within the slit. */
const outside = (slit: Slit, x: number, row: number): number =>
  Math.abs(row - slitCentreAt(slit, x)) - slitLength(slit) / 2;

/** The position at mid-spectrum of what lies at this point of the image. */
export function positionAt({ slits, offset }: Geometry, x: number, y: number): number {
  const slit = nearest(slits, (each) => outside(each, x, y - offset));
  return slit ? offset + detectorY(slit, middleColumn(slit), slitCoordinate(slit, x, y - offset)) : y;
}

/** How far a region lies from its position at each column. The sky follows the slit, and an aperture the nearest trace. */
export function courseOf(
  { slits, traces, offset }: Geometry,
  region: Region,
): { slit?: Slit; drift(x: number): number } {
  const middle = middleOf(region);
  const slit = nearest(slits, (each) => outside(each, middleColumn(each), middle - offset));
  if (!slit) return { drift: () => 0 };
  const guides = region.kind === 'sky' ? [] : traces.filter((trace) => trace.slit === slit);
  const guide = nearest(guides, ({ position }) => Math.abs(position - middle));
  const s = slitCoordinate(slit, middleColumn(slit), middle - offset);
  return {
    slit,
    drift: (x) => (guide ? guide.y[Math.round(x)] - guide.position : detectorY(slit, x, s) + offset - middle),
  };
}

/** Fixed, because they lie on the grey image in either theme. */
export const INK = { slit: '#ffd24a', trace: '#ff5c8a', aperture: '#3ee08f', sky: '#4cc3ff' };

function strokeAlong(
  { context, toX, toY, x: shown }: PlotCanvas,
  { start, end }: Slit,
  yAt: (x: number) => number,
): void {
  const [first, last] = [Math.max(start, Math.floor(shown[0])), Math.min(end - 1, Math.ceil(shown[1]))];
  if (first >= last) return;
  context.beginPath();
  for (let k = 0; k <= 80; k++) {
    const x = Math.round(first + ((last - first) * k) / 80);
    context.lineTo(toX(x), toY(yAt(x)));
  }
  context.stroke();
}

export function drawGeometry(canvas: PlotCanvas, geometry: Geometry, regions: readonly Region[]): void {
  const { context, toY } = canvas;
  context.lineWidth = 1;
  context.strokeStyle = INK.slit;
  for (const slit of geometry.slits)
    for (const edge of [slit.lower, slit.upper])
      strokeAlong(canvas, slit, (x) => evaluatePolynomial(edge, x) + geometry.offset);
  context.strokeStyle = INK.trace;
  context.setLineDash([4, 6]);
  for (const { slit, y } of geometry.traces) strokeAlong(canvas, slit, (x) => y[Math.round(x)]);
  context.setLineDash([]);
  regions.forEach((region, index) => {
    const { slit, drift } = courseOf(geometry, region);
    if (!slit) return;
    context.strokeStyle = context.fillStyle = INK[region.kind === 'sky' ? 'sky' : 'aperture'];
    for (const edge of [region.low, region.high]) strokeAlong(canvas, slit, (x) => edge + drift(x));
    const x = Math.max(slit.start, Math.min(slit.end - 1, canvas.x[0]));
    const [left, level] = [Math.max(0, canvas.toX(x)), toY(middleOf(region) + drift(x))];
    context.fillRect(left, level - 8, 20, 16);
    context.fillStyle = '#000';
    context.textAlign = 'center';
    context.fillText(String(index + 1), left + 10, level + 4);
  });
}

/** The light along each slit: a median over the middle fifth of its spectrum. */
export function slitProfiles({ width, height, data }: Image, { slits, offset }: Geometry): PlotSeries[] {
  return slits.map((slit) => {
    const middle = middleColumn(slit);
    const columns = Array.from({ length: 101 }, (_, k) =>
      Math.round(middle + ((k - 50) * (slit.end - slit.start)) / 500),
    );
    const first = Math.max(0, Math.ceil(detectorY(slit, middle, -slitLength(slit) / 2)));
    const rows = Array.from({ length: Math.min(height - first, slitLength(slit)) }, (_, k) => first + k);
    const y = rows.map((row) => {
      const s = slitCoordinate(slit, middle, row);
      return median(columns.map((x) => data[Math.round(detectorY(slit, x, s)) * width + x] ?? NaN));
    });
    return { label: '', kind: 'steps', color: '--series-1', x: rows.map((row) => row + offset), y };
  });
}
