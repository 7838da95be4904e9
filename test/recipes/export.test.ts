import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { coadd } from '../../src/recipes/coadd.js';
import { exportRecipe } from '../../src/recipes/export.js';
import { Flag } from '../../src/spectro/index.js';
import { fitsverifyComplaints, hasFitsverify } from '../support/fitsverify.js';
import { hasProgram, hasPython, PYTHON, scratchFolder, slitworks } from '../support/outside.js';
import { filesIn } from '../support/products.js';
import { FLUX_UNIT, readBack, runOn, spectrumFile } from '../support/spectrum-files.js';
import { blaze, observe } from '../support/standard-star.js';

const SPECUTILS_PYTHON = process.env.SLITWORKS_TEST_SPECUTILS_PYTHON ?? PYTHON;
const folder = scratchFolder();
const star = observe(blaze);
star.quality[0] = Flag.badPixel;
const cards = { OBJECT: '=1+2, "<a>"', BERV: 20, 'MJD-AVG': 60000.5, 'PARAM METHOD': 'optimal', TINY: 1e-7 };
const counts = spectrumFile('a.spec.fits', star, cards);
const faint = (values: Float64Array) => values.map((value) => value * 1e-19);
const fluxes = spectrumFile(
  'a.flux.fits',
  { ...star, flux: faint(star.flux), error: faint(star.error) },
  cards,
  FLUX_UNIT,
);

const ASTROPY = `
import sys, warnings, numpy as np, astropy.units as u
from astropy.io import fits, votable
from astropy.table import Table
warnings.simplefilter('error')
warnings.filterwarnings('ignore', '.*deprecated in the VOUnit standard')
for stem in ['a.spec', 'a.flux', '_1+2_a_.coadd']:
    source = Table.read(stem + '.fits', hdu=1)
    name = fits.getval(stem + '.fits', 'OBJECT')
    csv, ecsv = Table.read(stem + '.csv'), Table.read(stem + '.ecsv')
    vot = votable.parse(stem + '.vot', verify='ignore').get_first_table()
    params = {p.name: p.value for p in vot.params}
    one, plain = Table.read(stem + '.eso.fits'), Table.read(stem + '.table.fits')
    for table in [csv, ecsv, vot.to_table(), one[0], plain]:
        vacuum = np.array(table['WAVE']) / (1 + 20 / 299792.458)
        s2 = (1e4 / vacuum) ** 2
        air = vacuum / (1 + 8.34254e-5 + 2.406147e-2 / (130 - s2) + 1.5998e-4 / (38.9 - s2))
        assert np.allclose(air, source['WAVE'], rtol=1e-10)
        for column in ['FLUX', 'ERR', 'QUAL']:
            assert (np.array(table[column], 'f4') == source[column]).all(), column
    for table in [ecsv, vot.to_table(), one, plain]:
        assert table['FLUX'].unit == source['FLUX'].unit and table['WAVE'].unit == u.AA
    for table in [csv, ecsv, vot.to_table()]:
        assert (table['mask'] == source['mask']).all() and set(source.colnames) <= set(table.colnames)
    image, header = fits.getdata(stem + '.iraf.fits', header=True)
    for facts in [csv[5], ecsv.meta, params, header, fits.getheader(stem + '.eso.fits')]:
        assert (facts['AIRORVAC'], facts['SPECSYS']) == ('vacuum', 'BARYCENT')
    assert ecsv.meta['OBJECT'] == params['OBJECT'] == name and csv['OBJECT'][0] == "'" + name
    assert stem.endswith('coadd') or ecsv.meta['TINY'] == 1e-7
    wave = header['CRVAL1'] + header['CD1_1'] * np.arange(image.size)
    own, flux = np.array(ecsv['WAVE'])[1:], np.array(ecsv['FLUX'], float)[1:]
    light, binned = (flux * np.gradient(own), image * header['CD1_1']) if 'flux' in stem else (flux, image)
    assert image.ndim == 1 and abs(binned.sum(dtype=float) / light.sum() - 1) < 1e-6
    assert abs(np.average(wave, weights=binned) - np.average(own, weights=light)) < 0.01
print('read')`;

const SPECUTILS = `
from specutils import Spectrum
for stem in ['a.spec', 'a.flux', '_1+2_a_.coadd']:
    table = Spectrum.read(stem + '.table.fits')
    assert table.mask[0] and not table.mask[1] and type(table.uncertainty).__name__ == 'StdDevUncertainty'
    for suffix in ['.iraf.fits', '.ecsv']:
        other = Spectrum.read(stem + suffix)
        assert other.flux.unit == table.flux.unit
        assert abs(other.spectral_axis.to_value('AA')[-1] - table.spectral_axis.value[-1]) < 0.5
print('read')`;

beforeAll(async () => {
  const files = [counts, fluxes, ...(await runOn(coadd, [counts, spectrumFile('b', star, cards)]))];
  for (const { name, bytes } of files) writeFileSync(join(folder, name), bytes);
  for (const format of ['csv', 'ecsv', 'votable', 'iraf', 'eso', 'fits']) {
    const exported = await runOn(exportRecipe, files, { format, medium: 'vacuum', frame: 'barycentric' });
    for (const { name, bytes } of exported) writeFileSync(join(folder, name), bytes);
  }
});

const python = (program: string, script: string) =>
  execFileSync(program, ['-c', script], { cwd: folder, encoding: 'utf8' });

describe('exports', () => {
  it.skipIf(!hasPython('astropy'))('give astropy the values, units, medium and frame of rest', () => {
    expect(python(PYTHON, ASTROPY)).toBe('read\n');
  });

  it.skipIf(!hasProgram(SPECUTILS_PYTHON, '-c', 'import specutils'))('open in specutils', () => {
    expect(python(SPECUTILS_PYTHON, SPECUTILS)).toBe('read\n');
  });

  it.skipIf(!hasFitsverify())('pass fitsverify', () => {
    expect(fitsverifyComplaints(filesIn(folder, '.fits'))).toEqual([]);
  });

  it('convert back, from one row too', async () => {
    const file = { name: 'x.fits', tag: 'IDP_SPECTRUM', bytes: readFileSync(join(folder, 'a.spec.eso.fits')) };
    const [back, twin] = await runOn(exportRecipe, [file, file], { medium: 'air', frame: 'topocentric' });
    expect(readBack(back).spectrum.wave[1000]).toBeCloseTo(star.wave[1000], 7);
    expect([back.name, twin.name]).toEqual(['x.table.fits', 'x-2.table.fits']);
  });

  it('come from the command as from the recipe, and not at all if one is refused', () => {
    const call = (...words: string[]) => slitworks(['export', 'a.spec.fits', ...words], { cwd: folder });
    const made = call('--format', 'csv', '--medium', 'vacuum', '--frame', 'barycentric', '--out', 'made');
    expect([made.status, made.stdout]).toEqual([0, `${join('made', 'a.spec.csv')}\n`]);
    expect(readFileSync(join(folder, 'made/a.spec.csv'), 'utf8')).toBe(
      readFileSync(join(folder, 'a.spec.csv'), 'utf8'),
    );
    const refused = call('a.spec.iraf.fits', '--format', 'csv', '--out', 'none');
    expect([refused.status, existsSync(join(folder, 'none'))]).toEqual([3, false]);
    expect(refused.stderr).toMatch(/a.spec.iraf.fits: It is not a slitworks spectrum/);
  });
});
