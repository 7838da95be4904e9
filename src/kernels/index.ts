export * from './aperture.js';
export { arenaBytes } from './arena.js';
export * from './arithmetic.js';
export { BAND_LINES, cutThroughBand } from './band-cut.js';
export { blockExtremes } from './blocks.js';
export * from './band.js';
export { runBanded } from './banded.js';
export { copyColumns, type ColumnRuns } from './columns.js';
export type { PoolOption, ThreadPool } from './job.js';
export { copyLevelled, placeOf, type Levelling, type Placement } from './level.js';
export { medianFilter } from './median-filter.js';
export * from './pattern.js';
export * from './pixels.js';
export * from './profile.js';
export * from './resample.js';
export { divideByLight } from './response.js';
export * from './scene.js';
export { withScratch } from './scratch.js';
export { sumShifted } from './shifted-sums.js';
export * from './sky.js';
export * from './spline.js';
export { memoryOf, type Memory } from './shared-copy.js';
export { stackFrames, type Stack, type StackMethod, type StackOptions } from './stack.js';
export * from './straighten.js';
export { transposeImage } from './transpose.js';
export { weighFactor } from './weigh-factor.js';
export {
  beginWork,
  bufferLike,
  defineWork,
  floatsForWork,
  readyForWork,
  shareWork,
  sharingPool,
  type Pending,
  type Work,
} from './work.js';
