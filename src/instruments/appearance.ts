import type { PixelStatistics } from './pixel-statistics.js';

/** `smooth` is a flat, or a direct image, whose stars most cuts miss. */
export type Appearance = 'blank' | 'smooth' | 'lines' | 'trace';

/** Adu. More scatter than this is the photon noise of a lit frame, not read noise. */
const HIGHEST_READ_NOISE = 30;
/** Amplifiers that share an image differ in level by several times the noise. */
const BLANK_RANGE_SIGMAS = 20;

/** What the pixels look like, given the raw axis of the dispersion. */
export function appearanceOf(pixels: PixelStatistics, dispersionAxis: 'x' | 'y'): Appearance {
  const [along, across] = dispersionAxis === 'x' ? [pixels.x, pixels.y] : [pixels.y, pixels.x];
  if (across.peaks > 0 && across.tallest > 0.02 * along.tallest) return 'trace';
  if (along.peaks >= 3) return 'lines';
  const level = pixels.maximum - pixels.low <= BLANK_RANGE_SIGMAS * pixels.noise && pixels.noise < HIGHEST_READ_NOISE;
  return level && along.peaks === 0 ? 'blank' : 'smooth';
}
