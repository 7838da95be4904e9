import { describe, expect, it } from 'vitest';
import { numericColumn } from '../../src/formats/index.js';
import { argMax, mean, sum } from '../../src/numeric/index.js';
import { coadd } from '../../src/recipes/coadd.js';
import { airToVacuum, calibrateFlux, curveOf, fluxFactors } from '../../src/spectro/index.js';
import { FLUX_UNIT, readBack, runOn, spectrumFile } from '../support/spectrum-files.js';
import { blaze, EXPOSURE, observe, starFlux, steps } from '../support/standard-star.js';

const grid = steps(4000, 9200, 5);
const response = curveOf(
  grid,
  grid.map((at) => 1 / blaze(at)),
);
const exposures = [100, 100, 400].map((seconds, k) => {
  const exposure = { ...EXPOSURE, seconds };
  const counts = observe(blaze, { exposure, seed: k });
  const cards = { EXPTIME: seconds, GAIN: exposure.gain, 'MJD-AVG': 60000 + k / 100 };
  const fluxes = calibrateFlux(counts, fluxFactors(counts.wave, response, exposure));
  return {
    spectrum: counts,
    counts: spectrumFile(`${k}.spec.fits`, counts, cards),
    fluxes: spectrumFile(`${k}.flux.fits`, fluxes, cards, FLUX_UNIT),
  };
});
const [counts, fluxes] = [exposures.map((each) => each.counts), exposures.map((each) => each.fluxes)];
const star = exposures[0].spectrum;
const codes = ({ reasons }: { reasons: { code: string }[] }) => reasons.map(({ code }) => code);

describe.each(['weighted', 'mean', 'median'])('100, 100 and 400 s of a steady star, by %s', (average) => {
  it('give its flux, the total time and the time that the values stand for', async () => {
    const [product] = await runOn(coadd, fluxes, { average });
    const { spectrum, header, unit } = readBack(product);
    expect(Math.abs(mean(spectrum.flux.map((value, i) => value / starFlux(spectrum.wave[i]))) - 1)).toBeLessThan(0.002);
    expect(header.toJSON()).toMatchObject({ TEXPTIME: 600, SCALTIME: 1, NCOMBINE: 3, PROV1: '0.flux.fits' });
    expect([product.name, product.verdict, unit]).toEqual(['star_flux.coadd.fits', 'good', FLUX_UNIT]);
  });

  it.each([undefined, 100])('give counts for a scale_time of %s', async (seconds) => {
    const { spectrum, header } = readBack((await runOn(coadd, counts, { average, scale_time: seconds }))[0]);
    expect(header.toJSON()).toMatchObject({ TEXPTIME: 600, SCALTIME: seconds ?? 600, EXPTIME: seconds ?? 600 });
    expect(sum(spectrum.flux) / sum(star.flux) / ((seconds ?? 600) / 100)).toBeCloseTo(1, 2);
  });
});

describe('the coadd recipe', () => {
  it('takes a coadd as an input, with all of its time', async () => {
    const [pair] = await runOn(coadd, counts.slice(0, 2), { scale_time: 1 });
    const { header, table, spectrum } = readBack((await runOn(coadd, [pair, counts[2]]))[0]);
    expect(header.toJSON()).toMatchObject({ TEXPTIME: 600, NCOMBINE: 3 });
    expect(numericColumn(table, 'EXPOSURE')[900]).toBe(600);
    expect(sum(spectrum.flux) / sum(star.flux)).toBeCloseTo(6, 1);
  });

  it('allows for another gain', async () => {
    const halved = { ...star, flux: star.flux.map((v) => v / 2), error: star.error.map((v) => v / 2) };
    const [product] = await runOn(coadd, [counts[1], spectrumFile('b', halved, { GAIN: 2 * EXPOSURE.gain })]);
    expect(sum(readBack(product).spectrum.flux) / sum(star.flux)).toBeCloseTo(2, 2);
  });

  it('brings mixed media and frames of rest to those of the first', async () => {
    const spiked = { ...star, flux: star.flux.map((value, i) => (i === 900 ? 9 * value : value)) };
    const moved = { ...spiked, wave: star.wave.map((at) => airToVacuum(at) * (1 + 28 / 299792.458)) };
    const files = [
      spectrumFile('a', spiked),
      spectrumFile('b', moved, { AIRORVAC: 'vacuum', SPECSYS: 'BARYCENT', BERV: 28 }),
    ];
    const { spectrum, medium, frame } = readBack((await runOn(coadd, files))[0]);
    expect([medium, frame, argMax(spectrum.flux)]).toEqual(['air', 'topocentric', 900]);
    expect(spectrum.flux[900] / spiked.flux[900]).toBeCloseTo(2, 4);
    await expect(runOn(coadd, files, { frame: 'barycentric' })).rejects.toThrow(/^a: It has no BERV/);
  });

  it('refuses mixed units, counts without a time, and nothing', async () => {
    await expect(runOn(coadd, [counts[0], fluxes[1]])).rejects.toThrow(
      /0.spec.fits is in adu but 1.flux.fits is in erg/,
    );
    await expect(runOn(coadd, [spectrumFile('x', star, { EXPTIME: undefined })])).rejects.toThrow(/^x: .*EXPTIME/);
    await expect(runOn(coadd, [])).rejects.toMatchObject({ code: 'no-spectra' });
  });

  it('warns of a repeat, and of a cloud unless it is scaled away', async () => {
    const [once] = await runOn(coadd, [counts[0], counts[0]]);
    expect([codes(once), readBack(once).header.get('TEXPTIME')]).toEqual([['repeated-spectrum'], 100]);
    const cloudy = spectrumFile(
      'cloudy',
      observe((at) => 0.6 * blaze(at), { exposure: { ...EXPOSURE, seconds: 100 }, seed: 9 }),
      { GAIN: 1.7 },
    );
    expect(codes((await runOn(coadd, [counts[0], cloudy]))[0])).toContain('levels-differ');
    expect(codes((await runOn(coadd, [counts[0], cloudy], { scale: 'first' }))[0])).toEqual([]);
  });
});
