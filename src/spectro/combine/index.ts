export { coaddSpectra, type Coadd, type CoaddInput, type CoaddOptions, type Contribution } from './coadd.js';
export { commonGrid, type GridOptions } from './grid.js';
export { matchObjects } from './match-objects.js';
export { resampleSpectrum, type FluxKind, type ResampledSpectrum } from './resample.js';
