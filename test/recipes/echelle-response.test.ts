import { describe, expect, it } from 'vitest';
import { Header, readFits, tableOf, writeFits } from '../../src/formats/index.js';
import { interpolate } from '../../src/numeric/interpolate.js';
import { createRandom } from '../../src/numeric/random.js';
import { median } from '../../src/numeric/statistics.js';
import { echelleResponse } from '../../src/recipes/echelle-response.js';
import { fluxcal } from '../../src/recipes/fluxcal.js';
import type { Product } from '../../src/recipes/recipe.js';
import { quickLookOf } from '../../src/report/quick-look.js';
import { simulateEchelle, type EchelleOptions, type SimulatedEchelle } from '../../src/simulator/index.js';
import { calculateResponse, catalogueFluxAt, isBad, matchCatalogueStar } from '../../src/spectro/index.js';
import { columnsOf, efficiencyErrors } from '../support/echelle-efficiency.js';
import type { Cards } from '../support/planning.js';
import { readBack, runOn, spectrumFile } from '../support/spectrum-files.js';

const GAIN = 1.6;
const SIMULATED = { mirror_diameter: 3.6, extinction: 'la-silla' };

/** The orders of one exposure as a perfect extraction would give them, with photon noise. */
function orderFiles(echelle: SimulatedEchelle, index: number, cards: Cards = {}) {
  const { name, target, ra, dec, airmass, exposureTime } = echelle.night.exposures[index];
  const random = createRandom(echelle.night.seed, name);
  const usual = { PROV1: name, OBJECT: target, RA: ra, DEC: dec, AIRMASS: airmass, EXPTIME: exposureTime, GAIN };
  return echelle.star(index).electrons.map((electrons, k) => {
    const { order, wavelength } = echelle.orders[k];
    const spectrum = {
      wave: Float64Array.from(wavelength),
      flux: electrons.map((mean) => random.poisson(mean) / GAIN),
      error: electrons.map((mean) => Math.sqrt(mean + 1) / GAIN),
      sky: electrons.map(() => 0),
      quality: new Uint16Array(electrons.length),
    };
    return spectrumFile(`${name}_${order}.spec.fits`, spectrum, { ...usual, SLITID: order, ...cards });
  });
}

const tagged = (products: Product[], tag: string) => products.find((product) => product.tag === tag)!;

function worstErrors(echelle: SimulatedEchelle, products: Product[]) {
  const [efficiency, blaze] = ['EFFICIENCY_TABLE', 'BLAZE_EFFICIENCY'].map((tag) => tagged(products, tag).bytes);
  return efficiencyErrors(echelle, { efficiency, blaze });
}

const standardOnly = (options: EchelleOptions) => simulateEchelle({ exposures: [], standard: true, ...options });

describe('echelle_response on our spectra', () => {
  const echelle = simulateEchelle({ standard: true, exposures: [{ lines: [], airmass: 1.9 }] });
  const files = orderFiles(echelle, 1);

  it.each(['fibre', 'slit', 'tilted'] as const)('finds the efficiency of a %s echelle within 1%', async (design) => {
    const simulated = standardOnly({ design, seed: 2 });
    const products = await runOn(echelleResponse, orderFiles(simulated, 0), SIMULATED);
    const { curve, blaze, place } = worstErrors(simulated, products);
    expect(curve).toBeLessThan(0.01);
    expect(blaze).toBeLessThan(0.005);
    expect(place).toBeLessThan(0.03);
    expect(products[0].reasons).toEqual([]);
    expect(quickLookOf(tagged(products, 'EFFICIENCY_TABLE'))?.bytes.length).toBeGreaterThan(1000);
  });

  it('bridges a telluric band with the neighbouring orders', async () => {
    const { flux } = echelle.night.exposures[1];
    const absorbed = (wave: number) => flux(wave) * (wave > 6272 && wave < 6328 ? 0.7 : 1);
    const simulated = standardOnly({ standard: { flux: absorbed, lines: [[5500, 0.3]] } });
    const products = await runOn(echelleResponse, orderFiles(simulated, 0), SIMULATED);
    expect(worstErrors(simulated, products).curve).toBeLessThan(0.01);
  });

  it('warns of an order that its neighbours alone hold', async () => {
    const [product] = await runOn(echelleResponse, files, { ...SIMULATED, response_ignore: '5490-5730' });
    expect(product.reasons.find(({ code }) => code === 'response-bridged')?.message).toMatch(/^Orders? .*40/);
  });

  it('gives a response with which fluxcal recovers another star, order by order', async () => {
    const response = tagged(await runOn(echelleResponse, files, SIMULATED), 'RESPONSE');
    const fluxes = await runOn(fluxcal, [...orderFiles(echelle, 0), response]);
    expect(fluxes).toHaveLength(12);
    for (const { wave, flux, quality } of fluxes.map((product) => readBack(product).spectrum)) {
      const ratios = flux.map((value, i) =>
        isBad(quality[i]) ? NaN : value / echelle.night.exposures[0].flux(wave[i]),
      );
      expect(Math.abs(median(ratios) - 1)).toBeLessThan(0.003);
    }
    const merged = orderFiles(echelle, 0, { SLITID: 0 })[3];
    await expect(runOn(fluxcal, [merged, response])).rejects.toThrow('nothing for a merged spectrum');
  });

  it('gives effective areas alone where the mirror is not known', async () => {
    const products = await runOn(echelleResponse, files, { extinction: 'la-silla' });
    const [share, area] = columnsOf(tagged(products, 'BLAZE_EFFICIENCY').bytes, 'Eff', 'EffArea');
    expect(share.every(Number.isNaN)).toBe(true);
    expect(Math.max(...area) / (0.15 * Math.PI * 180 ** 2)).toBeCloseTo(1, 1);
  });

  it('refuses another star, and two exposures', async () => {
    const elsewhere = orderFiles(echelle, 1, { DEC: echelle.night.exposures[1].dec + 0.025 });
    await expect(runOn(echelleResponse, elsewhere)).rejects.toThrow(
      /within 60 arcsec.*nearest: GD 71 \(90.0 arcsec\), /,
    );
    expect((await runOn(echelleResponse, elsewhere, { paccuracy: 100 }))[0].quality.standard).toBe('GD 71');
    await expect(runOn(echelleResponse, [files[0], orderFiles(echelle, 0)[1]])).rejects.toThrow('different exposures');
  });
});

describe('echelle_response on UVES’s layouts', () => {
  const starFlux = (wave: number) => 2000 - 0.2 * wave;
  function catalogue(ndata = 40) {
    const wave = Float32Array.from({ length: 150 }, (_, i) => (i % 50 < 40 ? 4800 + 50 * (i % 50) : 0));
    const table = tableOf([
      { name: 'OBJECT', values: ['FAR', 'STAR', 'TWIN'] },
      { name: 'RA_DEG', values: Float64Array.of(100, 359.999, 0.03) },
      { name: 'DEC_DEG', values: Float64Array.of(5, -20, -20) },
      { name: 'NDATA', values: Int32Array.of(40, ndata, 40) },
      { name: 'LAMBDA', width: 50, values: wave },
      { name: 'F_LAMBDA', width: 50, values: wave.map((at, i) => (i >= 50 && i < 100 ? starFlux(at) : 7)) },
      { name: 'BIN_WIDTH', width: 50, values: wave.map(() => 50) },
    ]);
    return { name: 'flxstd.fits', tag: 'FLUX_STD_TABLE', bytes: writeFits([{}, { table }]) };
  }
  function imageFile(data: Float32Array, shape: number[], cards: Cards) {
    const header = Header.from({ RA: 0.001, DEC: -20, ...cards });
    const image = { width: shape[0], height: shape[1] ?? 1, shape, data };
    return { name: 'star.fits', tag: 'SPECTRUM_IMAGE', bytes: writeFits([{ header, image }]) };
  }
  function curveIn(products: Product[]) {
    const [hdu] = readFits(tagged(products, 'RESPONSE_CURVE').bytes);
    if (hdu.type !== 'image') throw new Error('The curve is no image.');
    return { ...hdu, values: hdu.readValues() };
  }
  const counts = Float32Array.from({ length: 200 }, (_, i) => (i === 7 ? 0 : 3 * starFlux(6600 + i)));
  const merged = imageFile(counts, [200], { CRVAL1: 6600, CDELT1: 1, CRPIX1: 1 });

  it('divides a merged spectrum either way, with zero where that is undefined', async () => {
    const direct = curveIn(await runOn(echelleResponse, [merged, catalogue()]));
    const inverse = curveIn(await runOn(echelleResponse, [merged, catalogue()], { inverse: true }));
    expect([direct.shape, direct.header.number('CRVAL1'), direct.header.string('STANDARD')]).toEqual([
      [200],
      6600,
      'STAR',
    ]);
    expect(direct.values[33] / 3e16).toBeCloseTo(1, 5);
    expect(inverse.values[33] * 3e16).toBeCloseTo(1, 5);
    expect([inverse.values[7], direct.values[151], inverse.values[151]]).toEqual([0, 0, 0]);
  });

  it('measures the efficiency of rows with their own WSTART', async () => {
    const echelle = standardOnly({
      standard: { flux: (wave) => 1e-16 * starFlux(wave) },
      optics: { orders: [36, 44] },
    });
    const [width, step, random] = [1400, 0.2, createRandom(1)];
    const data = new Float32Array(width * 9);
    const cards: Cards = {
      CDELT1: step,
      EXPTIME: 1800,
      AIRMASS: 1.15,
      'ESO DET OUT1 CONAD': GAIN,
      FABSORD: 44,
      LABSORD: 36,
    };
    echelle.star().electrons.forEach((electrons, k) => {
      const { order, wavelength } = echelle.orders[k];
      const density = electrons.map((value, x) => value / echelle.spectrograph.dispersionAt(order, x));
      const [row, start, length] = [44 - order, wavelength[0], Math.floor((wavelength[1023] - wavelength[0]) / step)];
      Object.assign(cards, { [`WSTART${row + 1}`]: start, [`WEND${row + 1}`]: start + (length - 1) * step });
      for (let i = 0; i < length; i++)
        data[row * width + i] = random.poisson(step * interpolate(wavelength, density, start + i * step)) / GAIN;
    });
    const products = await runOn(echelleResponse, [imageFile(data, [width, 9], cards), catalogue()], SIMULATED);
    expect(worstErrors(echelle, products).curve).toBeLessThan(0.01);
    const { shape, header, values } = curveIn(products);
    expect(shape).toEqual([width, 9]);
    const wave = header.number('WSTART3')! + 500 * step;
    const electronsPerErg = (echelle.spectrograph.efficiency(42, wave) * Math.PI * 180 ** 2 * wave) / 1.98645e-8;
    expect(Math.abs(values[2 * width + 500] / electronsPerErg - 1)).toBeLessThan(0.01);
  });

  it('names what is wrong with the catalogue or the image', async () => {
    const run = (files: Parameters<typeof runOn>[1], parameters = {}) => runOn(echelleResponse, files, parameters);
    await expect(run([merged, catalogue()], { paccuracy: 120 })).rejects.toThrow(
      /2 catalogue stars.*STAR \(6.8 arcsec\), TWIN \(98.1 arcsec\), FAR/,
    );
    await expect(run([merged, catalogue(60)])).rejects.toThrow('NDATA of STAR is 60');
    await expect(run([imageFile(counts, [100, 2], { CDELT1: 1, WSTART1: 5000 }), catalogue()])).rejects.toThrow(
      'WSTART2',
    );
    await expect(run([imageFile(counts, [200], { CDELT1: 1, CRVAL1: 9000 }), catalogue()])).rejects.toThrow(
      'no light within',
    );
  });
});

describe('the library', () => {
  it('interpolates a table through its points without overshooting a step', () => {
    const table = { wave: Float64Array.of(10, 20, 30, 45, 50), value: Float64Array.of(1, 1, 9, 10, 10) };
    const values = Array.from({ length: 81 }, (_, i) => catalogueFluxAt(table, 10 + i / 2));
    expect([values[20], values[40], values[70], values[80]]).toEqual([1, 9, 10, 10]);
    expect(values).toEqual(values.toSorted((a, b) => a - b));
    expect([...calculateResponse([{ wave: [5, 30, 30], flux: [1, 18, NaN] }], table)[0]]).toEqual([0, 2, 0]);
  });

  it('finds a star where its proper motion has taken it', () => {
    const stars = [{ name: 'fast', ra: 10, dec: 0, moved: { ra: 10, dec: 0.03 } }];
    expect(matchCatalogueStar({ ra: 10, dec: 0.031 }, stars, 10).arcsec).toBeCloseTo(3.6, 6);
  });
});
