import { readFileSync } from 'node:fs';
import { readFits } from '../../src/formats/index.js';
import { standardNamed } from '../../src/instruments/standards.js';
import { interpolate } from '../../src/numeric/interpolate.js';
import { sum } from '../../src/numeric/statistics.js';
import { readSpectrumProduct } from '../../src/recipes/products/read-spectrum.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';
import { physicalExposure, type NightOptions } from '../../src/simulator/index.js';
import { isBad } from '../../src/spectro/detector/mask.js';
import type { Spectrum } from '../../src/spectro/extract/spectrum.js';

export const targetFlux = (wave: number) => 6e-15 * (wave / 6000) ** -0.7;
export const readStored = (path: string) => readSpectrumProduct(readFits(readFileSync(path)));

/** A target at a high airmass, and GD 71 at a low one. */
export function fluxNight(seed: number): NightOptions {
  const references = builtInReferences();
  const star = standardNamed('GD 71', references.standards())!;
  const { wave, value } = references.standardFlux(star);
  const standard = {
    name: 'star.fits',
    target: star.name,
    ra: star.ra,
    dec: star.dec,
    exposureTime: 150,
    airmass: 1.1,
  };
  const exposures = [
    { name: 'target.fits', exposureTime: 400, airmass: 1.7, flux: targetFlux },
    { ...standard, flux: (at: number) => interpolate(wave, value, at) },
  ].map((source) => physicalExposure(source, references.extinction('la-silla')));
  return { seed, exposures, detector: { height: 100 } };
}

/** Flux over truth in each whole 100 Angstrom of unmasked rows. */
export function ratiosInBins({ wave, flux, quality }: Spectrum, truth: (wave: number) => number) {
  const bins = new Map<number, number[]>();
  wave.forEach((at, i) => {
    const middle = 100 * Math.round(at / 100);
    if (!isBad(quality[i])) bins.set(middle, [...(bins.get(middle) ?? []), i]);
  });
  const fullest = Math.max(...[...bins.values()].map((rows) => rows.length));
  return [...bins]
    .filter(([, rows]) => rows.length > 0.7 * fullest)
    .map(([at, rows]) => ({ at, ratio: sum(rows.map((i) => flux[i])) / sum(rows.map((i) => truth(wave[i]))) }));
}
