import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { NightOptions } from './options.js';
import { simulateNight, type SimulatedNight } from './simulate-night.js';

/** Simulates a night and writes its frames, and nothing else, into a folder. */
export function writeNight(folder: string, options: NightOptions = {}): SimulatedNight {
  const night = simulateNight(options);
  mkdirSync(folder, { recursive: true });
  for (const { name, bytes } of night.frames) writeFileSync(join(folder, name), bytes);
  return night;
}
