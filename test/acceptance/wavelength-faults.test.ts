import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { argMax } from '../../src/numeric/statistics.js';
import type { NightOptions } from '../../src/simulator/index.js';
import { scratchFolder } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { reduce, simulated } from '../support/reduce.js';
import { compareNight, score } from '../support/score.js';

describe('an arc with saturated lines', () => {
  // prettier-ignore
  const LINES = [
    5400.562, 5852.488, 5944.834, 6074.338, 6143.063, 6266.495, 6334.428, 6402.248, 6506.528, 6598.953,
    6717.043, 6929.467, 7032.413, 7173.938, 7245.167, 7438.898, 7635.106, 7948.176, 8115.311, 8264.522,
  ];
  const nightWithCut = (cut: number[]): NightOptions => ({
    seed: 41,
    detector: { length: 2048, height: 100 },
    slits: [{ dispersion: 1.5, centralWavelength: 6800 }],
    calibrations: {
      lamps: ['Ne', 'Ar'],
      arcLines: LINES.map((wavelength, i) => [wavelength, cut.includes(wavelength) ? 600 : 20 + 15 * (i % 5)]),
    },
    exposures: [{ flexure: 0, sources: [{ offset: 5, continuum: 3000 }] }],
  });

  it('is solved without the five that are cut, and counts them', () => {
    const { raw, truth } = simulated(nightWithCut([5852.488, 6143.063, 6402.248, 7032.413, 7635.106]));
    const { spectra, report } = reduce(raw, { args: ['--set', 'flexure=false'] });
    expect(JSON.stringify(report)).toMatch(/"saturatedLines":5\b/);
    const rows = compareNight(spectra, truth).objects[0].filter(({ masked }) => !masked);
    expect(rows.length).toBeGreaterThan(1900);
    expect(Math.max(...rows.map((row) => Math.abs(row.wavelengthError)))).toBeLessThan(0.1);
  });

  it('is refused, with the cause and no solution, when all but three are cut', () => {
    const { raw } = simulated(nightWithCut(LINES.filter((_, i) => ![3, 10, 17].includes(i))));
    const { out, report } = reduce(raw, { status: 3 });
    expect(JSON.stringify(report.refused)).toMatch(/saturated/);
    const names = filesIn(out, '.fits').map((path) => basename(path));
    expect(names.sort()).toEqual(['master_bias.fits', 'master_flat.fits']);
  });
});

describe('a night mirrored along the dispersion', () => {
  const night = (mirrored: boolean) =>
    simulated({
      seed: 42,
      detector: { mirrored, badColumns: [200], biasDrift: 0 },
      exposures: [{ sources: [{ offset: 10, continuum: 3000, lines: [{ wavelength: 6563, electrons: 60_000 }] }] }],
    });
  let mirrored: ReturnType<typeof night>;
  beforeAll(() => {
    mirrored = night(true);
  });

  it('gives the same spectrum, with wavelength rising and every column in step', () => {
    const [[a], [b]] = [night(false), mirrored].map(({ raw }) => reduce(raw).spectra);
    expect(b.wave.every((value, i) => i === 0 || value > b.wave[i - 1])).toBe(true);
    expect(Math.abs(b.wave[argMax(b.flux.map((value, i) => (b.mask[i] ? 0 : value)))] - 6563)).toBeLessThan(2);
    expect(b.mask[200]).toBe(true);
    expect(b.mask).toEqual(a.mask);
    const largest = (difference: (i: number) => number) =>
      Math.max(...a.mask.map((masked, i) => (masked ? 0 : Math.abs(difference(i)))));
    // Both hold the same photons; only the noise of the overscan differs.
    expect(largest((i) => a.wave[i] - b.wave[i])).toBeLessThan(0.05);
    expect(largest((i) => (a.flux[i] - b.flux[i]) / a.error[i])).toBeLessThan(0.5);
    expect(largest((i) => a.error[i] / b.error[i] - 1)).toBeLessThan(0.05);
  });

  it('gets the right scale and a report of the correction from a profile that states the opposite direction', () => {
    const profile = join(scratchFolder(), 'profile.json');
    writeFileSync(profile, JSON.stringify({ name: 'backwards', detector: { direction: 'rising' } }));
    const { spectra, report } = reduce(mirrored.raw, { args: ['--instrument', profile] });
    expect(score(compareNight(spectra, mirrored.truth).objects[0]).wavelengthRms).toBeLessThan(0.05);
    expect(JSON.stringify(report)).toMatch(/"code":"[a-z-]*direction/);
  });
});
