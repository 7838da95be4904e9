import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { readFits, tableOf, writeFits, type ImageHdu, type TableHdu } from '../../../../src/formats/index.js';
import { interpolate } from '../../../../src/numeric/interpolate.js';
import { argMax, median, rms, sum } from '../../../../src/numeric/statistics.js';
import {
  SKY_LINES,
  staticTables,
  type MaskInstrument,
  type MaskNightOptions,
} from '../../../../src/simulator/index.js';
import { fitsverifyComplaints, hasFitsverify } from '../../../support/fitsverify.js';
import { hasShared, scratchFolder, sharedPath } from '../../../support/outside.js';
import { observe, ratioTo, run, withCard, type File } from './observing.js';

type Night = Awaited<ReturnType<typeof observe>>;
type Result = Awaited<ReturnType<typeof run>>;
const ALWAYS = [
  'REDUCED',
  'REDUCED_SKY',
  'REDUCED_ERROR',
  'UNMAPPED',
  'UNMAPPED_SKY',
  'MAPPED',
  'MAPPED_ALL',
  'MAPPED_SKY',
  'OBJECT_TABLE',
];
const ALIGNED = ['SKY_SHIFTS_SLIT', 'DISP_COEFF', 'WAVELENGTH_MAP'];
const FLUXES = ['REDUCED_FLUX', 'REDUCED_FLUX_ERROR', 'MAPPED_FLUX'];
const tagged = (stems: string[], suffix: string) => stems.map((stem) => `${stem}_${suffix}`);

describe('fors_science on a mask', () => {
  const FLEXURE = 1.2;
  let night: Night;
  let plain: Result;
  const reduce = (parameters = {}, ...more: File[]) =>
    run('fors_science', [...night.science, ...night.calibrations, ...more], parameters);
  const response = (parameters = {}, ...more: File[]) =>
    run(
      'fors_science',
      [...night.standard, ...night.calibrations, night.tables.extinction, night.tables.standard, ...more],
      parameters,
    );
  const objects = () => night.truth.exposures[0].objects;

  beforeAll(async () => {
    const slits = [
      { id: 1, shift: -20, center: 32, length: 48 },
      { id: 2, shift: 35, center: 82, length: 40 },
      { id: 3, shift: 5, center: 123, length: 30 },
    ];
    const sources = [
      { slit: 1, offset: -8, continuum: 4000 },
      { slit: 1, offset: 7, continuum: 800 },
      { slit: 2, offset: 1, continuum: 1500 },
    ];
    const hits = [{ x: 320, y: 83, electrons: 20000 }];
    const exposures = [{ sources, flexure: FLEXURE, cosmicRays: 0, hits }];
    night = await observe({ instrument: 'fors2-mxu', slits, detector: { height: 148 }, exposures, standard: true });
    plain = await reduce();
  });

  it('extracts every object with its flux, and refuses no empty slit', () => {
    expect(plain.tags).toEqual([...tagged(ALWAYS, 'SCI_MXU'), 'SPECTRUM'].sort());
    expect(plain.refused).toEqual([]);
    expect(plain.quality).toMatchObject({ slits: 3, objects: 3, mostObjectsInSlit: 2 });
    const spectra = plain.spectra();
    spectra.forEach((spectrum, k) => {
      expect(spectrum.header.number('SLITID')).toBe(objects()[k].slit);
      expect(Math.abs(spectrum.header.number('OBJPOS')! - objects()[k].position)).toBeLessThan(0.3);
      expect(Math.abs(ratioTo(spectrum, objects()[k]) - 1)).toBeLessThan(0.04);
    });
    expect(spectra[0].header.number('DEC')).not.toBe(spectra[2].header.number('DEC'));
  });

  it('lists each object where the rectified and the reduced images have it', () => {
    const [mapped, reduced] = ['MAPPED', 'REDUCED'].map((stem) => plain.image(`${stem}_SCI_MXU`));
    const rowOf = ({ width, data }: typeof mapped, row: number) => data.subarray(row * width, (row + 1) * width);
    const slit = plain.column('OBJECT_TABLE_SCI_MXU', 'slit_id').indexOf(2);
    const [centre, start, end, row] = ['object', 'start', 'end', 'row'].map(
      (name) => plain.column('OBJECT_TABLE_SCI_MXU', `${name}_1`)[slit],
    );
    const profile = Array.from({ length: end - start + 1 }, (_, k) => median(rowOf(mapped, start + k)));
    expect(start + argMax(profile)).toBe(Math.round(centre));
    expect(Math.abs(sum(profile) / median(rowOf(reduced, row)) - 1)).toBeLessThan(0.05);
    const header = plain.header('REDUCED_SCI_MXU');
    const { wave, flux } = plain.spectra()[2];
    const [first, step] = ['CRVAL1', 'CD1_1'].map((key) => header.number(key)!);
    const perPixel = step / (wave[321] - wave[320]);
    const ratio = median(
      rowOf(reduced, row).map((rate, bin) => (900 * rate) / perPixel / interpolate(wave, flux, first + bin * step)),
    );
    expect(Math.abs(ratio - 1)).toBeLessThan(0.02);
  });

  it('skyalign corrects the flexure, with the degree asked for', async () => {
    const [constant, curved] = [await reduce({ skyalign: 0 }), await reduce({ skyalign: 2 })];
    const step = 2 * night.truth.setup.grism.dispersion;
    for (const aligned of [constant, curved]) {
      expect(aligned.tags).toEqual([...plain.tags, ...tagged(ALIGNED, 'SCI_MXU')].sort());
      const moved = aligned.spectra()[2].wave[300] - plain.spectra()[2].wave[300];
      expect(Math.abs(moved / step + FLEXURE)).toBeLessThan(0.15);
      expect(Math.abs(median(aligned.column('SKY_SHIFTS_SLIT_SCI_MXU', 'offset2')) - FLEXURE)).toBeLessThan(0.15);
    }
    expect(curved.spectra()[2].wave).not.toEqual(constant.spectra()[2].wave);
    expect(plain.codes).toContain('flexure-uncorrected');
  });

  it('aligns on the lines of a given catalogue', async () => {
    const values = Float64Array.from(SKY_LINES, ([wavelength]) => wavelength + 3.32);
    const bytes = writeFits([{ table: tableOf([{ name: 'WLEN', values }]) }]);
    const { quality } = await reduce({ skyalign: 0 }, { name: 'sky.fits', tag: 'MASTER_SKYLINECAT', bytes });
    expect(Math.abs(Number(quality.flexurePixels) - (FLEXURE - 2))).toBeLessThan(0.2);
  });

  it.each([{ skyglobal: true }, { skymedian: true }, { skyglobal: true, skymedian: true }])(
    'subtracts the sky with %o',
    async (sky) => {
      const result = await reduce({ skylocal: false, ...sky });
      expect(result.tags.includes('GLOBAL_SKY_SPECTRUM_MXU')).toBe('skyglobal' in sky);
      expect(result.spectra()[2].sky).not.toEqual(plain.spectra()[2].sky);
      expect(Math.abs(ratioTo(result.spectra()[2], objects()[2]) - 1)).toBeLessThan(0.04);
    },
  );

  it('keeps the sky with no method', async () => {
    const result = await reduce({ skylocal: false });
    expect(ratioTo(result.spectra()[2], objects()[2])).toBeGreaterThan(1.3);
    expect(rms(result.image('MAPPED_SKY_SCI_MXU').data)).toBe(0);
  });

  it('cosmics removes a hit from the spectrum and the images', async () => {
    const cleaned = await reduce({ cosmics: true });
    const peak = (result: Result) => Math.max(...result.spectra()[2].flux) / median(result.spectra()[2].flux);
    expect([peak(plain) > 5, peak(cleaned) < 1.5]).toEqual([true, true]);
    const brightest = (result: Result) => result.image('UNMAPPED_SCI_MXU').data.reduce((a, b) => Math.max(a, b));
    expect(brightest(cleaned)).toBeLessThan(0.2 * brightest(plain));
  });

  it('flatfield=false leaves the pixels’ response in', async () => {
    const [kept, removed] = [await reduce({ flatfield: false }), plain].map((result) => result.spectra()[0]);
    const change = rms(kept.flux.map((value, i) => value / removed.flux[i] - 1).subarray(150, 450));
    expect(change).toBeGreaterThan(0.002);
  });

  it('ext_mode=0 sums an aperture of ext_radius unbinned pixels', async () => {
    const share = async (ext_mode: number) =>
      ratioTo((await reduce({ ext_mode, ext_radius: 3 })).spectra()[2], objects()[2]);
    expect(Math.abs((await share(0)) - 0.58)).toBeLessThan(0.1);
    expect(await share(1)).toBeGreaterThan(0.95);
  });

  it('cont_radius drops the fainter of two neighbours', async () => {
    const left = (await reduce({ cont_radius: 5 })).spectra().map(({ header }) => header.number('OBJPOS'));
    expect(left).toEqual([0, 2].map((k) => plain.spectra()[k].header.number('OBJPOS')));
  });

  it('slit_margin hides the ends of the slits, and refuses only a slit that it covers', async () => {
    const { refused, quality } = await reduce({ slit_margin: 15 });
    expect(refused).toMatchObject([{ slit: 3, code: 'no-usable-pixels' }]);
    expect(quality.slits).toBe(2);
  });

  it('nonlinear_level masks what is brighter', async () => {
    const masked = (result: Result) => result.spectra()[0].mask.filter(Boolean).length;
    expect(masked(await reduce({ nonlinear_level: 1400 }))).toBeGreaterThan(masked(plain) + 100);
  });

  it('takes an explicit value over the grism table’s, and that over the default', async () => {
    const { configuration } = staticTables(night.truth, { cont_radius: 5 });
    expect((await reduce({}, configuration)).quality.objects).toBe(2);
    expect((await reduce({ cont_radius: 0 }, configuration)).quality.objects).toBe(3);
  });

  it('calibrates fluxes with a standard’s response, in valid files', async () => {
    const standard = await response();
    expect(standard.tags).toEqual(
      [...tagged([...ALWAYS, ...FLUXES], 'STD_MXU'), 'SPECPHOT_TABLE', 'SPECTRUM', 'FLUX_SPECTRUM'].sort(),
    );
    const parameters = { skyalign: 0, generate_idp: true, medium: 'vacuum', frame: 'barycentric' };
    const result = await reduce(parameters, standard.file('SPECPHOT_TABLE'), night.tables.extinction);
    const spectrum = result.spectra('FLUX_SPECTRUM')[2];
    expect(Math.abs(1e16 * ratioTo(spectrum, objects()[2], objects()[2].physicalFlux) - 1)).toBeLessThan(0.04);
    expect(['AIRORVAC', 'SPECSYS'].map((key) => spectrum.header.get(key))).toEqual(['vacuum', 'BARYCENT']);
    const { width, data } = result.image('REDUCED_FLUX_SCI_MXU');
    expect(Math.abs(median(data.subarray(2.4 * width, 2.6 * width)) / objects()[2].physicalFlux[320] - 1)).toBeLessThan(
      0.1,
    );

    const [{ header }, extension] = readFits(result.file('IDP_SPECTRUM').bytes);
    const { rows, columns } = (extension as TableHdu).readTable();
    expect([rows, header.get('FLUXCAL'), ...columns.map(({ name }) => name)]).toEqual([
      1,
      'ABSOLUTE',
      'WAVE',
      'FLUX',
      'ERR',
      'QUAL',
    ]);
    expect(columns[1].width).toBe(extension.header.number('NELEM'));
    if (!hasFitsverify()) return;
    const folder = scratchFolder();
    for (const { name, bytes } of [...standard.products, ...result.products]) writeFileSync(join(folder, name), bytes);
    expect(fitsverifyComplaints(readdirSync(folder).map((name) => join(folder, name)))).toEqual([]);
  });

  it('passes each resp_ parameter to the response', async () => {
    const changes = [
      {},
      { resp_fit_nknots: 9 },
      { resp_fit_degree: 1 },
      { resp_ignore_mode: 'command_line' },
      { resp_ignore_points: '6700-6800' },
      { resp_use_flat_sed: 'true' },
    ];
    const tables = new Set<string>();
    for (const change of changes) {
      const [, bins] = readFits((await response(change)).file('SPECPHOT_TABLE').bytes);
      tables.add(bins.header.string('DATASUM')!);
    }
    expect(tables.size).toBe(changes.length);
  });

  it('refuses contradictions and missing tags by name', async () => {
    await expect(reduce({ skyglobal: true })).rejects.toThrow(/skylocal and skyglobal exclude/);
    await expect(reduce({ skymedian: true })).rejects.toThrow(/skylocal and skymedian exclude/);
    for (const tag of [
      'MASTER_BIAS',
      'DISP_COEFF_MXU',
      'CURV_COEFF_MXU',
      'SLIT_LOCATION_MXU',
      'MASTER_NORM_FLAT_MXU',
    ]) {
      const files = [...night.science, ...night.calibrations.filter((file) => file.tag !== tag)];
      await expect(run('fors_science', files, { flatfield: true })).rejects.toThrow(tag);
    }
    await expect(run('fors_science', [...night.standard, ...night.calibrations])).rejects.toThrow(
      /no built-in standard.*STD_FLUX_TABLE/,
    );
  });

  it.each([
    ['mask', 'ESO INS MASK ID', "'+1'"],
    ['grism', 'ESO INS GRIS1 NAME', "'GRIS_300V'"],
    ['chip', 'ESO DET CHIP1 ID', "'CCID20-14-5-6'"],
    ['binning', 'ESO DET WIN1 BINX', '1'],
  ])('refuses calibrations of another %s', async (what, key, value) => {
    const files = night.calibrations.map((file) => (file.tag === 'DISP_COEFF_MXU' ? withCard(file, key, value) : file));
    await expect(run('fors_science', [...night.science, ...files])).rejects.toThrow(`The ${what} is`);
  });

  it.runIf(hasShared('data', 'eso'))(
    'takes ESO’s response, extinction and distortion tables of another mode',
    async () => {
      const real = (path: string, tag: string) => ({
        name: tag,
        tag,
        bytes: readFileSync(sharedPath('data', 'eso', path)),
      });
      const result = await reduce(
        {},
        real('fors2_products/GRIS_600RI_specphot_table.fits', 'SPECPHOT_TABLE'),
        real('fors2_static/extinct_table.fits', 'EXTINCT_TABLE'),
        real('fors2_static/GRIS_600RI_global.fits', 'GLOBAL_DISTORTION_TABLE'),
        real('fors2_static/GRIS_600RI_grism_table.fits', 'GRISM_TABLE'),
      );
      expect(median(result.spectra('FLUX_SPECTRUM')[0].flux)).toBeGreaterThan(0);
    },
  );
});

it.each<[MaskInstrument, string, string, Partial<MaskNightOptions>]>([
  ['fors2-lss', 'LSS', 'DISP_COEFF_LSS', {}],
  [
    'fors2-mos',
    'MOS',
    'DISP_COEFF_LONG_MOS',
    { aligned: true, exposures: [{ sources: [{ offset: 0, continuum: 2000 }] }] },
  ],
])('fors_science reduces one long slit of %s', async (instrument, mode, tag, options) => {
  const night = await observe({ instrument, detector: { height: 140 }, ...options });
  expect(night.calibrations.map((file) => file.tag)).toContain(tag);
  const result = await run('fors_science', [...night.science, ...night.calibrations], { skyalign: 0, cosmics: true });
  const { objects } = night.truth.exposures[0];
  expect(objects.length).toBeGreaterThan(0);
  expect(result.spectra().map(({ header }) => header.get('SLITID'))).toEqual(objects.map(() => 1));
  // A flat across the gaps between slitlets averages 1 with them, so it lies above 1 under an object.
  const [flat] = readFits(night.calibrations.find((file) => file.tag.includes('NORM_FLAT'))!.bytes);
  const { width, data } = (flat as ImageHdu).readImage();
  result.spectra().forEach((spectrum, k) => {
    const level = median(objects[k].trace.map((y, x) => data[Math.round(y) * width + x]));
    expect(Math.abs(level * ratioTo(spectrum, objects[k]) - 1)).toBeLessThan(0.04);
  });
  expect(result.tags).toEqual(expect.arrayContaining(tagged(ALWAYS, `SCI_${mode}`)));
  expect(result.column(`SKY_SHIFTS_LONG_SCI_${mode}`, 'offset').length).toBeGreaterThan(2);
});
