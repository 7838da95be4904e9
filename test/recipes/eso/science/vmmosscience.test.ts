import { beforeAll, describe, expect, it } from 'vitest';
import { interpolate } from '../../../../src/numeric/interpolate.js';
import { median, rms } from '../../../../src/numeric/statistics.js';
import { observe, ratioTo, run, withCard, type File } from './observing.js';

type Result = Awaited<ReturnType<typeof run>>;
const DITHERS = [0, 9.4, -8];
let night: Awaited<ReturnType<typeof observe>>;
const reduce = (frames: File[], parameters = {}) => run('vmmosscience', [...frames, ...night.calibrations], parameters);
const objects = () => night.truth.exposures[0].objects;

beforeAll(async () => {
  const slits = [
    { id: 11, shift: -20, center: 28, length: 42 },
    { id: 12, shift: 35, center: 74, length: 38 },
    { id: 13, shift: 0, center: 110, length: 20 },
  ];
  const sources = [
    { slit: 11, offset: 0, continuum: 3000 },
    { slit: 12, offset: -1, continuum: 700 },
  ];
  const exposures = DITHERS.map((dither) => ({ dither, sources, cosmicRays: 0, seeing: 3.5, fringes: 0.12 }));
  night = await observe({
    instrument: 'vimos',
    slits,
    detector: { height: 128, length: 512 },
    exposures,
    standard: true,
  });
});

describe('vmmosscience on one exposure', () => {
  let plain: Result;
  const single = (parameters = {}) => reduce(night.science.slice(0, 1), parameters);
  beforeAll(async () => void (plain = await single()));

  it('aligns on the sky by default, and writes ESO’s products', () => {
    expect(plain.tags).toEqual([
      'MOS_SCIENCE_EXTRACTED',
      'MOS_SCIENCE_REDUCED',
      'MOS_SCIENCE_SKY',
      'MOS_SCIENCE_SKY_EXTRACTED',
      'MOS_SCI_DISP_COEFF_SKY',
      'MOS_SCI_ERROR_REDUCED',
      'MOS_SCI_SKYLINES_OFFSETS_SLIT',
      'MOS_SCI_SKY_REDUCED',
      'MOS_SCI_UNMAPPED_SKY',
      'MOS_SCI_WAVELENGTH_MAP_SKY',
      'MOS_UNMAPPED_SCIENCE',
      'MOS_UNMAPPED_SCIENCE_ERR',
      'OBJECT_SCI_TABLE',
      'SPECTRUM',
    ]);
    expect(plain.spectra().map(({ header }) => header.get('SLITID'))).toEqual([11, 12]);
    plain
      .spectra()
      .forEach(({ header }, k) => expect(Math.abs(header.number('OBJPOS')! - objects()[k].position)).toBeLessThan(0.3));
  });

  it('maps each wavelength where the detector has it', () => {
    const { width, height, data } = plain.image('MOS_SCI_WAVELENGTH_MAP_SKY');
    const [{ trace, wavelength }] = objects();
    expect([width, height]).toEqual([128, 512]);
    expect(Math.abs(data[250 * width + Math.round(trace[250])] - wavelength[250])).toBeLessThan(0.5);
  });

  it('puts each object near its slit’s target on the sky', () => {
    const row = plain.column('OBJECT_SCI_TABLE', 'slit_id').indexOf(11);
    const { header } = plain.spectra()[0];
    for (const axis of ['ra', 'dec'])
      expect(
        3600 * Math.abs(plain.column('OBJECT_SCI_TABLE', `${axis}_1`)[row] - header.number(axis.toUpperCase())!),
      ).toBeLessThan(0.3);
  });

  it('detection drops the faint object', async () => {
    expect((await single({ detection: 250 })).spectra().map(({ header }) => header.get('SLITID'))).toEqual([11]);
  });

  it('time_normalise=false gives adu', async () => {
    const results = [await single({ time_normalise: false }), plain];
    const [total, rate] = results.map((result) => median(result.image('MOS_SCIENCE_REDUCED').data));
    expect(total / rate).toBeCloseTo(900, 1);
    expect(results.map((result) => result.header('MOS_SCIENCE_REDUCED').get('BUNIT'))).toEqual(['ADU', 'ADU/s']);
  });
});

describe('vmmosscience on a standard', () => {
  const response = (frame: File, parameters = {}) =>
    reduce([frame, night.tables.extinction, night.tables.standard], parameters);

  it('makes a response only from the quadrant’s own exposure, unless anyframe is set', async () => {
    const other = withCard(night.standard[0], 'ESO TPL EXPNO', '3');
    const skipped = await response(other);
    expect(skipped.tags).not.toContain('MOS_SPECPHOT_TABLE');
    expect(skipped.codes).toContain('standard-elsewhere');
    expect((await response(other, { anyframe: true })).tags).toEqual(
      expect.arrayContaining(['MOS_SPECPHOT_TABLE', 'MOS_STANDARD_FLUX_REDUCED']),
    );
  });

  it('resp_shift moves the star’s spectrum', async () => {
    const [still, moved] = await Promise.all([0, 30].map((resp_shift) => response(night.standard[0], { resp_shift })));
    expect(moved.column('MOS_SPECPHOT_TABLE', 'OBS_FLUX')).not.toEqual(still.column('MOS_SPECPHOT_TABLE', 'OBS_FLUX'));
  });
});

describe('vmmosscience on dithered exposures', () => {
  let stack: Result;
  const stacked = (parameters = {}, frames = night.science) => reduce(frames, parameters);
  const offsets = (result: Result) =>
    [1, 2, 3].map((k) => result.header('MOS_SCIENCE_REDUCED').number(`ESO PRO OFFSET${k}`)!);
  const level = (result: Result) => ratioTo(result.spectra()[0], objects()[0]) / 3;
  beforeAll(async () => void (stack = await stacked()));

  it('stacks them at the headers’ offsets, as one exposure of their total time', () => {
    offsets(stack).forEach((offset, k) => expect(offset).toBeCloseTo(DITHERS[k], 1));
    expect(stack.quality.objects).toBe(2);
    expect(Math.abs(level(stack) - 1)).toBeLessThan(0.04);
    expect(['EXPTIME', 'NCOMBINE'].map((key) => stack.spectra()[0].header.get(key))).toEqual([2700, 3]);
  });

  it('warns of headers that the objects contradict, and compute measures the offsets', async () => {
    const declination = String(night.truth.exposures[0].options.dec);
    const frames = night.science.map((frame) => withCard(frame, 'DEC    ', declination));
    expect((await stacked({}, frames)).codes).toContain('dither-offset-doubtful');
    offsets(await stacked({ compute: true }, frames)).forEach((offset, k) =>
      expect(Math.abs(offset - DITHERS[k])).toBeLessThan(0.2),
    );
  });

  it('dither=false leaves each image of an object in its place', async () => {
    expect((await stacked({ dither: false }, night.science.slice(0, 2))).quality.mostObjectsInSlit).toBe(2);
  });

  it.each([{ fringing: false }, { offset: 30 }])('leaves the fringes in with %o', async (parameters) => {
    const kept = await stacked(parameters);
    expect([stack, kept].map(({ tags }) => tags.includes('MOS_SCI_FRINGES'))).toEqual([true, false]);
    const { wavelength, flux: truth } = objects()[1];
    const [clean, fringed] = [stack, kept].map((result) => {
      const { wave, flux } = result.spectra()[1];
      return rms(flux.map((value, i) => value - 3 * interpolate(wavelength, truth, wave[i])).subarray(60, 420));
    });
    const noise = rms(stack.spectra()[1].error.subarray(60, 420));
    expect(clean).toBeLessThan(1.4 * noise);
    expect(fringed).toBeGreaterThan(3 * noise);
    expect(rms(stack.image('MOS_SCI_FRINGES').data)).toBeGreaterThan(1);
  });

  it('alignment=float also removes the fractions of the offsets', async () => {
    const [whole, exact] = [stack, await stacked({ alignment: 'float' })].map(
      (result) => result.spectra()[0].header.number('OBJPOS')! - objects()[0].position,
    );
    expect(whole - exact).toBeCloseTo(0.4 / 3, 1);
  });

  it('rejects from the side that each parameter names', async () => {
    const noise = (result: Result) => median(result.spectra()[1].error);
    const faint = async (parameters: object, count = 2) => {
      const result = await stacked({ ...parameters, fringing: false }, night.science.slice(0, count));
      return median(result.image('MOS_SCIENCE_SKY_EXTRACTED').data);
    };
    const middle = await faint({});
    expect(noise(await stacked({ stack_method: 'median' }))).toBeGreaterThan(1.05 * noise(stack));
    expect(await faint({ stack_method: 'minmax', minrejection: 0 })).toBeLessThan(0.995 * middle);
    expect(await faint({ stack_method: 'minmax', maxrejection: 0 })).toBeGreaterThan(1.005 * middle);
    expect(await faint({ stack_method: 'ksigma', klow: 0.5 }, 3)).toBeGreaterThan(1.005 * (await faint({}, 3)));
    expect(await faint({ stack_method: 'ksigma', khigh: 0.5 })).toBeLessThan(0.995 * middle);
    expect((await faint({ stack_method: 'ksigma', khigh: 0.5, kiter: 0 })) / middle).toBeCloseTo(1, 3);
  });

  it('refuses settings that cannot act, and an exposure of another mask', async () => {
    await expect(stacked({ stack_method: 'minmax', minrejection: 2 })).rejects.toThrow(/leave none of the 3/);
    await expect(stacked({ klow: 2 })).rejects.toThrow(/klow has no effect/);
    const frames = night.science.map((frame, k) => (k === 2 ? withCard(frame, 'ESO INS MASK1 ID', '7') : frame));
    await expect(stacked({}, frames)).rejects.toThrow(/The mask is .* science_3/);
  });
});
