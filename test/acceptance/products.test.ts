import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { fitsverifyComplaints, hasFitsverify } from '../support/fitsverify.js';
import { hasProgram, hasPython, PYTHON } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { reduce, simulated } from '../support/reduce.js';

const SPECUTILS_PYTHON = process.env.SLITWORKS_TEST_SPECUTILS_PYTHON ?? PYTHON;

const READ_WITH_SPECUTILS = `
import json, sys, numpy
from specutils import Spectrum
s = Spectrum.read(sys.argv[1])
good = ~s.mask
print(json.dumps({
    "units": [str(s.spectral_axis.unit), str(s.flux.unit)], "uncertainty": type(s.uncertainty).__name__,
    "wave": s.spectral_axis.value.tolist(), "mask": s.mask.tolist(),
    "flux": s.flux.value[good].tolist(), "error": s.uncertainty.array[good].tolist(),
}))`;

const CORRECT_WITH_ASTROPY = `
import json, sys
from astropy.utils import iers
iers.conf.auto_download = False
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.io import fits
from astropy.time import Time, TimeDelta
h = fits.getheader(sys.argv[1])
site = EarthLocation.from_geodetic(h["OBSGEO-L"], h["OBSGEO-B"], h["OBSGEO-H"])
time = Time(h["DATE-OBS"], location=site) + TimeDelta(h["EXPTIME"] / 2, format="sec")
star = SkyCoord(h["RA"], h["DEC"], unit="deg")
velocity = star.radial_velocity_correction(obstime=time).to_value("km/s")
print(json.dumps([time.mjd, velocity, (time.tdb + time.light_travel_time(star)).jd]))`;

const python = (program: string, script: string, path: string) =>
  JSON.parse(execFileSync(program, ['-W', 'ignore', '-c', script, path], { encoding: 'utf8' }));

describe('the products of a simulated night', () => {
  let night: ReturnType<typeof simulated>;
  let result: ReturnType<typeof reduce>;

  beforeAll(() => {
    night = simulated({
      seed: 31,
      start: '2019-03-10T02:00:00',
      detector: { badColumns: [400] },
      calibrations: { darks: 3 },
    });
    result = reduce(night.raw);
  });

  it('come with the kind of every frame, and a good verdict', () => {
    const kinds = (frames: { name: string; kind: string }[]) => frames.map(({ name, kind }) => [name, kind]).sort();
    expect(kinds(result.report.frames)).toEqual(kinds(night.frames));
    expect(result.spectra.map(({ verdict, reasons }) => [verdict, reasons])).toEqual(Array(3).fill(['good', []]));
  });

  it.skipIf(!hasFitsverify())('pass fitsverify without a warning', () => {
    expect(fitsverifyComplaints(filesIn(result.out, '.fits'))).toEqual([]);
  });

  it.skipIf(!hasProgram(SPECUTILS_PYTHON, '-c', 'import specutils'))('open in specutils with errors and mask', () => {
    const { path, wave, flux, error, mask } = result.spectra[1];
    expect(mask[400]).toBe(true);
    expect(python(SPECUTILS_PYTHON, READ_WITH_SPECUTILS, path)).toEqual({
      units: ['Angstrom', 'adu'],
      uncertainty: 'StdDevUncertainty',
      wave: [...wave],
      mask,
      flux: [...flux].filter((_, i) => !mask[i]),
      error: [...error].filter((_, i) => !mask[i]),
    });
  });

  it.skipIf(!hasPython('astropy'))('state the times and the velocity that astropy gets from the raw header', () => {
    const [mjd, velocity, bjd] = python(PYTHON, CORRECT_WITH_ASTROPY, `${night.raw}/science_1.fits`);
    const { header } = result.spectra[0];
    expect(Math.abs(header.number('MJD-AVG')! - mjd) * 86400).toBeLessThan(0.05);
    expect(Math.abs(header.number('BJD_TDB')! - bjd) * 86400).toBeLessThan(0.05);
    expect(Math.abs(header.number('BERV')! - velocity)).toBeLessThan(0.005);
  });

  it('have the same bytes when the night is reduced again', () => {
    const [first, second] = [result, reduce(night.raw)].map(({ out }) => filesIn(out, '.fits'));
    expect(second).toHaveLength(first.length);
    first.forEach((path, i) => expect(readFileSync(path).equals(readFileSync(second[i])), path).toBe(true));
  });
});
