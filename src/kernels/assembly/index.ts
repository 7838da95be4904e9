// Kernels take pointers and numbers only. They have no allocator and no static data, so threads can share one memory.
// They may read and write up to one vector past the end of a buffer: the arena leaves room for that.
export {
  decodeIntegers,
  decodeLongs,
  decodeFloats,
  decodeDoubles,
  squareRoots,
  squares,
  subtract,
  swapWords,
  sumWords,
} from './pixels';
export { copyColumns } from './columns';
export { level } from './level';
export { rankMedian } from './rank-median';
export { resample } from './resample';
export { slidingMedian } from './sliding-median';
export { accumulateSpline } from './spline-equations';
export { evaluateSpline } from './spline-values';
export { stack } from './stack';
export { transpose } from './transpose';
