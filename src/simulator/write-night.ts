import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { NightOptions } from './options.js';
import { simulateNight, type SimulatedNight } from './simulate-night.js';

export function writeFrames(folder: string, files: readonly { name: string; bytes: Uint8Array }[]): void {
  mkdirSync(folder, { recursive: true });
  for (const { name, bytes } of files) writeFileSync(join(folder, name), bytes);
}

/** Simulates a night and writes its frames, and nothing else, into a folder. */
export function writeNight(folder: string, options: NightOptions = {}): SimulatedNight {
  const night = simulateNight(options);
  writeFrames(folder, night.frames);
  return night;
}
