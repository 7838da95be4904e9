import { isBad } from '../../spectro/detector/mask.js';

/**
 * The mean and its error over an odd `width` of rows, of which the masked count for nothing and become NaN.
 * The rows weigh the same, since weights from noisy errors would pull lines and faint continua down.
 */
export function smooth(
  { flux, error, quality }: { flux: Float64Array; error: Float64Array; quality: Uint16Array },
  width: number,
): { flux: Float64Array; error: Float64Array } {
  const reach = Math.floor(width / 2);
  const usable = Uint8Array.from(quality, (flags) => Number(!isBad(flags)));
  const result = { flux: new Float64Array(flux.length).fill(NaN), error: new Float64Array(flux.length).fill(NaN) };
  for (let i = 0; i < flux.length; i++) {
    if (!usable[i]) continue;
    let [total, variance, count] = [0, 0, 0];
    for (let k = Math.max(0, i - reach); k <= Math.min(flux.length - 1, i + reach); k++) {
      if (!usable[k]) continue;
      total += flux[k];
      variance += error[k] * error[k];
      count++;
    }
    result.flux[i] = total / count;
    result.error[i] = Math.sqrt(variance) / count;
  }
  return result;
}
