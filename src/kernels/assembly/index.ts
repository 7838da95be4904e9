// Kernels take pointers and numbers only. They have no allocator and no static data, so threads can share one memory.
// They may read and write up to one vector past the end of a buffer: the arena leaves room for that.
export { shrinkDepartures, sumDepartures } from './pattern';
export { decodeIntegers, decodeLongs, decodeFloats, decodeDoubles, swapWords, sumWords } from './pixels';
export { samplePulls, sumAperture } from './aperture';
export { addScaled, addShotNoise, evaluatePowers, scaleWithErrors, squareRoots, squares } from './arithmetic';
export { bandCut } from './band-cut';
export { blockExtremes } from './blocks';
export { addBand, fillBand } from './band';
export { factorBanded, invertBanded, solveBanded, subtractBanded } from './banded';
export { copyColumns } from './columns';
export { level } from './level';
export { estimateFluxes, layShape, sampleShape, sumGeometry } from './profile';
export { rankMedian } from './rank-median';
export { resample } from './resample';
export { cleanPixels, findBright, flattenPixels, layGrid, modelVariance } from './scene';
export { binResiduals, sampleTable, subtractSky, sumMisfit, weighSky } from './sky';
export { shiftedSums } from './shifted-sums';
export { divideByLight } from './response';
export { slidingMedian } from './sliding-median';
export { accumulateSpline } from './spline-equations';
export { evaluateSpline } from './spline-values';
export { stack } from './stack';
export { copyKnown, straightenColumns, tiltRows } from './straighten';
export { transpose } from './transpose';
export { weighFactor } from './weigh-factor';
