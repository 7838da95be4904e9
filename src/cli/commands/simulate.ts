import { suggestion } from '../../recipes/nearest-name.js';
import { MASK_INSTRUMENTS } from '../../simulator/masks/options.js';
import { defineCommand, EXIT, UsageError } from '../command.js';

const ECHELLES = { echelle: 'fibre', 'echelle-slit': 'slit', 'echelle-tilted': 'tilted' } as const;
type EchelleName = keyof typeof ECHELLES;
const isEchelle = (name: string): name is EchelleName => Object.hasOwn(ECHELLES, name);
const NIGHTS = ['long-slit', ...MASK_INSTRUMENTS, ...Object.keys(ECHELLES).filter(isEchelle)] as const;

export const simulate = defineCommand<{ out: string; seed: string; night: string }>({
  name: 'simulate',
  summary: 'Write a simulated night and its known truth, to try or test a reduction.',
  arguments: [],
  options: [
    { flags: '--out <OUT>', direction: 'out', required: true, description: 'A new or empty folder.' },
    {
      flags: '--night <KIND>',
      default: 'long-slit',
      description: `The instrument and its mode: ${NIGHTS.join(', ')}.`,
    },
    { flags: '--seed <N>', default: '1', description: 'A whole number that sets the optics, objects and noise.' },
  ],
  keywords: ['synthetic', 'mock', 'test data'],
  notes: [
    "The frames go to OUT/raw. OUT/truth.json gives each object's wavelengths, flux, sky and least possible noise.",
    "For FORS2 and VIMOS, static tables in ESO's layouts go to OUT/static.",
    'Reduce the night with "slitworks reduce OUT/raw --out OUT/reduced".',
  ],
  example: 'slitworks simulate --out night --night fors2-mxu --seed 7',
  async run(_, { out, seed, night }) {
    const instrument = NIGHTS.find((name) => name === night);
    if (!instrument)
      throw new UsageError(`--night must be one of ${NIGHTS.join(', ')}, not "${night}".${suggestion(night, NIGHTS)}`);
    if (!/^\d{1,15}$/.test(seed))
      throw new UsageError(`--seed must be a whole number of up to 15 digits, not "${seed}".`);
    const { existsSync, readdirSync, writeFileSync } = await import('node:fs');
    const { join } = await import('node:path');
    // Simulated frames must never replace or mix with real ones.
    if (existsSync(out) && readdirSync(out).length > 0) throw new Error(`${out} is not empty. Name a new folder.`);
    const simulator = await import('../../simulator/index.js');
    const [raw, truthFile] = [join(out, 'raw'), join(out, 'truth.json')];
    const { frames, truth } =
      instrument === 'long-slit'
        ? simulator.simulateNight({ seed: Number(seed) })
        : isEchelle(instrument)
          ? simulator.simulateEchelleNight({ design: ECHELLES[instrument], seed: Number(seed), standard: true })
          : simulator.simulateMaskNight({ instrument, seed: Number(seed), standard: instrument !== 'fors2-pmos' });
    simulator.writeFrames(raw, frames);
    if ('setup' in truth) simulator.writeFrames(join(out, 'static'), Object.values(simulator.staticTables(truth)));
    writeFileSync(truthFile, `${JSON.stringify(truth)}\n`);
    process.stdout.write(`Wrote ${frames.length} frames to ${raw} and their truth to ${truthFile}.\n`);
    return EXIT.done;
  },
});
