import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { type MaskNightOptions, simulateMaskNight } from '../../../../src/simulator/index.js';
import { run } from '../../../recipes/eso/calibration-runs.js';
import type { ExampleFolder, Examples } from '../example.js';
import { type Frames, lazyNight, productsOf } from '../frames.js';

const smallNight = (options: MaskNightOptions) =>
  lazyNight(() =>
    simulateMaskNight({ slits: 2, detector: { length: 640 }, calibrations: { biases: 2, flats: 1 }, ...options }),
  );
const fors = smallNight({ instrument: 'fors2-mxu' });
const vimos = smallNight({ instrument: 'vimos' });
/** The two beams of one slitlet. */
const BEAMS = [5, 6].map((id) => ({ id, shift: 20, center: id === 5 ? 185.4 : 152.9, length: 28.7 }));
const pmos = smallNight({
  instrument: 'fors2-pmos',
  slits: BEAMS,
  exposures: [-45, 45].map((retarderAngle, k) => ({
    name: `pol${k}.fits`,
    retarder: 'quarter-wave',
    retarderAngle,
    sources: BEAMS.map(({ id }) => ({ slit: id, offset: 0.3, continuum: 12000 })),
  })),
});

const SOLUTION = 'DISP_COEFF|CURV_COEFF|SLIT_LOCATION';

/** ESO's products are named after their tags. */
async function tagged(folder: ExampleFolder, recipe: string, tags: string) {
  const paths = await productsOf(folder, `run ${recipe}`, 'products', new RegExp(`^(${tags})\\.fits$`, 'i'));
  return Object.fromEntries(paths.map((path) => [basename(path, '.fits').toUpperCase(), path]));
}

/** No example makes the calibrations of the polarimeter. */
async function pmosCalibrations(folder: ExampleFolder, night: Frames) {
  const raws = (kind: string, tag: string) => night(kind).map((path) => ({ tag, bytes: readFileSync(path) }));
  const bias = (await run('fors_bias', raws('bias', 'BIAS'))).files.MASTER_BIAS;
  const { files } = await run('fors_calib', [...raws('arc', 'LAMP_PMOS'), ...raws('flat', 'SCREEN_FLAT_PMOS'), bias]);
  const tags = `${SOLUTION}|MASTER_NORM_FLAT`.split('|').map((stem) => `${stem}_PMOS`);
  for (const tag of tags) folder.write(`${tag}.fits`, files[tag].bytes);
  return Object.fromEntries(tags.map((tag) => [tag, `${tag}.fits`]));
}

export const examples: Examples = {
  'run fors_bias': { prepare: (folder) => folder.sof('bias.sof', { BIAS: fors('bias') }) },
  'run fors_calib': {
    prepare: async (folder) =>
      folder.sof('calib.sof', {
        SCREEN_FLAT_MXU: fors('flat'),
        LAMP_MXU: fors('arc'),
        ...(await tagged(folder, 'fors_bias', 'MASTER_BIAS')),
      }),
  },
  'run fors_normalise_flat': {
    prepare: async (folder) =>
      folder.sof('flat.sof', await tagged(folder, 'fors_calib', `(${SOLUTION}|MASTER_SCREEN_FLAT)_MXU`)),
  },
  'run fors_science': {
    prepare: async (folder) =>
      folder.sof('science.sof', {
        SCIENCE_MXU: fors('science')[0],
        ...(await tagged(folder, 'fors_bias', 'MASTER_BIAS')),
        ...(await tagged(folder, 'fors_calib', `(${SOLUTION}|MASTER_NORM_FLAT)_MXU`)),
      }),
  },
  'run fors_pmos_science': {
    prepare: async (folder) =>
      folder.sof('pmos.sof', { SCIENCE_PMOS: pmos('science'), ...(await pmosCalibrations(folder, pmos)) }),
  },
  'run vmbias': { prepare: (folder) => folder.sof('bias.sof', { BIAS: vimos('bias') }) },
  'run vmmoscalib': {
    prepare: async (folder) =>
      folder.sof('calib.sof', {
        MOS_SCREEN_FLAT: vimos('flat'),
        MOS_ARC_SPECTRUM: vimos('arc'),
        ...(await tagged(folder, 'vmbias', 'MASTER_BIAS')),
      }),
  },
  'run vmmosscience': {
    prepare: async (folder) =>
      folder.sof('science.sof', {
        MOS_SCIENCE: vimos('science'),
        ...(await tagged(folder, 'vmbias', 'MASTER_BIAS')),
        ...(await tagged(folder, 'vmmoscalib', `MOS_(${SOLUTION}|MASTER_SCREEN_FLAT)`)),
      }),
  },
};
