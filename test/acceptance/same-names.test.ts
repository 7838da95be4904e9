import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { writeNight } from '../../src/simulator/index.js';
import { scratchFolder } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { reduce } from '../support/reduce.js';
import { compareSpectrum, score } from '../support/score.js';

it('gives each star of two frames with one name and one target its own product', () => {
  const raw = scratchFolder();
  const nights = [
    { seed: 61, start: '2024-03-10T02:00:00', level: 1000 },
    { seed: 62, start: '2024-04-12T02:00:00', level: 1700 },
  ].map(({ seed, start, level }) => {
    const sources = [
      { offset: -20, continuum: level },
      { offset: 20, continuum: 3 * level },
    ];
    const exposures = [{ name: 'obj001.fits', target: 'Pair', sources }];
    return writeNight(join(raw, start.slice(0, 10)), { seed, start, exposures }).truth;
  });

  const { spectra, out } = reduce(raw);
  expect(new Set(spectra.map(({ path }) => path)).size).toBe(4);
  expect(filesIn(out, '.spec.fits')).toHaveLength(4);
  expect(filesIn(out, '.2d.fits')).toHaveLength(2);
  for (const { night, exposures } of nights) {
    const own = spectra.filter(({ header }) => header.string('DATE-OBS')!.startsWith(night.start));
    expect(own.map(({ header }) => basename(header.string('PROV1')!))).toEqual(['obj001.fits', 'obj001.fits']);
    exposures[0].objects.forEach((object, i) => {
      const { fluxRatio, wavelengthRms } = score(compareSpectrum(own[i], object));
      expect(Math.abs(fluxRatio - 1)).toBeLessThan(0.02);
      // The nights differ in their optics, so the other night's arc would be pixels off.
      expect(wavelengthRms).toBeLessThan(0.1);
    });
  }
});
