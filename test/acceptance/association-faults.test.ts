import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { median, sum } from '../../src/numeric/statistics.js';
import { type NightOptions, type SimulatedFrame, simulateNight } from '../../src/simulator/index.js';
import { scratchFolder, slitworks } from '../support/outside.js';
import { readReport, type Spectrum } from '../support/products.js';
import { reduce } from '../support/reduce.js';
import { compareNight, score } from '../support/score.js';

const STAR = { offset: 4, continuum: 3000, lines: [{ wavelength: 6563, electrons: 200_000 }] };

const small = ({ detector, calibrations, ...rest }: NightOptions) =>
  simulateNight({
    exposures: [{ sources: [STAR] }],
    ...rest,
    detector: { height: 80, ...detector },
    calibrations: { biases: 1, flats: 1, ...calibrations },
  });

function folderOf(...frames: SimulatedFrame[]) {
  const folder = scratchFolder();
  for (const { name, bytes } of frames) writeFileSync(join(folder, name), bytes);
  return folder;
}

const only = (frames: SimulatedFrame[], ...kinds: string[]) => frames.filter(({ kind }) => kinds.includes(kind));
const renamed = (frames: SimulatedFrame[], prefix: string) => frames.map((f) => ({ ...f, name: prefix + f.name }));
const codesOf = ({ reasons }: Spectrum) => reasons.map(({ code }) => code);

describe('F3: one night in three binnings', () => {
  const binned = (x: number, y: number) =>
    small({
      seed: 31,
      header: { CCDSUM: `${x} ${y}` },
      detector: { length: 1400 / x, height: 120 / y },
      slits: [{ dispersion: 2 * x, centralWavelength: 6430, width: 5 / x, blur: 1.6 / x, trace: [1 / y, 1 / y] }],
      exposures: [{ seeing: 6 / y, flexure: 0.6 / x, sources: [{ ...STAR, offset: 4 / y }] }],
    }).frames;

  function lineCentre({ wave, flux }: Spectrum) {
    const within = (reach: number) => [...wave].flatMap((value, i) => (Math.abs(value - 6563) < reach ? i : []));
    const continuum = median(within(100).map((i) => flux[i]));
    const line = within(16);
    return sum(line.map((i) => wave[i] * (flux[i] - continuum))) / sum(line.map((i) => flux[i] - continuum));
  }

  it('puts a line at one wavelength, with a profile that gives the unbinned dispersion', () => {
    const profile = join(scratchFolder(), 'profile.json');
    writeFileSync(profile, JSON.stringify({ name: 'unbinned', dispersers: { SIM300: { dispersion: 2 } } }));
    const nights = [renamed(binned(1, 1), 'a'), renamed(binned(2, 1), 'b'), renamed(binned(1, 2), 'c')];
    const { spectra } = reduce(folderOf(...nights.flat()), { args: ['--instrument', profile] });
    const centres = spectra.map(lineCentre);
    expect(centres).toHaveLength(3);
    // 0.1 of the smallest pixel.
    expect(Math.max(...centres, 6563) - Math.min(...centres, 6563)).toBeLessThan(0.2);
  });

  it('refuses an exposure with calibrations of another binning, and names both', () => {
    const mixed = folderOf(...only(binned(1, 1), 'bias', 'flat', 'arc'), ...only(binned(2, 1), 'science'));
    const { report, spectra } = reduce(mixed, { status: 3 });
    expect(spectra).toEqual([]);
    expect(report.refused).toMatchObject([
      { code: 'no-arc', message: expect.stringContaining('binning 1x1, not 2x1') },
    ]);
  });
});

describe('F9: two masks with one grating', () => {
  const header = { MASKID: 'A' };
  const own = small({ seed: 32, header });
  const other = small({
    seed: 33,
    header: { MASKID: 'B' },
    start: '2024-03-10T02:55:00',
    slits: [{ centralWavelength: 6700, length: 50 }],
  });
  const nearer = renamed(only(other.frames, 'flat', 'arc'), 'other_');

  it("gives an exposure its own mask's calibrations, and reports an unlit flat", () => {
    const dark = small({ seed: 34, header, calibrations: { flatLevel: 0 } });
    const { report, spectra } = reduce(
      folderOf(...own.frames, ...nearer, ...renamed(only(dark.frames, 'flat'), 'unlit_')),
    );
    const { wavelengthRms, fluxRatio } = score(compareNight(spectra, own.truth).objects[0]);
    expect(wavelengthRms).toBeLessThan(0.1);
    expect(Math.abs(fluxRatio - 1)).toBeLessThan(0.03);
    expect(JSON.stringify(report.steps)).not.toContain('unlit_');
    expect(report.frames.find(({ name }: any) => name === 'unlit_flat_1.fits').why).toMatch(/no light/);
  });

  it("fails with the missing kind named when there are only the other mask's", () => {
    const { report, spectra } = reduce(folderOf(...only(own.frames, 'bias', 'science'), ...nearer), { status: 3 });
    expect(spectra).toEqual([]);
    expect(report.refused).toMatchObject([{ message: expect.stringMatching(/no arc.*mask B, not A/) }]);
  });
});

describe('F10: nights from local noon to noon', () => {
  it("builds each night's master without an exposure, whatever the time zone", () => {
    const sites = {
      west: ['01T21:00', '01T23:58', '02T00:03', '02T11:00', '02T21:00'],
      east: ['01T10:00', '01T18:00'],
    };
    const frames = Object.entries(sites).flatMap(([site, times]) =>
      times.flatMap((time, seed) => {
        const header = { INSTRUME: site, 'OBSGEO-L': site === 'west' ? -70 : 149, 'DATE-OBS': `2024-03-${time}:00` };
        const night = small({ seed, header, detector: { length: 128 }, calibrations: { flats: 0, arcs: 0 } });
        return renamed(only(night.frames, 'bias'), `${site}${seed}_`);
      }),
    );
    const raw = folderOf(...frames);
    const [report, elsewhere] = ['America/Santiago', 'Pacific/Kiritimati'].map((TZ) => {
      const out = scratchFolder();
      expect(slitworks(['reduce', raw, '--out', out], { env: { ...process.env, TZ } }).status).toBe(0);
      return readReport(out);
    });
    expect(elsewhere).toEqual(report);
    const late = report.frames.filter(({ night }: any) => night !== '2024-03-01');
    expect(late).toMatchObject([{ name: 'west4_bias_1.fits', night: '2024-03-02' }]);
    expect(report.steps.map(({ inputs, products }: any) => [inputs.length, products[0].tag])).toEqual(
      [2, 4, 1].map((count) => [count, 'MASTER_BIAS']),
    );
  });
});

describe('an exposure without a good arc', () => {
  it('falls back to the next arc when the nearest is refused', () => {
    const { frames, truth } = small({ seed: 35 });
    const nonsense = [5210, 5555, 6020, 6890, 7480].map((wavelength): [number, number] => [wavelength, 50]);
    const later = small({ seed: 35, start: '2024-03-10T02:55:00', calibrations: { arcLines: nonsense } });
    const raw = folderOf(...frames, ...renamed(only(later.frames, 'arc'), 'bad_'));
    const { report, spectra } = reduce(raw, { status: 3, args: ['--fact', 'bad_*:kind=arc'] });
    expect(report.refused).toMatchObject([{ step: 'wavecal-bad_arc_1' }]);
    expect(spectra[0].reasons).toContainEqual({
      code: 'calibration-replaced',
      message: expect.stringMatching(/wavecal-bad_arc_1 gave no .* That of wavecal-arc_1 was used/),
    });
    expect(score(compareNight(spectra, truth).objects[0]).wavelengthRms).toBeLessThan(0.1);
  });

  it('takes its wavelengths from the sky, and lends them to a short exposure', () => {
    const { frames, truth } = small({
      seed: 36,
      slits: [{ centralWavelength: 7300 }],
      calibrations: { arcs: 0 },
      exposures: [
        { sky: 600, flexure: 0, sources: [STAR] },
        { sky: 1, flexure: 0, exposureTime: 5, sources: [STAR] },
      ],
    });
    const { spectra } = reduce(folderOf(...frames));
    expect(spectra.map((spectrum) => codesOf(spectrum).includes('wavelengths-from-sky'))).toEqual([true, true]);
    expect(JSON.stringify(spectra[1].reasons)).toContain('the sky lines of science_1.fits');
    expect(score(compareNight(spectra, truth).objects.flat()).wavelengthRms).toBeLessThan(0.3);
  });
});
