export { artificialSpectrum } from './artificial-spectrum.js';
export { nearest } from './line-places.js';
export { locateArcLines } from './locate-lines.js';
export * from './location.js';
export { convertOffset } from './zero-point.js';
