export type { CountSpectrum } from './bin-standard.js';
export * from './calibrate-flux.js';
export type { FluxExposure } from './exposure.js';
export type { ResponseForm } from './fit-curve.js';
export { parseRegions, STELLAR_LINES, TELLURIC_BANDS, type WavelengthRegion } from './regions.js';
export * from './response.js';
export { curveAt, curveOf, standardFluxOf, type Curve, type FluxUnit, type StandardFlux } from './tables.js';
