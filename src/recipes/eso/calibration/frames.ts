import { addScaled, type ThreadPool } from '../../../kernels/index.js';
import { checkSameSize } from '../../../spectro/detector/calibrate.js';
import type { Frame } from '../../../spectro/detector/frame.js';
import { Flag, forEachFlagged } from '../../../spectro/detector/mask.js';
import { sumFrames, type StackOptions } from '../../../spectro/detector/stack.js';
import { combineFlats, type CombinedFlat } from '../../../spectro/flat/combine-flats.js';
import type { Reason } from '../../../spectro/verdict.js';
import { checkFits } from '../../products/geometry-cards.js';
import type { StoredMaster } from '../../products/master-file.js';
import { calibrateRaw } from '../../steps/detector-calibration.js';
import type { RawFrame } from '../../steps/raw-frame.js';

export interface LampFrames {
  arc: Frame;
  flat: CombinedFlat;
  /** The mean exposure of the flats that were used, in seconds. */
  flatSeconds?: number;
  warnings: Reason[];
}

function flagNonlinear({ assembled }: RawFrame, level: number): void {
  const { width, data, mask, amplifiers } = assembled;
  for (const { region, overscanLevel = 0 } of amplifiers) {
    const limit = level - overscanLevel;
    for (let y = region.y0; y < region.y1; y++) {
      for (let i = y * width + region.x0, end = y * width + region.x1; i < end; i++)
        if (data[i] > limit && mask[i] === 0) mask[i] = Flag.nonlinear;
    }
  }
}

/** A flat less the bias. Beside a flat's photon noise one read noise is as good as another, so it shares the arc's floor. */
function calibrateLike(arc: Frame, raw: RawFrame, bias?: StoredMaster): Frame {
  if (!bias || raw.facts.biasRemoved || raw.input.overrides?.readNoise) return calibrateRaw(raw, { bias });
  const { data, mask, gain } = raw.assembled;
  checkFits(bias.header, raw);
  checkSameSize(arc, raw.assembled, `flat ${raw.input.name}`);
  addScaled(data, bias.data, -1);
  forEachFlagged(bias.mask, (i) => (mask[i] |= bias.mask[i]));
  return { ...arc, data, mask, gain };
}

/** The summed arc and the stacked flat, less the bias. It takes over the pixels of the raw frames. */
export function combineLampFrames(
  { arcs, flats, bias }: { arcs: readonly RawFrame[]; flats: readonly RawFrame[]; bias?: StoredMaster },
  { stack, nonlinearLevel, pool }: { stack?: StackOptions; nonlinearLevel?: number; pool?: ThreadPool },
): LampFrames {
  if (nonlinearLevel !== undefined) for (const raw of flats) flagNonlinear(raw, nonlinearLevel);
  const lamps = arcs.map((raw) => calibrateRaw(raw, { bias }));
  const flat = combineFlats(
    flats.map((raw) => ({ name: raw.input.name, frame: calibrateLike(lamps[0], raw, bias) })),
    { ...stack, pool },
  );
  const used = flats.filter(({ input }) => flat.used.includes(input.name));
  const flatSeconds = used.reduce((total, { facts }) => total + (facts.exposureTime ?? 0) / used.length, 0);
  return {
    arc: sumFrames(lamps),
    flat,
    flatSeconds: flatSeconds || undefined,
    warnings: [...flat.warnings, ...(bias?.warnings ?? [])],
  };
}
