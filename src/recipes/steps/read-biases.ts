import { biasNoise } from '../../spectro/detector/noise.js';
import type { RecipeInput } from '../recipe.js';
import { beginRawFrame, finishRawFrames, type BegunRawFrame } from './begin-raw-frame.js';
import type { StepContext } from './inputs.js';
import { loadRawFrame, type RawFrame, type RawFrameOptions } from './raw-frame.js';

/** So many frames may be in memory at once, which lets threads share them. */
const MOST_AT_ONCE = 7;

export interface BiasReading extends RawFrameOptions {
  /** Throws if a frame does not go with the first. */
  check(raw: RawFrame, first: RawFrame): void;
  /** Is given each frame in turn, and may overwrite its pixels. */
  take(raw: RawFrame): void | Promise<void>;
}

async function* inTurn(inputs: readonly RecipeInput[], context: StepContext, options: RawFrameOptions) {
  const begun: BegunRawFrame[] = [];
  for (const [index, input] of inputs.entries()) {
    context.progress((0.4 * index) / inputs.length, `Reading ${input.name}`);
    if (inputs.length > MOST_AT_ONCE) yield await loadRawFrame(input, context, options);
    else begun.push(await beginRawFrame(input, context, options));
  }
  yield* await finishRawFrames(begun.splice(0));
}

/** Reads biases in memory that does not grow with their number, and measures each amplifier's read noise in the last two. */
export async function readBiases(
  inputs: readonly RecipeInput[],
  context: StepContext,
  reading: BiasReading,
): Promise<{ first: RawFrame; last: RawFrame; readNoise: number[] }> {
  const held: RawFrame[] = [];
  let first: RawFrame | undefined;
  for await (const raw of inTurn(inputs, context, reading)) {
    reading.check(raw, (first ??= raw));
    held.push(raw);
    if (held.length > 2) await reading.take(held.splice(0, 1)[0]);
  }
  const [last, previous] = held.toReversed();
  const { assembled } = last;
  const readNoise = assembled.amplifiers.map(({ region }) => biasNoise(assembled, previous?.assembled, region));
  for (const raw of held) await reading.take(raw);
  return { first: first ?? last, last, readNoise };
}
