import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Header, numericColumn, readFits, tableOf, writeFits, type Column } from '../../../src/formats/index.js';
import { median, rms } from '../../../src/numeric/index.js';
import {
  readExtinction,
  readStandardFlux,
  readTelluricRegions,
  tablesIn,
} from '../../../src/recipes/eso/flux-tables.js';
import { fluxProduct, loadPhotometry, photometricFactors } from '../../../src/recipes/eso/photometry.js';
import { checkResponseParameters, esoResponse, RESPONSE_PARAMETERS } from '../../../src/recipes/eso/response.js';
import { readSpecphot } from '../../../src/recipes/eso/specphot-table.js';
import { fitsProduct } from '../../../src/recipes/products/product-file.js';
import { spectrumHdus } from '../../../src/recipes/products/spectrum-file.js';
import { pixelWidths } from '../../../src/spectro/flux/tables.js';
import { curveAt, curveOf, measureResponse } from '../../../src/spectro/index.js';
import { fitsverifyComplaints, hasFitsverify } from '../../support/fitsverify.js';
import { hasProgram, hasShared, PYTHON, scratchFolder, sharedPath } from '../../support/outside.js';
import { blaze, dip, EXPOSURE, observe, starFlux, starTable, steps, worstError } from '../../support/standard-star.js';
import { builtInReferences } from '../../../src/runner/reference-tables.js';

const DEFAULTS = Object.fromEntries(
  Object.entries(RESPONSE_PARAMETERS).map(([name, schema]) => [name, (schema as any).default]),
);
const file = (columns: Column[], header = new Header()) => writeFits([{ header }, { table: tableOf(columns) }]);
const row = (values: Record<string, number>) =>
  file(Object.entries(values).map(([name, value]) => ({ name, values: Float64Array.of(value) })));
const star = starTable(50);
const starColumns = (unit?: string, scale = 1e16) => [
  { name: 'WAVE', values: star.wave },
  { name: 'FLUX', unit, values: star.value.map((value) => value * scale) },
  { name: 'STLLR_ABSORP', values: Array.from(star.wave, (wave) => wave === 6550) },
];
const TABLES = {
  STD_FLUX_TABLE: file(starColumns(), Header.from({ 'ESO OBS TARG NAME': 'GD71' })),
  EXTINCT_TABLE: file([
    { name: 'WAVE', values: EXPOSURE.extinction.wave },
    { name: 'EXTINCTION', values: EXPOSURE.extinction.value },
  ]),
};

function contextOf(parameters: object, files: Record<string, Uint8Array | undefined>): any {
  const inputs = Object.entries({ ...TABLES, ...files }).filter(([, bytes]) => bytes);
  return {
    references: builtInReferences(),
    software: 'test',
    explicit: new Set(Object.keys(parameters)),
    parameters: { ...DEFAULTS, ...parameters },
    inputs: inputs.map(([tag, bytes]) => ({ tag, name: `${tag}.fits`, sha256: '0', read: async () => bytes })),
  };
}

const facts = {
  exposureTime: 60,
  airmass: 1.6,
  disperser: 'GRIS_300V',
  binning: [1, 1] as [number, number],
  warnings: [],
};
const spectrum = observe(blaze);
async function respond(parameters = {}, files = {}, observation = {}) {
  const result = await esoResponse(contextOf(parameters, files), { spectrum, facts, gain: 1.7, ...observation });
  const [bins, fine] = tablesIn(readFits(result.product.bytes));
  const used = numericColumn(bins, 'USED_FIT');
  const unused = [...star.wave].filter((wave, i) => wave > 4500 && wave < 8700 && !used[i]);
  return { ...result, bins, fine, unused, error: worstError(result.response, blaze) };
}

describe('the response parameters', () => {
  it('choose the form: explicit, then the grism table, then the data', async () => {
    const stiff = { GRISM_TABLE: row({ resp_fit_degree: 1, resp_fit_nknots: -1 }) };
    expect((await respond()).error).toBeLessThan(0.003);
    expect((await respond({}, stiff)).error).toBeGreaterThan(0.1);
    expect((await respond({ resp_fit_degree: 1 })).error).toBeGreaterThan(0.1);
    for (const own of [{ resp_fit_degree: 2 }, { resp_fit_nknots: 0 }, { resp_fit_degree: -1 }])
      expect((await respond(own, stiff)).error).toBeLessThan(0.003);
    const wavy = (wave: number) => blaze(wave) * (1 + 0.05 * Math.sin(wave / 300));
    const errorWith = async (knots: number) =>
      worstError((await respond({ resp_fit_nknots: knots }, {}, { spectrum: observe(wavy) })).response, wavy);
    expect(await errorWith(3)).toBeGreaterThan(0.02);
    expect(await errorWith(20)).toBeLessThan(0.006);
    expect((await respond({ resp_fit_nknots: -1, resp_fit_degree: -1 })).product.quality.responseScatter).toBe(0);
  });

  it('leave out what they name', async () => {
    const telluric = { TELLURIC_CONTAMINATION: row({ START_WAVE: 7580, END_WAVE: 7670, GRIS_300V: 1 }) };
    const unused = async (parameters: object) => (await respond(parameters, telluric)).unused;
    expect(await unused({ resp_ignore_points: '5010,5480-5560' })).toEqual([5000, 5500, 5550, 6550, 7600, 7650]);
    expect(await unused({ resp_ignore_mode: 'telluric' })).toEqual([7600, 7650]);
    expect(await unused({ resp_ignore_mode: 'stellar_absorption' })).toEqual([6550]);
    expect(await unused({ resp_ignore_mode: '' })).toEqual([]);
    expect((await respond()).unused).toEqual(expect.arrayContaining([6900, 7250, 7600, 8200]));
  });

  it('divide by the flat’s spectrum when they or the table ask', async () => {
    const grid = steps(4300, 8900, 5);
    const flatSed = curveOf(grid, grid.map(dip(6000, 900, 0.5)));
    const asks = { GRISM_TABLE: row({ RESP_USE_FLAT_SED: 1 }) };
    const plain = await respond({ resp_use_flat_sed: 'false' }, asks, { flatSed });
    for (const divided of [
      await respond({}, asks, { flatSed }),
      await respond({ resp_use_flat_sed: 'true' }, {}, { flatSed }),
    ]) {
      expect(curveAt(readSpecphot(readFits(divided.product.bytes)), 6000) / curveAt(plain.response, 6000)).toBeCloseTo(
        0.5,
        2,
      );
      expect(numericColumn(divided.bins, 'EFFICIENCY')[54] / numericColumn(plain.bins, 'EFFICIENCY')[54]).toBeCloseTo(
        1,
        2,
      );
    }
    await expect(respond({}, asks)).rejects.toThrow(/FLAT_SED/);
  });

  it('shift the star', async () => {
    const off = { spectrum: { ...spectrum, wave: spectrum.wave.map((wave) => wave - 40) } };
    expect((await respond({}, {}, off)).error).toBeGreaterThan(0.02);
    expect((await respond({ resp_shift: 40 }, {}, off)).error).toBeLessThan(0.003);
  });

  it.each([
    [{ resp_fit_nknots: 5, resp_fit_degree: 3 }, /exclude each other/],
    [{ resp_fit_nknots: 1 }, /cannot be 1/],
    [{ resp_ignore_mode: 'sky' }, /not "sky"/],
    [{ resp_ignore_points: '5000:6000' }, /5000:6000/],
    [{ resp_ignore_points: '5000', resp_ignore_mode: 'telluric' }, /no effect/],
  ])('refuse %o', (parameters, problem) => {
    expect(checkResponseParameters({ ...DEFAULTS, ...parameters } as any).join()).toMatch(problem);
  });
});

describe('the response’s inputs', () => {
  it('are read in their own units, or refused by name', async () => {
    expect((await respond({}, { STD_FLUX_TABLE: file(starColumns('erg/s/cm2/A', 1)) })).error).toBeLessThan(0.003);
    await expect(respond({}, { STD_FLUX_TABLE: file(starColumns('erg/s/cm2/Hz')) })).rejects.toThrow(
      /STD_FLUX_TABLE.fits.*Hz/,
    );
    await expect(respond({}, { STD_FLUX_TABLE: TABLES.EXTINCT_TABLE })).rejects.toThrow(/column FLUX/);
    expect((await respond({}, { EXTINCT_TABLE: undefined })).error).toBeLessThan(0.2);
    await expect(respond({}, {}, { facts: { ...facts, airmass: undefined } })).rejects.toThrow(/airmass/);
  });

  it('draw a warning if they are of another star', async () => {
    const verdict = async (name: string) =>
      (await respond({}, {}, { header: Header.from({ 'ESO OBS TARG NAME': name }) })).product.verdict;
    expect([await verdict('gd-071'), await verdict('LTT1020')]).toEqual(['good', 'warning']);
  });
});

describe('a flux product', () => {
  async function products() {
    const { product: table } = await respond({}, {}, { range: [5000, 8000] });
    const context = contextOf({}, { SPECPHOT_TABLE: table.bytes });
    const described = { name: 'a.spec.fits', tag: 'SPECTRUM', verdict: 'good' as const, reasons: [], quality: {} };
    const counts = fitsProduct(context, described, spectrumHdus(spectrum, Header.from({ SLITID: 7 }), 'adu'));
    return [
      fluxProduct(context, counts, { spectrum, photometry: (await loadPhotometry(context))!, facts, gain: 1.7 }),
      table,
    ];
  }

  it('holds the star’s true flux in the layout of the counts', async () => {
    const [{ name, bytes }] = await products();
    const hdus = readFits(bytes);
    const [table] = tablesIn(hdus);
    expect([name, hdus[0].header.get('SLITID'), hdus[0].header.get('PRODTAG')]).toEqual([
      'a.flux.fits',
      7,
      'FLUX_SPECTRUM',
    ]);
    expect(table.columns.map((column) => column.name)).toEqual(['WAVE', 'FLUX', 'ERR', 'mask', 'SKY', 'QUAL']);
    expect(table.columns[1].unit).toBe('erg cm-2 s-1 Angstrom-1');
    const [wave, flux, mask] = ['WAVE', 'FLUX', 'mask'].map((column) => numericColumn(table, column));
    expect(median(flux.map((value, i) => (mask[i] ? NaN : value / starFlux(wave[i]))))).toBeCloseTo(1, 3);
    expect(wave.every((at, i) => Boolean(mask[i]) === (at < 5025 || at > 7975))).toBe(true);
  });

  const python = process.env.SLITWORKS_TEST_SPECUTILS_PYTHON ?? PYTHON;
  it.skipIf(!hasProgram(python, '-c', 'import specutils'))('opens in specutils', async () => {
    const path = join(scratchFolder(), 'a.flux.fits');
    writeFileSync(path, (await products())[0].bytes);
    const script = `import sys\nfrom specutils import Spectrum\ns = Spectrum.read(sys.argv[1])
print(s.flux.unit == 'erg/(s cm2 AA)', type(s.uncertainty).__name__, s.mask[0], s.mask[900])`;
    expect(execFileSync(python, ['-c', script, path], { encoding: 'utf8' })).toBe(
      'True StdDevUncertainty True False\n',
    );
  });

  it.skipIf(!hasFitsverify())('passes fitsverify, as does the response table', async () => {
    const folder = scratchFolder();
    const made = await products();
    for (const { name, bytes } of made) writeFileSync(join(folder, name), bytes);
    expect(fitsverifyComplaints(made.map(({ name }) => join(folder, name)))).toEqual([]);
  });
});

describe.skipIf(!hasShared('data', 'eso'))('ESO’s own tables', () => {
  const open = (folder: string, pattern: RegExp) => {
    const path = sharedPath('data', 'eso', folder);
    const names = readdirSync(path).filter((name) => pattern.test(name));
    expect(names.length).toBeGreaterThan(0);
    return names.map((name) => readFits(readFileSync(join(path, name))));
  };

  it('are all read', () => {
    for (const table of open('fors2_static', /^std_flux/).map(readStandardFlux)) {
      expect(Math.abs(Math.log10(curveAt(table, 5500)) + 13.7)).toBeLessThan(1.2);
      expect(table.absorbed).toContain(1);
    }
    for (const curve of open('fors2_static', /^extinct/).map(readExtinction))
      expect(curveAt(curve, 5500)).toBeCloseTo(0.13, 1);
    const [telluric] = open('fors2_static', /^telluric/);
    expect(readTelluricRegions(telluric, 'GRIS_1028z')).toEqual([
      [8095, 8355],
      [8895, 9855],
    ]);
    expect(readTelluricRegions(telluric, 'GRIS_600B')).toBeUndefined();
  });

  it('calibrate frames of their own grism only', async () => {
    const SPECPHOT_TABLE = readFileSync(sharedPath('data', 'eso', 'fors2_products', 'GRIS_300V_specphot_table.fits'));
    const photometry = (await loadPhotometry(contextOf({}, { SPECPHOT_TABLE })))!;
    const factors = (disperser: string) =>
      photometricFactors(photometry, [4000, 6000], { facts: { ...facts, disperser }, gain: 1 });
    expect(Array.from(factors('GRIS_300V'), (factor) => factor > 0)).toEqual([false, true]);
    expect(() => factors('GRIS_600B')).toThrow(/GRIS_600B.*GRIS_300V/);
  });

  it('have the columns and units of ours', async () => {
    const layout = (hdus: ReturnType<typeof readFits>) =>
      tablesIn(hdus)
        .slice(0, 2)
        .map(({ columns }) => columns.map(({ name, unit }) => [name, unit]));
    const flatSed = curveOf([4000, 9000], [1, 1]);
    for (const [grism, use] of [
      [/300V_specphot/, 'false'],
      [/600RI_specphot/, 'true'],
    ] as const) {
      const { product } = await respond({ resp_use_flat_sed: use }, {}, { flatSed });
      expect(layout(readFits(product.bytes))).toEqual(layout(open('fors2_products', grism)[0]));
    }
  });

  it('hold counts from which we find ESO’s response', () => {
    for (const hdus of open('fors2_products', /specphot/)) {
      const theirs = readSpecphot(hdus);
      const [bins] = tablesIn(hdus);
      const [wave, flux, used, rate] = [
        'WAVE',
        'STD_FLUX',
        'USED_FIT',
        theirs.perFlatSed ? 'OBS_FLUX_FFSED' : 'OBS_FLUX',
      ].map((name) => numericColumn(bins, name));
      const widths = pixelWidths(wave);
      const counts = {
        wave,
        flux: rate.map((value, i) => value * widths[i]),
        error: rate.map((value, i) => 1e-3 * value * widths[i]),
        quality: Uint16Array.from(used, (flag) => 1 - flag),
      };
      const table = { wave, value: flux.map((value) => value * 1e-16), width: widths.map((width) => 0.99 * width) };
      const { response, scatter } = measureResponse(counts, table, { ...EXPOSURE, seconds: 1, gain: 1, airmass: 0 });
      const difference = (at: number) => curveAt(response, at) / curveAt(theirs, at) - 1;
      const differences = wave
        .filter((_, i) => used[i])
        .map(difference)
        .filter(Number.isFinite);
      const theirScatter = rms(
        wave
          .map((at, i) => (used[i] ? Math.log((1e-16 * flux[i]) / rate[i] / curveAt(theirs, at)) : NaN))
          .filter(Number.isFinite),
      );
      expect(scatter).toBeLessThan(1.1 * theirScatter);
      expect(Math.abs(median(differences))).toBeLessThan(0.005);
      expect(rms(differences)).toBeLessThan(0.02);
    }
  });
});
