import { medianFilter } from '../../kernels/index.js';
import { Refusal } from '../verdict.js';
import { denoiseMaster } from './denoise.js';
import { varianceOf, type Frame, type Master } from './frame.js';
import type { Region } from './layout.js';
import { Flag } from './mask.js';
import { combineFrames, type StackOptions } from './stack.js';

/** The dark current in adu per second, from bias-subtracted darks of any exposure times. */
export function masterDark(
  darks: readonly { frame: Frame; seconds: number }[],
  amplifiers: readonly Region[],
  options: StackOptions = {},
): Master & { hotPixels: number } {
  const longest = Math.max(...darks.map(({ seconds }) => seconds));
  if (!(longest > 0))
    throw new Refusal(
      'no-exposure-time',
      'The darks have no exposure time. Supply it for each frame, or use them as biases.',
    );
  // A much shorter dark, scaled up, would add little but its read noise.
  const used = darks.filter(({ seconds }) => seconds >= 0.4 * longest);
  const stack = combineFrames(
    used.map(({ frame }) => frame),
    { ...options, scales: used.map(({ seconds }) => longest / seconds) },
  );
  const { width, height, data, mask } = stack;
  const variance = varianceOf(stack);
  const surroundings = medianFilter(stack, 2, 2, options);
  let hotPixels = 0;
  for (let i = 0; i < data.length; i++) {
    if (mask[i] !== 0) mask[i] = Flag.badPixel;
    if (!(data[i] - surroundings[i] > 6 * Math.sqrt(variance[i]))) continue;
    hotPixels++;
    // In one frame a hot pixel cannot be told from a cosmic ray.
    if (used.length === 1) mask[i] = Flag.badPixel;
  }
  const master = denoiseMaster({ width, height, data, variance, mask }, amplifiers);
  for (let i = 0; i < data.length; i++) {
    data[i] /= longest;
    variance[i] /= longest * longest;
  }
  return { ...master, hotPixels };
}
