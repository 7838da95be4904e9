import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { simulateEchelleNight, writeFrames } from '../../src/simulator/index.js';
import { efficiencyErrors } from '../support/echelle-efficiency.js';
import { ratiosInBins, readStored } from '../support/flux-night.js';
import { scratchFolder } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { reduce } from '../support/reduce.js';

it('gives an echelle’s efficiency and a star’s fluxes within 1%, from raw frames', () => {
  const raw = scratchFolder();
  const { frames, truth } = simulateEchelleNight({ standard: true, exposures: [{ lines: [], airmass: 1.8 }] });
  writeFrames(raw, frames);
  const { out, report } = reduce(raw, { args: ['--set', 'mirror_diameter=3.6'] });
  const [efficiency, blaze] = ['efficiency_table.fits', 'blaze_efficiency.fits'].map((name) =>
    readFileSync(filesIn(out, name)[0]),
  );
  const errors = efficiencyErrors(truth, { efficiency, blaze });
  expect(errors.curve).toBeLessThan(0.01);
  expect(errors.blaze).toBeLessThan(0.01);

  expect(report.spectra.filter(({ fluxFile }: { fluxFile?: string }) => fluxFile)).toHaveLength(2 * 13);
  for (const part of ['merged', 'order40']) {
    const { spectrum } = readStored(filesIn(out, `science_1_${part}.flux.fits`)[0]);
    const ratios = ratiosInBins(spectrum, truth.night.exposures[0].flux);
    expect(ratios.length).toBeGreaterThan(0);
    for (const { ratio } of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
  }
});
