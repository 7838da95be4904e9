export { arenaBytes } from './arena.js';
export type { PoolOption, ThreadPool } from './job.js';
export { medianFilter } from './median-filter.js';
export * from './pixels.js';
export * from './resample.js';
export * from './spline.js';
export { stackFrames, type Stack, type StackMethod, type StackOptions } from './stack.js';
export { transposeImage } from './transpose.js';
