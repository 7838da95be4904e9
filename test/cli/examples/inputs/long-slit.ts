import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { grism, HE_NE_AR, renderArc } from '../../../spectro/wavelength/synthetic-arc.js';
import type { ExampleFolder, Examples } from '../example.js';
import { longSlit, productsOf } from '../frames.js';

const master = (folder: ExampleFolder, recipe: string) => productsOf(folder, `run ${recipe}`, 'masters', /\.fits$/);
const spectraOf = (folder: ExampleFolder, stem: string) =>
  productsOf(folder, 'reduce', 'spectra', new RegExp(`${stem}[^/]*\\.spec\\.fits$`));
const biasSof = (folder: ExampleFolder) => folder.sof('bias.sof', { BIAS: longSlit('bias') });

function copyNight(folder: ExampleFolder) {
  for (const path of longSlit()) folder.write(`night/${basename(path)}`, readFileSync(path));
}

const OPTICS = grism(1500, 7000, 3);
const arcTable = () => ['flux', ...renderArc(HE_NE_AR, OPTICS, { length: 1500 })].join('\n');

export const examples: Examples = {
  simulate: {
    check: ({ folder }) => expect(JSON.parse(String(folder.read('night/truth.json')))).toHaveProperty('setup'),
  },
  reduce: { prepare: copyNight, check: ({ stdout }) => expect(stdout).toMatch(/target.*\.spec\.fits/) },
  instrument: {
    prepare: copyNight,
    check: ({ folder }) => expect(String(folder.read('my-spectrograph.yaml'))).toContain('dispersionAxis: x'),
  },
  identify: {
    prepare: (folder) => folder.write('arc.csv', arcTable()),
    check: ({ stdout }) => expect(JSON.parse(stdout).wave).toHaveLength(1500),
  },
  export: {
    prepare: async (folder) =>
      cpSync((await folder.after('reduce')).path('spectra'), folder.path('out'), { recursive: true }),
  },
  plugins: {
    prepare: (folder) =>
      cpSync(join(import.meta.dirname, '../../../../examples/plugin'), folder.path('my-plugin'), { recursive: true }),
    check: ({ stdout }) => expect(stdout).toMatch(/recipe +exposure_meter .*profile +rooftop /s),
  },
  run: { prepare: biasSof },
  'run bias': { prepare: biasSof },
  'run dark': {
    prepare: async (folder) =>
      folder.sof('dark.sof', { DARK: longSlit('dark'), MASTER_BIAS: await master(folder, 'bias') }),
  },
  'run flat': {
    prepare: async (folder) =>
      folder.sof('flat.sof', { FLAT: longSlit('flat'), MASTER_BIAS: await master(folder, 'bias') }),
  },
  'run wavecal': {
    prepare: async (folder) =>
      folder.sof('arc.sof', { ARC: longSlit('arc'), MASTER_FLAT: await master(folder, 'flat') }),
  },
  'run locate_lines': {
    prepare(folder) {
      folder.write('arc.csv', arcTable());
      folder.sof('arc.sof', { ARC_TABLE: 'arc.csv' });
    },
  },
  'run lsf': {
    prepare: async (folder) =>
      folder.sof('arc.sof', { ARC: longSlit('arc'), WAVE_SOLUTION: await master(folder, 'wavecal') }),
  },
  'run extract': {
    prepare: async (folder) =>
      folder.sof('science.sof', {
        SCIENCE: longSlit('science')[0],
        WAVE_SOLUTION: await master(folder, 'wavecal'),
        MASTER_FLAT: await master(folder, 'flat'),
      }),
  },
  'run response': {
    prepare: async (folder) => folder.sof('standard.sof', { SPECTRUM: await spectraOf(folder, 'star') }),
  },
  'run fluxcal': {
    prepare: async (folder) =>
      folder.sof('spectra.sof', {
        SPECTRUM: await spectraOf(folder, 'target'),
        RESPONSE: await productsOf(folder, 'run response', 'response', /\.fits$/),
      }),
  },
  'run coadd': {
    prepare: async (folder) =>
      folder.sof('spectra.sof', {
        SPECTRUM: [
          ...(await spectraOf(folder, 'target')),
          ...(await productsOf(folder, 'run extract', 'spectra', /\.spec\.fits$/)),
        ],
      }),
  },
  'run export': {
    prepare: async (folder) => folder.sof('spectra.sof', { SPECTRUM: await spectraOf(folder, 'target') }),
  },
};
