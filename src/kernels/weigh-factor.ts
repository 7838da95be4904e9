import { checkLength } from './checks.js';
import { inBands, runJob } from './job.js';

const BAND_PIXELS = 1 << 13;

/** At a true signal `m` a pixel's variance is `floor + shot * m`. `s` is its distance from the slit's centre. */
export interface NoisyPixels {
  data: Float32Array;
  floor: Float32Array;
  shot: Float32Array;
  mask: Uint16Array;
  s: Float32Array;
}

/**
 * Sets what the unflagged pixels within `reach` of the centre say of one factor of `data = own * other`. The weights
 * allow for an error of 1%. With `own`, that factor's earlier estimate, pixels that stray by 5 sigma and 10% get none.
 */
export function weighFactor(
  { data, floor, shot, mask, s }: NoisyPixels,
  { other, own, reach }: { other: Float32Array; own?: Float32Array; reach: number },
  { value, weight }: { value: Float32Array; weight: Float32Array },
): void {
  const inputs = [data, floor, shot, mask, s, other, own];
  for (const array of [...inputs, value, weight]) if (array) checkLength('Each array', array, data.length);
  const bands = inBands(data.length, BAND_PIXELS, (slot, start, end) => {
    const addresses = inputs.map((array) => (array ? slot.put(array.subarray(start, end)) : 0));
    return {
      args: [...addresses, end - start, reach],
      collect() {
        slot.take(addresses[0], value.subarray(start, end));
        slot.take(addresses[1], weight.subarray(start, end));
      },
    };
  });
  runJob({ kernel: 'weighFactor', nanoseconds: 0, ...bands });
}
