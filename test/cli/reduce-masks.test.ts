import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { interpolate } from '../../src/numeric/interpolate.js';
import { argMax, median, rms, sum } from '../../src/numeric/statistics.js';
import {
  type MaskNightOptions,
  type MaskNightTruth,
  simulateMaskNight,
  staticTables,
  writeFrames,
} from '../../src/simulator/index.js';
import { scratchFolder, slitworks } from '../support/outside.js';
import type { Spectrum } from '../support/products.js';
import { reduce } from '../support/reduce.js';

/** One raw folder that holds several chips. */
function folderOf(...nights: MaskNightOptions[]) {
  const raw = scratchFolder();
  const truths = nights.map((options) => {
    const { frames, truth } = simulateMaskNight(options);
    writeFrames(raw, frames);
    return truth;
  });
  return { raw, truths };
}

/** Every object has one spectrum, under its slit's ID, with its wavelengths and flux. */
function expectTruth(spectra: Spectrum[], truths: MaskNightTruth[], idOf = (slit: number) => slit) {
  const objects = truths.flatMap(({ exposures }) =>
    exposures.flatMap(({ frame, objects }) => objects.map((object) => ({ frame, ...object }))),
  );
  expect(spectra).toHaveLength(objects.length);
  const excess: number[] = [];
  for (const { frame, slit, position, wavelength, flux, optimalNoise } of objects) {
    const label = `${frame}, slit ${slit}`;
    const found = spectra.find((each) => each.frame === frame && Math.abs(each.position - position) < 1)!;
    expect(found?.header.number('SLITID'), label).toBe(idOf(slit));
    // Rows are detector pixels: the middle one tells which column the first is.
    const middle = found.wave.length >> 1;
    const first = argMax(wavelength.map((at) => -Math.abs(at - found.wave[middle]))) - middle;
    const rows = [...found.wave.keys()].filter((i) => !found.mask[i] && flux[first + i] > 0.2 * flux[first + middle]);
    const columns = wavelength.map((_, x) => x);
    expect(rows.length, label).toBeGreaterThan(800);
    expect(rms(rows.map((i) => interpolate(wavelength, columns, found.wave[i]) - first - i)), label).toBeLessThan(0.1);
    const ratio = sum(rows.map((i) => found.flux[i])) / sum(rows.map((i) => flux[first + i]));
    expect(Math.abs(ratio - 1), label).toBeLessThan(0.03);
    const miss = (i: number) => found.flux[i] - ratio * flux[first + i];
    expect(Math.abs(rms(rows.map((i) => miss(i) / found.error[i])) - 1), label).toBeLessThan(0.15);
    excess.push(rms(rows.map((i) => miss(i) / optimalNoise[first + i])));
  }
  // The optimum knows the sky. A slit of 30 pixels has to measure it on about 15.
  expect(median(excess)).toBeLessThan(1.3);
}

describe('reduce on a raw folder of masks', () => {
  it('takes both chips of a FORS2 MXU night, beside static tables and other files', () => {
    const { raw, truths } = folderOf(
      { instrument: 'fors2-mxu', prefix: 'a_', slits: 5, tilted: true, touching: true },
      { instrument: 'fors2-mxu', prefix: 'b_', slits: 4, chip: 2, rotation: 0.3 },
    );
    writeFrames(raw, Object.values(staticTables(truths[0])));
    writeFileSync(join(raw, 'truth.json'), '{}');
    const { report, spectra } = reduce(raw);
    expectTruth(spectra, truths);
    expect(report.slits).toEqual(Array(9).fill(expect.objectContaining({ verdict: 'good', spectra: 1 })));
  });

  it('takes two VIMOS quadrants, and gives empty, dark and absent slits their own verdicts', () => {
    const places = [
      { id: 11, shift: -90, center: 25 },
      { id: 12, shift: 60, center: 62 },
      { id: 13, shift: -20, center: 104, blocked: true },
      { id: 14, shift: 110, center: 140 },
      { id: 15, shift: -50, center: 178 },
      { id: 16, shift: 10, center: 260 },
    ];
    const sources = [11, 12, 15].map((slit) => ({ slit, offset: 1, continuum: 900 }));
    const slits = places.map((place) => ({ ...place, length: 30 }));
    const { raw, truths } = folderOf(
      { instrument: 'vimos', chip: 2, prefix: 'a_', slits, detector: { height: 204 }, exposures: [{ sources }] },
      { instrument: 'vimos', chip: 4, prefix: 'b_', slits: 4 },
    );
    const { report, spectra } = reduce(raw, { status: 3 });
    expectTruth(spectra, truths);
    expect(report.slits.filter(({ verdict }: any) => verdict !== 'good')).toMatchObject([
      { frame: 'a_science_1.fits', slit: 13, verdict: 'refused', reasons: [{ code: 'slit-dark' }] },
      { slit: 14, verdict: 'warning', reasons: [{ code: 'no-object' }] },
      { slit: 16, verdict: 'refused', reasons: [{ code: 'slit-off-detector' }] },
    ]);
  });

  it('takes FORS2 slitlets, with a standard star', () => {
    const { raw, truths } = folderOf({ instrument: 'fors2-mos', chip: 2, standard: true });
    expectTruth(reduce(raw).spectra, truths);
  });

  it('takes a FORS2 long slit', () => {
    const { raw, truths } = folderOf({ instrument: 'fors2-lss' });
    expectTruth(reduce(raw).spectra, truths, () => 1);
  });
});

it('simulate names the nights that it knows', () => {
  const { status, stderr } = slitworks(['simulate', '--night', 'muse', '--out', scratchFolder()]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/fors2-mxu.*vimos, echelle.*, not "muse"/)]);
});
