import { describe, expect, it } from 'vitest';
import type { FrameFacts } from '../../src/instruments/facts.js';
import type { HeaderValues } from '../../src/instruments/header-values.js';
import { GENERIC_PROFILE, matchProfile } from '../../src/instruments/profiles.js';
import { readFacts } from '../../src/instruments/read-frame.js';

const factsOf = (header: HeaderValues) => readFacts({ header, images: [] }, GENERIC_PROFILE);

/** One exposure at the Nordic Optical Telescope, with the airmass and sidereal time that its control system wrote. */
const EXPOSURE = { 'DATE-OBS': '2017-02-17T20:31:13', DEC: -11.4496, AIRMASS: 1.567 };

describe('a header without a profile', () => {
  it.each<HeaderValues>([
    { 'DATE-OBS': '2003-05-20', UT: '06:00:00' },
    { 'DATE-OBS': '20/05/03', 'TIME-OBS': '6:00:00.0' },
    { 'DATE-OBS': '20/05/2003', UT: '6.0' },
    { 'OBS-DATE': 20030520, UTC: '06:00' },
    { UTSHUT: '2003-05-20T06:00:00.000' },
    { 'DATE-OBS': '2003-05-20', JD: 2452779.75 },
    { MJD: 52779.25 },
  ])('gives the start in %j', (header) => {
    expect(factsOf(header)).toMatchObject({ dateObs: '2003-05-20T06:00:00.000', warnings: [] });
  });

  it.each<HeaderValues>([
    { RA: '03:04:09.8' },
    { RA: '046:02:27' },
    { RA: 46.0407 },
    { RA: 3.06938, TELESCOP: 'NOT' },
    { RA: 3.06938, LST: '05:11:46', HA: '02:07:36' },
    { RA: 3.06938, OBJCTRA: '03 04 10' },
  ])('gives the right ascension in %j', (header) => {
    expect(factsOf({ ...EXPOSURE, ...header }).ra).toBeCloseTo(46.04, 2);
  });

  it('keeps a small right ascension in degrees unless the header bears out hours', () => {
    expect(factsOf({ RA: 3.06938, DEC: 10 }).ra).toBe(3.06938);
  });

  it.each<[HeaderValues, number | undefined]>([
    [{ LONGITUD: 105.82, LATITUDE: 32.78 }, -105.82],
    [{ SITELONG: '70:44:00 W', SITELAT: '10:00:00 S' }, -70.733],
    [{ SITELONG: 17.885, SITELAT: 40, ST: 5.196 }, -17.885],
    [{ SITELONG: 17.885, SITELAT: 29.1, RA: 46.04 }, -17.885],
    [{ SITELONG: 17.885, SITELAT: 40 }, 17.885],
    [{ TELESCOP: 'Gemini-South' }, -70.735],
    [{ OBSERVAT: 'Keck II' }, -155.472],
    [{ TELESCOP: 'not known' }, undefined],
  ])('gives the longitude in %j', (header, longitude) => {
    expect(factsOf({ ...EXPOSURE, ...header }).site?.longitude.toFixed(3)).toBe(longitude?.toFixed(3));
  });

  const KAST = { GRISM_N: '600/4310', GRATNG_N: '600/7500', GRTILT_P: 25500 };
  const LRIS = { GRISNAME: '400/3400', GRANAME: '400/8500', GRANGLE: 23.5, SLITNAME: 'long_1.5' };

  it.each<[HeaderValues, Partial<FrameFacts>]>([
    [
      { ...KAST, VERSION: 'kastb' },
      { instrument: 'kastb', disperser: '600/4310', setting: undefined },
    ],
    [
      { ...KAST, VERSION: 'kastr' },
      { instrument: 'kastr', disperser: '600/7500', setting: '25500' },
    ],
    [
      { ...LRIS, INSTRUME: 'LRISBLUE' },
      { disperser: '400/3400', setting: undefined, slitWidth: 1.5 },
    ],
    [
      { ...LRIS, INSTRUME: 'LRIS' },
      { disperser: '400/8500', setting: '23.5' },
    ],
    [{ INSTRUME: 'DIS', DETECTOR: 'blue' }, { instrument: 'DIS blue' }],
    [
      { MASKID: 10005371, MASKNAME: '1.0arcsec', FILTER1: 'open1-6' },
      { mask: undefined, slitWidth: 1, filter: undefined },
    ],
    [{ FILTER: '<NO FILTER>', FILTER1: 'ND2', FILTER2: 'GG455' }, { filter: 'GG455' }],
    [
      { FPA: 'DBSP_RED2', GRATING: '316/7500', ANGLE: '24 deg 30.0 min' },
      { instrument: 'red', setting: '24.500' },
    ],
    [{ INSTRUME: 'X-RED', RGRATNM: 'R400', BGRATNM: 'B600', RGRATPOS: '2a' }, { disperser: 'R400' }],
    [{ LAMP_HGA: 'TRUE', LAMP_NE: 'TRUE', LAMP_FE: 'FALSE' }, { lamps: ['Ne', 'Ar', 'Hg'] }],
    [{ NEON: 'on', ZINC: 'off', LAMPS: '0,1,0' }, { lamps: ['Ne'] }],
    [{ OBJECT: 'CuAr' }, { lamps: ['Ar', 'Cu'] }],
    [{ OBJECT: 'He 2-10' }, { lamps: undefined }],
  ])('gives the set-up in %j', (header, wanted) => {
    const facts = factsOf(header);
    for (const [name, value] of Object.entries(wanted)) expect(facts[name as keyof FrameFacts], name).toEqual(value);
  });
});

it("does not take Keck's OSIRIS for that of the GTC", () => {
  expect(matchProfile({ INSTRUME: 'OSIRIS', TELESCOP: 'GTC' })?.name).toBe('osiris');
  expect(matchProfile({ INSTRUME: 'OSIRIS', TELESCOP: 'Keck I' })).toBeUndefined();
});
