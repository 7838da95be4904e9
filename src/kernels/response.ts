import { overPixels } from './over-columns.js';
import type { NoisyPixels } from './weigh-factor.js';

export interface ResponseRules {
  /** The spread of the true pixel response. */
  spread: number;
  /** Fainter light than this shows no defect. */
  scatteredLight: number;
  /** Whether the response includes the transmission. */
  illumination: boolean;
  /** A response beyond one of these limits gets its flag. */
  low: { limit: number; flag: number };
  high: { limit: number; flag: number };
}

/**
 * Turns a flat's data, floor and mask into the response, its variance and its flags. Dividing by a noisy flat adds
 * noise, so a pixel is believed as far as it beats assuming 1, or wholly where it is a defect of over 4.5 sigma.
 */
export function divideByLight(
  { data, floor, shot, mask }: Omit<NoisyPixels, 's'>,
  { lamp, transmission }: { lamp: Float32Array; transmission: Float32Array },
  { spread, scatteredLight, illumination, low, high }: ResponseRules,
): void {
  const numbers = [spread * spread, scatteredLight, Number(illumination), low.limit, high.limit, low.flag, high.flag];
  overPixels('divideByLight', { read: [shot, lamp, transmission], change: [data, floor, mask] }, numbers);
}
