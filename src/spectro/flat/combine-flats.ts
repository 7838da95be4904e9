import { mean, median, quantile } from '../../numeric/statistics.js';
import type { Frame } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { samplePixels } from '../detector/noise.js';
import { combineFrames, type StackOptions } from '../detector/stack.js';
import { checkSameSize } from '../detector/calibrate.js';
import { Refusal, type Reason } from '../verdict.js';

export interface CombinedFlat {
  frame: Frame;
  /** The names of the frames that went in. */
  used: string[];
  /** The level of the bright parts in adu. */
  level: number;
  warnings: Reason[];
}

/** A frame is lit when its bright parts stand this many times above the read noise. */
const LIT_SIGMA = 15;
const SATURATED_SHARE = 0.005;
/** A lamp's colour drifts by more than the photon noise, so only gross outliers are cosmic rays. */
const KAPPA = 8;

function sample({ width, height }: Frame, pixels: Float32Array | Uint16Array): Float64Array {
  return samplePixels(pixels, width, { x0: 0, x1: width, y0: 0, y1: height });
}

function saturatedShare(flags: Float64Array): number {
  let count = 0;
  for (let i = 0; i < flags.length; i++) if (flags[i] & (Flag.saturated | Flag.nonlinear)) count++;
  return count / flags.length;
}

/** `values / reference` where the reference is above `least`, and NaN elsewhere. */
function brightRatios(values: Float64Array, reference: Float64Array, least: number): Float64Array {
  const ratios = new Float64Array(values.length);
  for (let i = 0; i < ratios.length; i++) ratios[i] = reference[i] > least ? values[i] / reference[i] : NaN;
  return ratios;
}

/** Averages flats at a common level. Unlit ones are left out, and saturated ones too if others are sound. */
export function combineFlats(
  flats: readonly { name: string; frame: Frame }[],
  options: StackOptions = {},
): CombinedFlat {
  const warnings: Reason[] = [];
  const rated = flats.map(({ name, frame }) => {
    checkSameSize(flats[0].frame, frame, `flat ${name}`);
    const values = sample(frame, frame.data);
    const level = quantile(values, 0.98);
    const lit = level > LIT_SIGMA * Math.sqrt(median(sample(frame, frame.floor)));
    const saturated = saturatedShare(sample(frame, frame.mask)) > SATURATED_SHARE;
    if (!lit)
      warnings.push({ code: 'flat-unlit', message: `${name} shows no lamp light and was left out of the flat.` });
    return { name, frame, values, level, lit, saturated };
  });
  const lit = rated.filter((flat) => flat.lit);
  if (lit.length === 0) {
    throw new Refusal(
      'flat-unlit',
      `No flat shows lamp light (${flats.map(({ name }) => name).join(', ')}). Take flats with the lamp on.`,
    );
  }
  const sound = lit.filter((flat) => !flat.saturated);
  for (const { name } of lit.filter((flat) => flat.saturated)) {
    const outcome = sound.length > 0 ? 'was left out of the flat' : 'gives no response there. Take shorter flats';
    warnings.push({ code: 'flat-saturated', message: `${name} is saturated in part and ${outcome}.` });
  }
  const used = sound.length > 0 ? sound : lit;
  const [reference] = used;
  const relative = used.map(({ values }) => median(brightRatios(values, reference.values, 0.3 * reference.level)));
  const scales = relative.map((level) => mean(relative) / level);
  const frame = combineFrames(
    used.map((flat) => flat.frame),
    { kappaLow: KAPPA, kappaHigh: KAPPA, ...options, scales },
  );
  return { frame, used: used.map(({ name }) => name), level: reference.level * scales[0], warnings };
}
