import { resampleRows } from '../../kernels/index.js';
import { median } from '../../numeric/statistics.js';
import type { WavelengthGrid } from '../rectify/layout.js';
import { binEdges, centreColumns } from '../rectify/pixel-map.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';

export interface LampSed {
  /** Light in each bin of the grid over `norm`; 0 where the spectrum does not reach. */
  values: Float32Array;
  /** Adu in a bin, for one pixel along the slit, at the reference wavelength. */
  norm: number;
}

const NORM_BINS = 5;

/**
 * The spectral energy distribution of the flat through one slit, from its lamp spectrum by column. A spectrum that
 * does not reach the reference wavelength is normalised at its nearest end.
 */
export function lampSed(lamp: Float32Array, solution: SlitSolution, grid: WavelengthGrid, reference: number): LampSed {
  const { start, step, count } = grid;
  const edges = Float32Array.from(centreColumns(solution, binEdges(grid)), (x) => x - solution.slit.start);
  const { data } = resampleRows({ width: lamp.length, height: 1, data: lamp }, edges, count);
  const distance = (bin: number): number => Math.abs(start + (bin + 0.5) * step - reference);
  const nearest = [...data.keys()].filter((bin) => data[bin] > 0).sort((a, b) => distance(a) - distance(b));
  const norm = median(nearest.slice(0, NORM_BINS).map((bin) => data[bin]));
  return { values: data.map((value) => value / norm || 0), norm };
}
