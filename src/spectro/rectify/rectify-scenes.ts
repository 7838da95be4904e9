import {
  addScaled,
  cleanPixels,
  defineWork,
  modelVariance,
  straightenColumns,
  withScratch,
} from '../../kernels/index.js';
import type { Scene } from '../extract/band.js';
import { litRuns } from '../slits/slit-grid.js';
import type { PlacedSolution, WavelengthGrid } from './layout.js';
import { binEdges } from './pixel-map.js';
import { edgesOnSlit, newRowsOf, placeSlit } from './rectify.js';

export interface SceneOrder {
  scene: Scene;
  solution: PlacedSolution;
  grid: WavelengthGrid;
  detectorHeight: number;
  /** The flags of the pixels whose model takes their place. */
  replaced: number;
  /** Multiplies all values. */
  factor: number;
  /** The rectified images of the whole frame, from `floatsForWork`. The slit writes its own rows. */
  into: Record<'all' | 'variance' | 'sky', Float32Array>;
}

function rectifyScene({ scene, solution, grid, detectorHeight, replaced, factor, into }: SceneOrder): void {
  const runs = litRuns(scene.cut, detectorHeight);
  const rows = newRowsOf(solution, detectorHeight, true);
  const edges = edgesOnSlit(solution, binEdges(grid));
  withScratch(scene.sky.length, 1, ([values]) =>
    withScratch(scene.cut.columns * rows.length, 2, ([data, variance]) => {
      addScaled(values.fill(0), scene.sky, factor);
      const straight = straightenColumns(values, runs, rows, { into: data });
      placeSlit(straight, solution, edges, { data: into.sky });
      cleanPixels(scene, values, { replaced, skyShare: 0, factor });
      straightenColumns(values, runs, rows, { into: data });
      modelVariance(scene, values, factor * factor);
      straightenColumns(values, runs, rows, { into: variance, isVariance: true });
      placeSlit({ ...straight, variance }, solution, edges, { data: into.all, variance: into.variance });
    }),
  );
}

/** Rectifies an extracted slit from its cut-out: its pixels with their variance, and its sky. */
export const RECTIFY_SCENE = defineWork('rectify-scene', rectifyScene);
