import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readFits } from '../../src/formats/index.js';
import { simulateNight, type DetectorOptions, type NightOptions } from '../../src/simulator/index.js';
import { fitsverifyComplaints, hasFitsverify } from '../support/fitsverify.js';
import { hasPython, PYTHON, scratchFolder, slitworks } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { simulated } from '../support/reduce.js';
import { compareNight, score } from '../support/score.js';

const NO_CALIBRATIONS = { biases: 0, flats: 0, arcs: 0 };
const SMALL: NightOptions = { detector: { length: 256, height: 60 }, calibrations: { biases: 1, flats: 1, darks: 1 } };
const AMPLIFIER = { gain: 2, readNoise: 4, biasLevel: 500 };

function sciencePixels(detector: Partial<DetectorOptions>, options: NightOptions = {}) {
  const { frames } = simulateNight({
    detector: { length: 256, height: 60, overscan: 0, biasDrift: 0, amplifiers: [AMPLIFIER], ...detector },
    calibrations: NO_CALIBRATIONS,
    ...options,
  });
  return readFits(frames[0].bytes).flatMap((hdu) =>
    hdu.type === 'image' && hdu.shape.length ? [hdu.readImage()] : [],
  );
}

describe('simulateNight', () => {
  it('gives the same bytes for one seed and others for another', () => {
    const bytes = (seed: number) => Buffer.concat(simulateNight({ ...SMALL, seed }).frames.map((frame) => frame.bytes));
    expect(bytes(1).equals(bytes(1))).toBe(true);
    expect(bytes(1).equals(bytes(2))).toBe(false);
  });

  it('reads the same photons out mirrored, transposed or through two amplifiers', () => {
    const [plain] = sciencePixels({});
    const [mirrored] = sciencePixels({ mirrored: true });
    const [transposed] = sciencePixels({ transposed: true });
    const halves = sciencePixels({ amplifiers: [AMPLIFIER, AMPLIFIER] });
    const rebuild = (pixel: (x: number, y: number) => number) => plain.data.map((_, i) => pixel(i % 256, i >> 8));
    expect(rebuild((x, y) => mirrored.data[y * 256 + 255 - x])).toEqual(plain.data);
    expect(rebuild((x, y) => transposed.data[x * 60 + y])).toEqual(plain.data);
    expect(rebuild((x, y) => halves[x >> 7].data[y * 128 + (x % 128)])).toEqual(plain.data);
  });

  it('lights each slit, and leaves the gap between them dark', () => {
    const slits = [12, 46].map((center) => ({ center, length: 14, trace: [] }));
    const exposures = [{ cosmicRays: 0, sources: [{ slit: 2, offset: 0, continuum: 5000 }] }];
    const [{ data }] = sciencePixels({}, { slits, exposures });
    const [sky, gap, star] = [12, 29, 46].map((y) => data[y * 256 + 128] - AMPLIFIER.biasLevel);
    expect(sky).toBeGreaterThan(50);
    expect(Math.abs(gap)).toBeLessThan(10);
    expect(star).toBeGreaterThan(sky + 400);
  });

  it('refuses a source in a slit that is not there', () => {
    const exposures = [{ sources: [{ slit: 9, offset: 0, continuum: 1 }] }];
    expect(() => simulateNight({ ...SMALL, exposures })).toThrow(/slit 9/);
  });

  it.skipIf(!hasFitsverify())('writes frames that fitsverify passes', () => {
    const nights = [SMALL, { ...SMALL, detector: { ...SMALL.detector, amplifiers: [AMPLIFIER, AMPLIFIER] } }];
    expect(fitsverifyComplaints(nights.flatMap((night) => filesIn(simulated(night).raw, '.fits')))).toEqual([]);
  });

  it.skipIf(!hasPython('astropy, scipy'))('has a truth that another program recovers from the pixels', () => {
    const lines = [5200, 6400, 7600].map((wavelength) => ({ wavelength, electrons: 100_000 }));
    const { raw, truth } = simulated({
      detector: { pixelResponse: 0, biasStructure: 0, biasDrift: 0 },
      slits: [{ roughness: 0, gradient: 0 }],
      calibrations: NO_CALIBRATIONS,
      exposures: [{ sky: 0, cosmicRays: 0, sources: [{ offset: 45, continuum: 300, lines }] }],
    });
    const input = JSON.stringify({ ...truth.exposures[0].objects[0], lines });
    const script = join(import.meta.dirname, 'recover-truth.py');
    const found = JSON.parse(execFileSync(PYTHON, [script, join(raw, 'science_1.fits')], { input, encoding: 'utf8' }));
    expect(Math.abs(found.fluxRatio - 1)).toBeLessThan(0.005);
    expect(Math.abs(found.scatterOverOptimal - 1)).toBeLessThan(0.07);
    expect(Math.abs(found.traceError)).toBeLessThan(0.02);
    expect(found.lineErrors).toHaveLength(3);
    for (const angstrom of found.lineErrors) expect(Math.abs(angstrom)).toBeLessThan(0.05);
  });
});

describe('the scorer', () => {
  it('measures faults that are put into a spectrum', () => {
    const { truth } = simulateNight({ calibrations: NO_CALIBRATIONS });
    const { position, wavelength, flux, optimalNoise } = truth.exposures[0].objects[1];
    const spectrum = {
      frame: 'science_1.fits',
      position,
      wave: Float64Array.from(wavelength, (value) => value + 0.3),
      flux: Float64Array.from(flux, (value, i) => (i < 2 ? 1e9 : value + (i % 2 ? 1.25 : -1.25) * optimalNoise[i])),
      error: Float64Array.from(optimalNoise, (value) => 2.5 * value),
      mask: flux.map((_, i) => i < 2),
    };
    const { objects, missed, spurious } = compareNight([spectrum, { ...spectrum, position: 5 }], truth);
    expect({ missed, spurious }).toEqual({ missed: 2, spurious: 1 });
    expect(score(objects[0])).toMatchObject({
      rows: 1022,
      wavelengthRms: expect.closeTo(0.1, 2),
      efficiency: expect.closeTo(0.8, 3),
      pullSigma: expect.closeTo(0.5, 2),
    });
  });
});

describe('slitworks simulate', () => {
  it('writes a night and its truth, but never into a folder that is in use', () => {
    const out = scratchFolder();
    expect(slitworks(['simulate', '--out', out, '--seed', '7']).status).toBe(0);
    expect(filesIn(join(out, 'raw'), '.fits')).toHaveLength(12);
    const again = slitworks(['simulate', '--out', out]);
    expect([again.status, again.stderr]).toEqual([1, expect.stringContaining('not empty')]);
    expect(JSON.parse(readFileSync(join(out, 'truth.json'), 'utf8')).night.seed).toBe(7);
  });

  it('names a seed that is not a whole number', () => {
    const run = slitworks(['simulate', '--out', scratchFolder(), '--seed', '1.5']);
    expect([run.status, run.stderr]).toEqual([2, expect.stringContaining('"1.5"')]);
  });
});
