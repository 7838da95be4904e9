import { findColumn, numericColumn, tableOf, type Hdu, type HduToWrite, type Header } from '../../formats/index.js';
import { measureLineWidths } from '../../spectro/lsf/line-widths.js';
import type { Reason } from '../../spectro/verdict.js';
import type { ArcSolution } from '../../spectro/wavelength/identify-arc.js';
import type { SlitSolution } from '../../spectro/wavelength/slit-solution.js';
import { collapseReach, slitSolutionOf, type SlitArc } from '../../spectro/wavelength/solve-slit.js';
import { checkProduct, extensionNamed, storedWarnings } from './product-file.js';
import { readSolutions, solutionTable } from './slit-table.js';

export interface SolvedArc {
  arc: SlitArc;
  solution: ArcSolution;
}

export interface StoredSolution {
  header: Header;
  solutions: SlitSolution[];
  warnings: Reason[];
}

function lineTable(solved: readonly SolvedArc[]): HduToWrite {
  const lines = solved.flatMap(({ arc, solution }) => solution.lines.map((line) => ({ ...line, slit: arc.slit })));
  const table = tableOf([
    { name: 'SLITID', values: Int32Array.from(lines, ({ slit }) => slit.id) },
    { name: 'X', unit: 'pixel', values: Float64Array.from(lines, ({ pixel, slit }) => pixel + slit.start) },
    { name: 'XERR', unit: 'pixel', values: Float32Array.from(lines, ({ pixelError }) => pixelError) },
    { name: 'WAVE', unit: 'Angstrom', values: Float64Array.from(lines, ({ wavelength }) => wavelength) },
    { name: 'SPECIES', values: lines.map(({ species }) => species) },
    { name: 'HEIGHT', unit: 'adu', values: Float32Array.from(lines, ({ height }) => height) },
    { name: 'FWHM', unit: 'pixel', values: Float32Array.from(lines, ({ fwhm }) => fwhm) },
    { name: 'RESIDUAL', unit: 'pixel', values: Float32Array.from(lines, ({ residualPixels }) => residualPixels) },
    { name: 'USED', values: lines.map(({ used }) => used) },
  ]);
  return { name: 'LINES', table };
}

export function solutionHdus(solved: readonly SolvedArc[], header: Header): HduToWrite[] {
  const width = Math.max(...solved.map(({ arc }) => arc.slit.end));
  const data = new Float32Array(width * solved.length).fill(NaN);
  solved.forEach(({ arc }, row) => data.set(arc.flux, row * width + arc.slit.start));
  return [
    { header: header.set('AIRORVAC', 'air') },
    { name: 'SLITS', table: solutionTable(solved.map(({ arc, solution }) => slitSolutionOf(arc, solution))) },
    lineTable(solved),
    { name: 'ARC', image: { width, height: solved.length, data } },
  ];
}

/** A solution from before the column WIDTH still holds the arc and its lines. */
function withMeasuredWidths(solutions: SlitSolution[], hdus: readonly Hdu[]): SlitSolution[] {
  const lines = extensionNamed(hdus, 'LINES', 'table').readTable();
  const [ids, x, used] = ['SLITID', 'X', 'USED'].map((name) => numericColumn(lines, name));
  const { width, data } = extensionNamed(hdus, 'ARC', 'image').readImage();
  return solutions.map((solution, row) => {
    const { slit } = solution;
    const flux = data.subarray(row * width + slit.start, row * width + slit.end);
    const columns = [...x].filter((_, k) => ids[k] === slit.id && used[k]);
    return { ...solution, widths: measureLineWidths(solution, flux, columns, collapseReach(slit)) };
  });
}

export function readSolution(hdus: readonly Hdu[]): StoredSolution {
  checkProduct(hdus, 'WAVE_SOLUTION');
  const { header } = hdus[0];
  const table = extensionNamed(hdus, 'SLITS', 'table').readTable();
  const solutions = readSolutions(table);
  return {
    header,
    solutions: findColumn(table, 'WIDTH') ? solutions : withMeasuredWidths(solutions, hdus),
    warnings: storedWarnings(header),
  };
}
