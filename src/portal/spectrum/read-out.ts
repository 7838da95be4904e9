import { Flag } from '../../spectro/detector/mask.js';

const FLAG_WORDS: Record<keyof typeof Flag, string> = {
  badPixel: 'bad pixel',
  saturated: 'saturated',
  nonlinear: 'non-linear',
  cosmicRay: 'cosmic ray',
  lowResponse: 'low response',
  outsideSlit: 'off the slit',
  wavelengthUncertain: 'beyond the arc lines',
  noSky: 'no sky',
  partialProfile: 'partial profile',
  noResponse: 'no flux calibration',
  secondOrder: 'second order possible',
};

export const flagWords = (bits: number): string[] =>
  Object.entries(FLAG_WORDS).flatMap(([name, words]) => (bits & Flag[name as keyof typeof Flag] ? [words] : []));

export const short = (value: number): string =>
  Number.isFinite(value) ? String(Number(value.toPrecision(5))) : 'none';

/** A value to as many places as two digits of its error take. */
export function withError({ value, error }: { value: number; error: number }): string {
  if (!(error > 0)) return short(value);
  const places = Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(error))));
  return `${value.toFixed(places)} ± ${error.toFixed(places)}`;
}
