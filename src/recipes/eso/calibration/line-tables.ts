import { tableOf, type Column, type Table } from '../../../formats/index.js';
import { createImage, type Image } from '../../../numeric/image.js';
import { rectifiedHeight, type PlacedSolution } from '../../../spectro/rectify/layout.js';
import type { LinesByRow } from '../../../spectro/rectify/residuals.js';
import type { LineResolution } from '../../../spectro/wavelength/resolution.js';
import { ESO_X_OFFSET } from '../dialect.js';
import type { EsoGrid } from '../eso-product.js';

/** The arc's lines as measured in every rectified row. */
export interface MeasuredLines {
  wavelengths: readonly number[];
  slits: (LinesByRow & {
    solution: PlacedSolution;
    /** For each wavelength: whether the slit's fit used it. */
    used: boolean[];
  })[];
}

type MeasuredSlit = MeasuredLines['slits'][number];

/** `at` indexes the slit's arrays. */
type Visit = (slit: MeasuredSlit, row: number, line: number, at: number) => void;

function visitRow(slit: MeasuredSlit, row: number, first: number, lines: number, visit: Visit): void {
  for (let line = 0; line < lines; line++)
    if (!Number.isNaN(slit.measured[first + line])) visit(slit, row, line, first + line);
}

/** Visits each line that was found. */
function forEachFound({ wavelengths, slits }: MeasuredLines, visit: Visit): void {
  for (const slit of slits) {
    const { position, length } = slit.solution.rows;
    for (let row = 0; row < length; row++)
      visitRow(slit, position + row, row * wavelengths.length, wavelengths.length, visit);
  }
}

const heightOf = ({ slits }: MeasuredLines): number => rectifiedHeight(slits.map(({ solution }) => solution));

/** For each rectified row: how many lines of the fit it shows, and their rms about the solution. */
export function rowStatistics(lines: MeasuredLines): { count: Int32Array; rms: Float64Array } {
  const count = new Int32Array(heightOf(lines));
  const squares = new Float64Array(count.length);
  forEachFound(lines, ({ measured, expected, used }, row, line, at) => {
    if (!used[line]) return;
    count[row]++;
    squares[row] += (measured[at] - expected[at]) ** 2;
  });
  return { count, rms: squares.map((total, row) => Math.sqrt(total / count[row])) };
}

/** DISP_RESIDUALS: each line's residual in pixels, at its detector column and rectified row. */
export function residualImage(lines: MeasuredLines, width: number): Image {
  const image = createImage(width, heightOf(lines));
  forEachFound(lines, ({ measured, expected }, row, _, at) => {
    image.data[row * width + Math.round(measured[at])] = measured[at] - expected[at];
  });
  return image;
}

/** A FITS table holds 999 columns at most. */
const MOST_TABLE_ROWS = 332;

/** DISP_RESIDUALS_TABLE: for every tenth row the residual, the departure from a linear dispersion and the position. */
export function residualTable(lines: MeasuredLines, { step, reference }: EsoGrid, zeroPoints: Float64Array): Table {
  const { wavelengths } = lines;
  const height = heightOf(lines);
  const stride = 10 * Math.ceil(height / 10 / MOST_TABLE_ROWS);
  const columns = Array.from({ length: Math.ceil(height / stride) }, (_, k) =>
    ['r', 'd', 'p'].map((kind) => ({
      name: kind + k * stride,
      values: new Float64Array(wavelengths.length).fill(NaN),
    })),
  );
  forEachFound(lines, ({ measured, expected }, row, line, at) => {
    if (row % stride !== 0) return;
    const [residual, departure, position] = columns[row / stride];
    residual.values[line] = measured[at] - expected[at];
    position.values[line] = measured[at] + ESO_X_OFFSET;
    departure.values[line] = position.values[line] - zeroPoints[row] - (wavelengths[line] - reference) / step;
  });
  return tableOf([{ name: 'wavelength', unit: 'Angstrom', values: Float64Array.from(wavelengths) }, ...columns.flat()]);
}

/** DETECTED_LINES. Lines are measured once, so the columns of ESO's second pass repeat those of the first. */
export function detectedLineTable(lines: MeasuredLines): Table {
  let size = 0;
  forEachFound(lines, () => size++);
  const [x, y, flux, wavelength, fitted, residual] = Array.from({ length: 6 }, () => new Float64Array(size));
  const [id, inFit] = [new Int32Array(size), new Int32Array(size)];
  let k = 0;
  forEachFound(lines, ({ solution, measured, expected, height, used }, row, line, at) => {
    id[k] = solution.slit.id;
    x[k] = measured[at] + ESO_X_OFFSET;
    y[k] = row + 1;
    flux[k] = height[at];
    wavelength[k] = lines.wavelengths[line];
    fitted[k] = expected[at] + ESO_X_OFFSET;
    residual[k] = measured[at] - expected[at];
    inFit[k++] = Number(used[line]);
  });
  const columns = {
    slit_id: id,
    xpos_rectified: x,
    ypos_rectified: y,
    xpos_rectified_iter: x,
    ypos_rectified_iter: y,
    peak_flux: flux,
    wave_ident: wavelength,
    wave_ident_iter: wavelength,
    xpos_fit_rect_wavecal: fitted,
    res_xpos: residual,
    fit_used: inFit,
  };
  return tableOf(Object.entries(columns).map(([name, values]) => ({ name, values })));
}

/** SPECTRAL_RESOLUTION. */
export function resolutionColumns(lines: readonly LineResolution[]): Column[] {
  const column = (name: string, key: keyof LineResolution, unit?: string): Column => ({
    name,
    unit,
    values: Float64Array.from(lines, (line) => line[key]),
  });
  return [
    column('wavelength', 'wavelength', 'Angstrom'),
    column('fwhm', 'fwhm', 'Angstrom'),
    column('fwhm_rms', 'fwhmRms', 'Angstrom'),
    column('resolution', 'resolution'),
    column('resolution_rms', 'resolutionRms'),
    { name: 'nlines', values: Int32Array.from(lines, ({ rows }) => rows) },
  ];
}
