import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { simulateNight, type SimulatedFrame, writeFrames } from '../../../src/simulator/index.js';
import { fluxNight } from '../../support/flux-night.js';
import { scratchFolder } from '../../support/outside.js';
import type { ExampleFolder } from './example.js';

export type Frames = (kind?: string) => string[];

/** The paths of a night's frames of one kind, or of all. It is simulated when first asked for. */
export function lazyNight(
  simulate: () => { frames: readonly Pick<SimulatedFrame, 'name' | 'bytes' | 'kind'>[] },
): Frames {
  let files: { kind: string; path: string }[] | undefined;
  return (kind) => {
    if (!files) {
      const [folder, { frames }] = [scratchFolder(), simulate()];
      writeFrames(folder, frames);
      files = frames.map((frame) => ({ kind: frame.kind, path: join(folder, frame.name) }));
    }
    return files.filter((file) => kind === undefined || file.kind === kind).map(({ path }) => path);
  };
}

/** With a target, `target.fits`, and a standard star, `star.fits`. */
export const longSlit = lazyNight(() =>
  simulateNight({ ...fluxNight(1), detector: { height: 64 }, calibrations: { biases: 2, darks: 2, flats: 2 } }),
);

/** The files that another example wrote into one of its folders, whose names match. */
export async function productsOf(folder: ExampleFolder, example: string, out: string, pattern: RegExp) {
  const place = (await folder.after(example)).path(out);
  return readdirSync(place, { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(place, name));
}
