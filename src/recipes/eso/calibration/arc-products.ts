import { numericColumn, tableOf, type HeaderEntry, type Table } from '../../../formats/index.js';
import { beginWork, type Pending, type ThreadPool } from '../../../kernels/index.js';
import type { Image } from '../../../numeric/image.js';
import { interpolate } from '../../../numeric/interpolate.js';
import { median } from '../../../numeric/statistics.js';
import type { Frame } from '../../../spectro/detector/frame.js';
import { bareSolution, wavelengthAtColumn } from '../../../spectro/rectify/layout.js';
import type { DetectorSize } from '../../../spectro/rectify/maps.js';
import type { LinesByRow } from '../../../spectro/rectify/residuals.js';
import { middleColumn } from '../../../spectro/slits/slit.js';
import { esoAxisAcross } from '../dialect.js';
import { rectifiedCards } from '../eso-product.js';
import { curvatureTable, dispersionHdus, slitLocationColumns } from '../geometry-tables.js';
import {
  detectedLineTable,
  residualImage,
  residualTable,
  resolutionColumns,
  rowStatistics,
  type MeasuredLines,
} from './line-tables.js';
import { DRAW_DELTA, DRAW_MAPS, RECTIFY_ARC, type DetectorMaps, type RectifiedArc } from './arc-work.js';
import type { WriteProduct } from './product-writer.js';
import type { SolvedMask, SolvedSlit } from './solve-mask.js';

export interface ArcProductOptions {
  /** The wavelengths to report on; by default those that the fits used. */
  listed?: readonly number[];
  minHeight: number;
  searchRadius?: number;
  /** Rows that show too few lines for a fit of their own get no solution in DISP_COEFF. */
  leaveGaps: boolean;
  saturation: number;
  pool?: ThreadPool;
}

/** Angstrom by which the centroid of a blend may differ from slit to slit. */
const SAME_LINE = 0.5;
const TRACE_STEP = 10;
/** A FITS table holds 999 columns at most. */
const MOST_TRACED_SLITS = 499;

const usedLines = ({ calibrated }: SolvedSlit): number[] =>
  calibrated.lines.lines.filter(({ used }) => used).map(({ wavelength }) => wavelength);

/** In Angstrom. */
function lineWidthOf(solution: SolvedSlit): number {
  const x = middleColumn(solution.slit);
  return Math.abs(wavelengthAtColumn(solution, x + solution.fwhm) - wavelengthAtColumn(solution, x));
}

export interface BegunArcProducts {
  ccd: DetectorSize;
  wavelengths: readonly number[];
  options: ArcProductOptions;
  arc: Pending<RectifiedArc>;
  maps: Pending<DetectorMaps>;
  delta: Pending<Image>;
}

/** What other threads make of the arc, if there are any, while the flat is written. */
export function beginArcProducts(arc: Frame, mask: SolvedMask, options: ArcProductOptions): BegunArcProducts {
  const { listed, minHeight, searchRadius, pool } = options;
  const { dialect, grid } = mask;
  const { width, height, data, floor } = arc;
  const everyUsed = mask.slits.flatMap(usedLines).sort((a, b) => a - b);
  const wavelengths = listed ?? everyUsed.filter((wavelength, k) => !(wavelength - everyUsed[k - 1] < SAME_LINE));
  const limits = { minHeight: Math.max(minHeight, 5 * Math.sqrt(floor[floor.length >> 1])), radius: searchRadius };
  const slits = mask.slits.map(bareSolution);
  const ccd = { width, height, transposed: dialect.instrument === 'vimos' };
  const onDetector = { dialect, slits, ccd, shared: pool?.crew !== undefined };
  const maxWidth = Math.ceil((2.5 * median(mask.slits.map(lineWidthOf))) / grid.step);
  const resolution = { saturation: options.saturation, maxWidth };
  const order = { ...onDetector, arc: { width, height, data }, grid, wavelengths, limits, resolution };
  return {
    ccd,
    wavelengths,
    options,
    arc: beginWork(RECTIFY_ARC, order, pool),
    maps: beginWork(DRAW_MAPS, onDetector, pool),
    delta: beginWork(DRAW_DELTA, { slits, grid }, pool),
  };
}

function measuredLines({ slits }: SolvedMask, wavelengths: readonly number[], found: LinesByRow[]): MeasuredLines {
  return {
    wavelengths,
    slits: slits.map((solution, k) => {
      const own = usedLines(solution);
      const { expected, measured, height } = found[k];
      const used = wavelengths.map((wavelength) => own.some((line) => Math.abs(line - wavelength) < SAME_LINE));
      return { expected, measured, height, solution, used };
    }),
  };
}

/** Puts each row's own count of lines and scatter in the place of its slit's. */
function addRowStatistics(table: Table, lines: MeasuredLines, leaveGaps: boolean): void {
  const { count, rms } = rowStatistics(lines);
  const coefficients = table.columns.filter(({ name }) => /^c\d$/.test(name));
  for (const column of table.columns) column.values = { error: rms, nlines: count }[column.name] ?? column.values;
  if (!leaveGaps) return;
  for (const column of coefficients)
    column.values = Float64Array.from(column.values as Float64Array, (value, row) =>
      count[row] < coefficients.length ? NaN : value,
    );
}

/** CURV_TRACES: the measured edges, at every tenth column. */
function traceTable({ dialect, slits }: SolvedMask, { width, height }: DetectorSize): Table {
  const { offset, sign } = esoAxisAcross(dialect, height);
  const columns = Float64Array.from({ length: Math.ceil(width / TRACE_STEP) }, (_, k) => k * TRACE_STEP);
  const traces = slits.slice(0, MOST_TRACED_SLITS).flatMap(({ slit, beam, calibrated: { edges } }) =>
    (sign > 0 ? [edges.upper, edges.lower] : [edges.lower, edges.upper]).map((edge, k) => {
      const points = (edge?.x ?? []).map((x, i) => ({ x, y: edge?.y[i] ?? NaN })).sort((a, b) => a.x - b.x);
      const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => offset + sign * y)];
      return {
        name: `${'tb'[k]}${String(slit.id).replace('-', '_')}${beam === 'extraordinary' ? 'e' : ''}`,
        values: columns.map((x) => (x >= xs[0] && x <= xs[xs.length - 1] ? interpolate(xs, ys, x) : NaN)),
      };
    }),
  );
  return tableOf([{ name: 'x', unit: 'pixel', values: columns }, ...traces]);
}

/** Writes all that the arc and the edges give, and returns the resolving power. */
export async function writeArcProducts(
  write: WriteProduct,
  mask: SolvedMask,
  { ccd, wavelengths, options, arc, maps, delta }: BegunArcProducts,
): Promise<number> {
  const { dialect, slits, grid } = mask;
  const axes = rectifiedCards(grid);
  const [solutions, ...exact] = dispersionHdus(dialect, slits, grid.reference);
  // The last of the work that was begun is the least likely to have been taken.
  await write('delta', [{ image: delta.result() }], axes);
  const { rectified, lines: found, widths, checks } = arc.result();
  const lines = measuredLines(mask, wavelengths, found);
  const resolution = median(widths.map((line) => line.resolution));
  const table = solutions.table as Table;
  const zeroPoints = numericColumn(table, 'c0');
  addRowStatistics(table, lines, options.leaveGaps);
  const qc: HeaderEntry[] = [
    ['ESO QC WAVE ACCURACY', median(numericColumn(table, 'error')), '[pixel] rms of the lines of a row'],
    ['ESO QC RESOLUTION', resolution, 'median over the lines'],
  ];

  await write('dispersion', [solutions, ...exact], qc);
  await write('slits', [{ table: tableOf(slitLocationColumns(dialect, slits, grid.reference)) }]);
  await write('arc', [{ image: rectified }], [...axes, ['BUNIT', 'ADU']]);
  await write('resolution', [{ table: tableOf(resolutionColumns(widths)) }], qc);
  await write('residualTable', [{ table: residualTable(lines, grid, zeroPoints) }]);
  await write('residuals', [{ image: residualImage(lines, ccd.width) }]);
  await write('detectedLines', [{ table: detectedLineTable(lines) }]);
  const { wavelength, spatial } = maps.result();
  await write('wavelengthMap', [{ image: wavelength }], [['BUNIT', 'Angstrom']]);
  if (!spatial || !checks) return resolution;
  await write('spatialMap', [{ image: spatial }]);
  await write('curvature', [{ table: curvatureTable(dialect, slits, ccd.height) }]);
  await write('traces', [{ table: traceTable(mask, ccd) }]);
  await write('slitMap', [{ image: checks.slitMap }]);
  await write('detection', [{ image: checks.detection }], axes);
  return resolution;
}
