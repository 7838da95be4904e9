import { simulateEchelleNight } from '../../../../src/simulator/index.js';
import type { ExampleFolder, Examples } from '../example.js';
import { lazyNight, productsOf } from '../frames.js';

const night = lazyNight(() =>
  simulateEchelleNight({ standard: true, exposures: [], calibrations: { biases: 0, flats: 1, arcs: 1 } }),
);
const master = (folder: ExampleFolder, recipe: string) => productsOf(folder, `run ${recipe}`, 'masters', /\.fits$/);

export const examples: Examples = {
  'run trace': { prepare: (folder) => folder.sof('flat.sof', { FLAT: night('flat') }) },
  'run echelle_flat': { prepare: (folder) => folder.sof('flat.sof', { FLAT: night('flat') }) },
  'run echelle_wavecal': {
    prepare: async (folder) =>
      folder.sof('arc.sof', { ARC: night('arc'), ECHELLE_FLAT: await master(folder, 'echelle_flat') }),
  },
  'run echelle_extract': {
    prepare: async (folder) =>
      folder.sof('science.sof', {
        STANDARD: night('science'),
        ECHELLE_FLAT: await master(folder, 'echelle_flat'),
        WAVE_SOLUTION: await master(folder, 'echelle_wavecal'),
      }),
  },
  'run echelle_response': {
    prepare: async (folder) =>
      folder.sof('standard.sof', {
        SPECTRUM: await productsOf(folder, 'run echelle_extract', 'spectra', /order\d+\.spec\.fits$/),
      }),
  },
};
