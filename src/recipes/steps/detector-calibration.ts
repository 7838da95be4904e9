import { calibrateFrame, type CalibratedFrame } from '../../spectro/detector/calibrate.js';
import { Refusal, type Reason } from '../../spectro/verdict.js';
import { checkFits } from '../products/geometry-cards.js';
import { readMaster, type StoredMaster } from '../products/master-file.js';
import { inputsTagged, withFits, type StepContext } from './inputs.js';
import type { RawFrame } from './raw-frame.js';

export interface DetectorMasters {
  bias?: StoredMaster;
  dark?: StoredMaster;
}

export async function loadMaster(context: StepContext, tag: string): Promise<StoredMaster | undefined> {
  const input = inputsTagged(context, tag).at(0);
  return input && withFits(input, context, (hdus) => readMaster(hdus, tag));
}

export async function loadDetectorMasters(context: StepContext): Promise<DetectorMasters> {
  return { bias: await loadMaster(context, 'MASTER_BIAS'), dark: await loadMaster(context, 'MASTER_DARK') };
}

/** A raw frame less its bias and dark current, with the read noise that the biases showed unless the user stated one. */
export function calibrateRaw(raw: RawFrame, { bias, dark }: DetectorMasters): CalibratedFrame {
  const { assembled, facts, input } = raw;
  for (const master of [bias, dark]) if (master) checkFits(master.header, raw);
  if (dark && facts.exposureTime === undefined) {
    throw new Refusal(
      'no-exposure-time',
      `${input.name} has no exposure time by which to scale the dark. Supply it for this frame.`,
    );
  }
  const measured = assembled.amplifiers.map((_, k) => bias?.header.number(`RDNOIS${k + 1}`) ?? 0);
  const stated = input.overrides?.readNoise;
  return calibrateFrame(assembled, {
    bias,
    dark: dark && !facts.biasRemoved ? { master: dark, seconds: facts.exposureTime ?? 0 } : undefined,
    readNoise:
      stated !== undefined
        ? measured.map(() => stated / assembled.gain)
        : measured.every((noise) => noise > 0)
          ? measured
          : undefined,
    biasRemoved: facts.biasRemoved,
  });
}

export function biasWarnings(raw: RawFrame, frame: CalibratedFrame, { bias }: DetectorMasters): Reason[] {
  if (bias || raw.facts.biasRemoved) return [];
  const source = frame.biasGuessed ? 'the darkest part of the frame' : 'the overscan or unlit strip';
  return [
    {
      code: 'no-bias',
      message: `There is no master bias, so only a level from ${source} was removed. Add bias frames to remove its pattern.`,
    },
  ];
}
