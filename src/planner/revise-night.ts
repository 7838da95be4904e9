import { labelledKind } from '../instruments/classify.js';
import { parseNumber } from '../instruments/header-values.js';
import { compareSiblings } from '../instruments/siblings.js';
import { classifyFrame, type StandardSource } from '../instruments/summary.js';
import type { ReadFrame } from './sorted-frames.js';

/** How far an encoder's readings of one setting differ: in degrees, and as a share of a wavelength or a step count. */
const JITTER = { absolute: 0.02, relative: 6e-4 };

function groups(frames: readonly ReadFrame[], keyOf: (frame: ReadFrame) => unknown[]): ReadFrame[][] {
  const byKey = new Map<string, ReadFrame[]>();
  for (const frame of frames) {
    const key = JSON.stringify(keyOf(frame));
    if (!byKey.get(key)?.push(frame)) byKey.set(key, [frame]);
  }
  return [...byKey.values()];
}

const detectorOf = ({ facts, summary }: ReadFrame) => [facts.instrument, summary.images.map(({ shape }) => shape)];

function reviseKinds(frames: ReadFrame[], references: StandardSource): void {
  const [{ layout, profile }] = frames;
  const siblings = compareSiblings(
    frames.map(({ summary, overrides, profile }) => ({
      pixels: summary.pixels,
      labelled: overrides?.kind ?? labelledKind(summary.header, profile),
    })),
    { axis: layout?.dispersionAxis ?? 'x', certain: profile.detector?.dispersionAxis !== undefined },
  );
  for (const frame of frames.filter(({ overrides }) => !overrides?.kind)) {
    Object.assign(frame, { unusable: undefined }, classifyFrame(frame.summary, frame, references, siblings));
  }
}

/** Gives one name to the readings of a grating's angle that differ only by jitter. */
function steadySettings(frames: ReadFrame[]): void {
  const readings = frames
    .map((frame) => ({ frame, value: parseNumber(frame.facts.setting) ?? NaN }))
    .filter(({ frame, value }) => !Number.isNaN(value) && frame.overrides?.setting === undefined)
    .sort((a, b) => a.value - b.value);
  let first = readings[0];
  for (const reading of readings) {
    const jitter = Math.max(JITTER.absolute, JITTER.relative * Math.abs(first.value));
    if (reading.value - first.value > jitter) first = reading;
    reading.frame.facts.setting = first.frame.facts.setting;
  }
}

/** Judges each frame again beside the others of its detector, and mends set-ups that an encoder's jitter splits. */
export function reviseNight(frames: readonly ReadFrame[], references: StandardSource): void {
  const readable = frames.filter(({ layout }) => layout);
  for (const group of groups(readable, detectorOf)) reviseKinds(group, references);
  for (const group of groups(readable, (frame) => [...detectorOf(frame), frame.facts.disperser])) {
    steadySettings(group);
  }
}
