import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { Header, readFits, tableOf, writeFits } from '../../src/formats/index.js';
import { readExposure } from '../../src/instruments/exposure.js';
import { BUILT_IN_PROFILES, resolveProfile } from '../../src/instruments/profiles.js';
import { lampElements } from '../../src/instruments/read-lamps.js';
import { separation } from '../../src/instruments/sky-position.js';
import { simulateNight } from '../../src/simulator/index.js';
import { hasPython, PYTHON } from '../support/outside.js';
import { type Cards, frameBytes } from '../support/planning.js';

const read = (cards: Cards, size = {}, options = {}) => readExposure(readFits(frameBytes(cards, size)), options);

describe('the usual keywords', () => {
  it.each<Cards>([
    { 'DATE-OBS': '1998-05-20T06:00:00.000' },
    { 'DATE-OBS': '1998-05-20', UT: '6:00:00' },
    { UTDATE: '20/05/98', 'TIME-OBS': '06:00' },
    { 'DATE-OBS': '1998-05-20', 'MJD-OBS': 50953.25 },
  ])('give the start from %j', (cards) => {
    expect(read(cards).facts).toMatchObject({ mjd: 50953.25, dateObs: '1998-05-20T06:00:00.000', warnings: [] });
  });

  it.each(['2015-05-20', '2015-02-30T01:00:00', 'yesterday'])('leave out the date %s with a warning', (date) => {
    const { facts } = read({ UTDATE: date });
    expect(facts).not.toHaveProperty('mjd');
    expect(facts.warnings).toMatchObject([{ code: 'bad-date' }]);
  });

  it('keep the sign of a declination just south of the equator', () => {
    expect(read({ RA: '1:30:0', DEC: '-00 30 00' }).facts).toMatchObject({ ra: 22.5, dec: -0.5 });
  });

  it.skipIf(!hasPython('astropy'))('precess and give the airmass at mid-exposure as astropy does', () => {
    const script = `
from astropy.coordinates import *; from astropy.time import Time; from astropy.utils import iers; import astropy.units as u
iers.conf.auto_download = False
c = SkyCoord(150, -55, unit='deg', frame=FK5(equinox='J1950')).icrs
site = EarthLocation(lon=-70 * u.deg, lat=-30 * u.deg)
print(c.ra.deg, c.dec.deg, c.transform_to(AltAz(obstime=Time('2015-03-01T01:30:00'), location=site)).secz)`;
    const [ra, dec, secant] = spawnSync(PYTHON, ['-c', script], { encoding: 'utf8' }).stdout.split(' ').map(Number);
    const { facts } = read({ RA: 150, DEC: -55, EQUINOX: 1950, 'DATE-OBS': '2015-03-01T01:00:00', EXPTIME: 3600 });
    expect(separation({ ra: facts.ra!, dec: facts.dec! }, { ra, dec }) * 3600).toBeLessThan(1);
    expect(facts.airmass).toBeCloseTo(secant, 2);
  });

  it.each([
    ['CuNe+CuAr', ['Ne', 'Ar', 'Cu']],
    ['Hg-A', ['Ar', 'Hg']],
    ['Dim_Neon', ['Ne']],
    ['none, Spare3, a laser', []],
  ])('find the elements in the lamp name %s', (name, elements) => {
    expect(lampElements(name)).toEqual(elements);
  });

  it('trim a BIASSEC from the data, and distrust one that leaves the image', () => {
    expect(read({ BIASSEC: '[35:40,1:20]' }).layout.amplifiers[0]).toMatchObject({
      data: { x0: 0, x1: 34 },
      overscan: { x0: 34, x1: 40 },
    });
    const { layout, facts } = read({ BIASSEC: '[3:12,1:40]' });
    expect(layout.amplifiers[0].overscan).toBeUndefined();
    expect(facts.warnings).toMatchObject([{ code: 'bad-section' }]);
  });

  it("follow ESO's prescan and overscan, and take CONAD as the gain", () => {
    const output = {
      'ESO DET OUT1 PRSCX': 4,
      'ESO DET OUT1 OVSCX': 6,
      'ESO DET OUT1 CONAD': 1.25,
      'ESO DET OUT1 GAIN': 0.8,
    };
    expect(read(output).layout.amplifiers).toMatchObject([
      { data: { x0: 4, x1: 34 }, overscan: { x0: 34, x1: 40 }, gain: 1.25 },
    ]);
  });

  it('assemble amplifiers from extensions', () => {
    const amplifiers = [1.5, 1.7].map((gain) => ({ gain, readNoise: 4, biasLevel: 900 }));
    const { frames } = simulateNight({ detector: { length: 200, height: 40, amplifiers }, exposures: [] });
    const { layout, header } = readExposure(readFits(frames[0].bytes));
    expect(layout.amplifiers).toMatchObject([
      { hdu: 1, gain: 1.5, place: { x: 0, y: 0 } },
      { hdu: 2, gain: 1.7, place: { x: 100, y: 0 } },
    ]);
    expect([header.string('INSTRUME'), header.number('GAIN')]).toEqual(['SIMSPEC', 1.5]);
  });

  it('say what they assume, until it is stated', () => {
    expect(read({ GAIN: undefined }).facts.warnings).toMatchObject([{ code: 'gain-assumed' }]);
    const { facts, layout } = read(
      { GAIN: undefined, AIRMASS: 1.1 },
      {},
      { overrides: { gain: 3, airmass: 2, dateObs: '2000-01-01T12:00:00' } },
    );
    expect(facts).toMatchObject({ warnings: [], airmass: 2, mjd: 51544.5 });
    expect(layout.amplifiers[0].gain).toBe(3);
  });

  it('refuse a table', () => {
    const table = tableOf([{ name: 'A', values: new Float32Array(2) }]);
    expect(() => readExposure(readFits(writeFits([{ header: Header.from({}) }, { table }])))).toThrow(
      'no two-dimensional image',
    );
  });
});

describe('profiles', () => {
  it.each(BUILT_IN_PROFILES)('$name is valid as plain JSON', (profile) => {
    expect(resolveProfile(JSON.parse(JSON.stringify(profile)))).toEqual(profile);
  });

  it.each([
    ['efosk', /no instrument profile "efosk".*efosc2/],
    [{ name: 'a', detektor: {} }, /detektor is not a known field/],
    [{ name: 'a', keywords: { gane: ['G'] } }, /keywords.gane is not a known field/],
    [{ name: 'a', detector: { dispersionAxis: 'z' } }, /detector.dispersionAxis.*x, y/],
    [{ name: 'a', match: { A: '(' } }, /match.A/],
    [{ name: 'a', detector: { amplifiers: [{ data: '[1:2' }] } }, /"\[1:2" is not a section/],
    [null, /not valid/],
  ])('refuse %j by name', (profile, message) => {
    expect(() => resolveProfile(profile)).toThrow(message);
  });

  it('scale a dispersion hint by the binning along the dispersion, and drop the centre for a window', () => {
    const profile = resolveProfile({
      name: 'a',
      dispersers: { G1: { dispersion: 1.5, center: 5000 } },
      detector: { length: 80 },
    });
    expect(read({ CCDSUM: '2 1' }, {}, { profile }).facts).toMatchObject({ dispersion: 3, centralWavelength: 5000 });
    const { facts } = read({ CCDSUM: '1 2' }, {}, { profile });
    expect([facts.dispersion, facts.centralWavelength]).toEqual([1.5, undefined]);
  });

  it("split Kast's amplifiers at the middle of the chip in a binned window", () => {
    const cards = { VERSION: 'kastb', AMPSROW: 2, COVER: 8, ROVER: 0, CRVAL1U: 1000, CDELT1U: 2, CDELT2U: -1 };
    const { layout, facts } = read(cards, { width: 56 });
    expect(facts.binning).toEqual([2, 1]);
    expect(layout.amplifiers).toMatchObject([
      { data: { x0: 0, x1: 12 }, overscan: { x0: 41, x1: 48 } },
      { data: { x0: 12, x1: 40 }, overscan: { x0: 48, x1: 55 }, place: { x: 12 } },
    ]);
    expect(() => read({ ...cards, COVER: undefined }, { width: 56 })).toThrow('needs a usable COVER');
  });
});
