import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { matchStandard, standardNamed } from '../../../src/instruments/standards.js';
import { parseStandardText } from '../../../src/recipes/flux/user-tables.js';
import { builtInReferences } from '../../../src/runner/reference-tables.js';
import { Flag } from '../../../src/spectro/detector/mask.js';
import { alignStar } from '../../../src/spectro/flux/align-star.js';
import { combineResponses } from '../../../src/spectro/flux/combine-responses.js';
import { blueCutoff } from '../../../src/spectro/flux/second-order.js';
import { atmosphericDispersion, dispersionWarnings } from '../../../src/spectro/flux/slit-losses.js';
import { curveAt } from '../../../src/spectro/flux/tables.js';
import { correctTelluric, measureTransmission } from '../../../src/spectro/flux/telluric.js';
import { fluxNight, ratiosInBins, readStored, targetFlux } from '../../support/flux-night.js';
import { reduce, simulated } from '../../support/reduce.js';

const references = builtInReferences();
const stars = references.standards();
const wave = Float64Array.from({ length: 2000 }, (_, i) => 4000 + 2 * i);
const spectrumOf = (flux: (at: number) => number) => {
  return {
    wave,
    flux: wave.map(flux),
    error: wave.map(() => 1),
    sky: wave.map(() => 0),
    quality: new Uint16Array(2000),
  };
};

describe('a night', () => {
  const { raw } = simulated(fluxNight(1));

  it('gives fluxes within 1% of the truth, and notes the second order', () => {
    const { out, report } = reduce(raw);
    const { spectrum } = readStored(
      join(out, report.spectra.find((each: any) => each.frame === 'target.fits').fluxFile),
    );
    const bins = ratiosInBins(spectrum, targetFlux);
    expect(bins.length).toBeGreaterThan(20);
    for (const { ratio } of bins) expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
    expect(spectrum.wave[spectrum.quality.findIndex((bits) => bits & Flag.secondOrder)]).toBeCloseTo(6400, -1);
  });

  it('says what it lacks without a standard, and succeeds', () => {
    rmSync(join(raw, 'star.fits'));
    const { report, printed } = reduce(raw);
    expect(report.spectra[0].noFlux.code).toBe('no-standard');
    expect(printed).toContain('No fluxes');
  });
});

describe('the built-in standards', () => {
  it('all have a table, with the published V magnitudes', () => {
    const magnitude = (name: string) =>
      -2.5 * Math.log10(curveAt(references.standardFlux(standardNamed(name, stars)!), 5480) / 3.63e-9);
    for (const { name } of stars) expect(Math.abs(magnitude(name) - 8), name).toBeLessThan(9);
    const published = { 'GD 71': 13.03, 'Feige 34': 11.18, 'EG 274': 11.03, 'HR 718': 4.28, 'Feige 66': 10.5 };
    for (const [name, v] of Object.entries(published)) expect(Math.abs(magnitude(name) - v), name).toBeLessThan(0.08);
  });

  it('match by position, or by name within 15 arcminutes', () => {
    const { ra, dec } = standardNamed('Feige 34', stars)!;
    expect(matchStandard({ ra, dec: dec + 0.02 }, stars)?.by).toBe('position');
    expect(matchStandard({ ra, dec: dec + 0.2, target: 'feige_34 wide' }, stars)?.by).toBe('name');
    expect(matchStandard({ ra, dec: dec + 0.3, target: 'Feige 34' }, stars)).toBeUndefined();
    expect(matchStandard({ target: 'F34 std' }, stars)?.star.name).toBe('Feige 34');
  });
});

it('reads a user’s table in each unit, and refuses to guess', () => {
  const read = (text: string) => parseStandardText(Buffer.from(text));
  const tables = ['5000 10 50\n5050 10 50', 'nm,Jy\n500,0.3631\n505,0.36', '5000 4.354e-13\n5050 4e-13'];
  for (const text of tables) expect(curveAt(read(text), 5000) / 4.354e-13).toBeCloseTo(1, 3);
  expect(() => read('5000 10\n5050 10')).toThrow(/does not say/);
});

it('moves a star onto its lines, but not one that is right or has none', () => {
  const star = (offset: number, depth = 0.4) =>
    spectrumOf((at) =>
      [4340.47, 4861.33, 6562.8].reduce(
        (flux, line) => flux * (1 - depth * Math.exp(-(((at - offset - line) / 12) ** 2))),
        1e3 + 3 * Math.sin(at * at),
      ),
    );
  expect(alignStar(star(17), 4).spectrum.wave[500]).toBeCloseTo(wave[500] - 17, 0);
  expect(alignStar(star(0.4), 4).shift).toBe(0);
  expect(alignStar(star(17, 0), 4).offset).toBeUndefined();
});

it('divides out a telluric band at another airmass', () => {
  const band = (at: number) => 1 - 0.6 * Math.exp(-(((at - 7630) / 12) ** 2));
  const table = { wave, value: wave.map(() => 100), width: wave.map(() => 2) };
  const transmission = measureTransmission(
    spectrumOf((at) => 100 * band(at)),
    wave.map(() => 1),
    table,
    1,
  );
  const { flux } = correctTelluric(
    spectrumOf((at) => 7 * band(at) ** (2 ** 0.6)),
    transmission,
    2,
  );
  expect(flux[1815]).toBeCloseTo(7, 6);
});

it('averages responses, and leaves out one behind cloud', () => {
  const { response, used } = combineResponses(
    [1, 1.04, 2].map((level) => ({ wave, value: wave.map(() => level), perFlatSed: false })),
  );
  expect(used).toEqual([true, true, false]);
  expect(response.value[900]).toBeCloseTo(1.02, 3);
});

it('knows of blocking filters and of the air’s dispersion', () => {
  expect(['GG495', 'OG 570', 'free'].map((name) => blueCutoff(name))).toEqual([4950, 5700, 3200]);
  // Filippenko (1982): 0.71 arcsec from 4000 to 5000 Angstrom at airmass 1.5 and 2 km.
  expect(atmosphericDispersion([4000, 5000], 1.5, 2000)).toBeCloseTo(0.71, 1);
  const warned = (offParallactic: number) =>
    dispersionWarnings('it', { airmass: 1.8, slitWidth: 1, offParallactic }, [4000, 7000]).length;
  expect([warned(80), warned(3)]).toEqual([1, 0]);
});
