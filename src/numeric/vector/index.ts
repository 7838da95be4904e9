export { add, divide, dot, exponential, logarithm, multiply, power, sqrt, subtract } from './arithmetic.js';
export { VectorError, type VectorErrorCode } from './checks.js';
export { correlate, type Correlation, type CorrelationOptions } from './correlate.js';
export { copy, create, extract, get, resize, set } from './elements.js';
export { lowPass, type LowPassKind, medianFilter } from './filters.js';
export { fitGaussian, gaussianAt, type Gaussian, type GaussianFit, type GaussianOptions } from './fit-gaussian.js';
export { kernelProfile, type KernelName } from './kernel-profile.js';
export { find, sort } from './order.js';
export { max, mean, median, min, stdev } from './summary.js';
