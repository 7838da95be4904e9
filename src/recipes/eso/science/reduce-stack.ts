import type { FrameFacts } from '../../../instruments/facts.js';
import { sum } from '../../../numeric/statistics.js';
import { extractDithered, offsetBetween } from '../../../spectro/dither/extract-dithered.js';
import type { RefusedSlit } from '../../../spectro/extract/extract-frame.js';
import { Refusal, type Reason } from '../../../spectro/verdict.js';
import type { RecipeInput } from '../../recipe.js';
import { withFits, type StepContext } from '../../steps/inputs.js';
import { loadRawFrame, type RawFrame } from '../../steps/raw-frame.js';
import { checkSetup, named } from '../check-setup.js';
import type { EsoCalibrations } from '../read-calibrations.js';
import { pointingOffset } from './on-the-sky.js';
import { skyMethodOf, stackOptionsOf, type DitherParameters, type ScienceParameters } from './parameters.js';
import { engineOptions, reduceEsoExposure, selectObjects, type ScienceReduction } from './reduce-exposure.js';

/** Pixels by which the headers and the objects may disagree on an offset before a stack is blurred. */
const OFFSET_TOLERANCE = 1.5;

type Exposure = Pick<ScienceReduction, 'slits' | 'refused' | 'warnings'> & { name: string; facts: FrameFacts };

function offsetOf(first: ScienceReduction, other: Exposure, compute: boolean, warnings: Reason[]): number {
  const { name } = other;
  const stated = pointingOffset(first.raw, other, first.mask);
  const measured = offsetBetween(first.slits, other.slits);
  const offset = compute ? (measured ?? stated) : (stated ?? measured);
  if (offset === undefined) {
    throw new Refusal(
      'no-dither-offset',
      `Neither the header of ${name} nor its objects tell its offset. Set dither=false if the telescope did not move.`,
    );
  }
  if ((compute ? measured : stated) === undefined) {
    const [failed, used] = compute ? ['objects', 'header'] : ['header', 'objects'];
    const message = `The ${failed} of ${name} gave no offset, so that of its ${used} was used.`;
    warnings.push({ code: 'dither-offset-replaced', message });
  } else if (measured !== undefined && Math.abs(measured - offset) > OFFSET_TOLERANCE) {
    const message = `The header of ${name} gives an offset of ${offset.toFixed(1)} pixels, but its objects moved by ${measured.toFixed(1)}. Set compute=true.`;
    warnings.push({ code: 'dither-offset-doubtful', message });
  }
  return offset;
}

function secondsOf({ name, facts: { exposureTime } }: Pick<Exposure, 'name' | 'facts'>): number {
  if (exposureTime !== undefined && exposureTime > 0) return exposureTime;
  throw new Refusal(
    'no-exposure-time',
    `${name} has no exposure time by which to weight it. Supply it for this frame.`,
  );
}

/** The facts of one exposure as long as all together, with their mean airmass and their mean time as its middle. */
export function combinedFacts(exposures: readonly Pick<Exposure, 'name' | 'facts'>[]): FrameFacts {
  const seconds = exposures.map(secondsOf);
  const total = sum(seconds);
  const average = (of: (facts: FrameFacts, own: number) => number): number | undefined =>
    sum(exposures.map(({ facts }, k) => of(facts, seconds[k]) * seconds[k])) / total || undefined;
  return {
    ...exposures[0].facts,
    exposureTime: total,
    airmass: average(({ airmass = NaN }) => airmass),
    mjd: average(({ mjd = NaN }, own) => mjd + (own - total) / 2 / 86400),
  };
}

/** Refuses, before any is reduced, exposures of another set-up than the first. */
async function checkExposures(context: StepContext, first: RawFrame, others: readonly RecipeInput[]): Promise<void> {
  for (const input of others) {
    const header = await withFits(input, context, ([primary]) => primary.header);
    checkSetup(named(first), { name: input.name, header }, 'mask');
  }
}

/** Reduces each exposure alone, then stacks them on the first and extracts the stack. */
export async function reduceEsoStack(
  context: StepContext,
  [raw, ...others]: readonly [RawFrame, ...RecipeInput[]],
  calibrations: EsoCalibrations,
  parameters: ScienceParameters & DitherParameters,
): Promise<ScienceReduction> {
  await checkExposures(context, raw, others);
  // Each exposure needs its own sky taken off, and every object counts in finding its offset.
  const alone = {
    ...parameters,
    detection: 0,
    cont_radius: 0,
    skylocal: parameters.skylocal || skyMethodOf(parameters) === 'none',
  };
  const share = (k: number): StepContext => ({
    ...context,
    progress: (fraction, message) => context.progress((0.8 * (k + fraction)) / (others.length + 1), message),
  });
  const first = await reduceEsoExposure(share(0), raw, calibrations, alone);
  const exposures: Exposure[] = [{ ...first, name: raw.input.name, facts: raw.facts }];
  for (const input of others) {
    const next = await loadRawFrame(input, context);
    const { slits, refused, warnings } = await reduceEsoExposure(share(exposures.length), next, calibrations, alone);
    exposures.push({ slits, refused, warnings, name: input.name, facts: next.facts });
  }

  const warnings = exposures.flatMap((exposure) => exposure.warnings);
  const placed = exposures.map((exposure, k) => ({
    ...exposure,
    seconds: secondsOf(exposure),
    offset: k > 0 && parameters.dither ? offsetOf(first, exposure, parameters.compute, warnings) : 0,
  }));
  const offsets = placed.map(({ offset }) => offset);
  const fringing = parameters.fringing && Math.max(...offsets) - Math.min(...offsets) >= parameters.offset;
  const options = {
    ...(await engineOptions(context, raw, parameters)),
    stack: stackOptionsOf(parameters),
    fringeOffset: fringing ? parameters.offset : undefined,
  };
  const refused: RefusedSlit[] = [];
  const { slits, globalSky, fringes } = extractDithered(placed, options, refused);
  return {
    ...first,
    raw: { ...raw, facts: combinedFacts(exposures) },
    slits: selectObjects(slits, parameters),
    globalSky,
    fringes: fringing ? fringes : undefined,
    exposures: placed.map(({ facts, offset }) => ({ facts, offset })),
    refused: [
      ...exposures.flatMap((exposure) => exposure.refused),
      ...refused.map((part) => ({ ...part, frame: raw.input.name })),
    ],
    warnings,
  };
}
