export * from './average.js';
export type { BeamSpectrum } from './bin-spectra.js';
export * from './check-standard.js';
export * from './judge-stokes.js';
export * from './linear.js';
export {
  checkRetarderAngles,
  type Modulation,
  type Retarder,
  type RetarderSetting,
  type StokesName,
  type SwapPair,
} from './modulation.js';
export * from './pair-objects.js';
export { measureStokes, type Measured, type StokesParameter, type StokesSpectrum } from './stokes.js';
