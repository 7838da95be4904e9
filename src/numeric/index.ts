export * from './banded.js';
export * from './gaussian.js';
export * from './image.js';
export * from './interpolate.js';
export * from './least-squares.js';
export * from './polynomial.js';
export * from './random.js';
export * from './statistics.js';
