import { BINARY_BASE64, MEMORY_FLAGS_OFFSET } from './generated/binary.js';

export const KERNEL_NAMES = [
  'accumulateSpline',
  'addBand',
  'addScaled',
  'addShotNoise',
  'bandCut',
  'binResiduals',
  'blockExtremes',
  'cleanPixels',
  'copyColumns',
  'copyKnown',
  'decodeDoubles',
  'decodeFloats',
  'decodeIntegers',
  'decodeLongs',
  'divideByLight',
  'estimateFluxes',
  'evaluatePowers',
  'evaluateSpline',
  'factorBanded',
  'fillBand',
  'findBright',
  'flattenPixels',
  'invertBanded',
  'layGrid',
  'layShape',
  'level',
  'modelVariance',
  'rankMedian',
  'resample',
  'samplePulls',
  'sampleShape',
  'sampleTable',
  'shiftedSums',
  'scaleWithErrors',
  'shrinkDepartures',
  'slidingMedian',
  'solveBanded',
  'squareRoots',
  'squares',
  'stack',
  'straightenColumns',
  'subtractBanded',
  'subtractSky',
  'sumAperture',
  'sumDepartures',
  'sumGeometry',
  'sumMisfit',
  'sumWords',
  'swapWords',
  'tiltRows',
  'transpose',
  'weighFactor',
  'weighSky',
] as const;

export type KernelName = (typeof KERNEL_NAMES)[number];
export type Kernels = Record<KernelName, (...args: number[]) => number>;

const SHARED_MEMORY_FLAG = 2;

/** One binary serves both kinds of memory: they differ in one bit of its import. */
export function compileKernels({ shared }: { shared: boolean }): WebAssembly.Module {
  const text = atob(BINARY_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  if (shared) bytes[MEMORY_FLAGS_OFFSET] |= SHARED_MEMORY_FLAG;
  return new WebAssembly.Module(bytes);
}

export function instantiateKernels(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
}
