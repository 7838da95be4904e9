import { defineCommand, EXIT, UsageError } from '../command.js';

export const simulate = defineCommand<{ out: string; seed: string }>({
  name: 'simulate',
  summary: 'Write a simulated long-slit night and its known truth, to try or test a reduction.',
  arguments: [],
  options: [
    { flags: '--out <OUT>', direction: 'out', required: true, description: 'A new or empty folder.' },
    { flags: '--seed <N>', default: '1', description: 'A whole number that sets the optics, objects and noise.' },
  ],
  notes: [
    "The frames go to OUT/raw. OUT/truth.json gives each object's wavelengths, flux, sky and least possible noise.",
    'Reduce the night with "slitworks reduce OUT/raw --out OUT/reduced".',
  ],
  example: 'slitworks simulate --out night --seed 7',
  async run(_, { out, seed }) {
    if (!/^\d{1,15}$/.test(seed))
      throw new UsageError(`--seed must be a whole number of up to 15 digits, not "${seed}".`);
    const { existsSync, readdirSync, writeFileSync } = await import('node:fs');
    const { join } = await import('node:path');
    // Simulated frames must never replace or mix with real ones.
    if (existsSync(out) && readdirSync(out).length > 0) throw new Error(`${out} is not empty. Name a new folder.`);
    const { writeNight } = await import('../../simulator/index.js');
    const [raw, truthFile] = [join(out, 'raw'), join(out, 'truth.json')];
    const { frames, truth } = writeNight(raw, { seed: Number(seed) });
    writeFileSync(truthFile, `${JSON.stringify(truth)}\n`);
    process.stdout.write(`Wrote ${frames.length} frames to ${raw} and their truth to ${truthFile}.\n`);
    return EXIT.done;
  },
});
