import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readFits, tableOf, writeFits, type TableHdu } from '../../../src/formats/index.js';
import { median, rms } from '../../../src/numeric/index.js';
import { loadEsoCalibrations } from '../../../src/recipes/eso/read-calibrations.js';
import { createRegistry } from '../../../src/recipes/registry.js';
import { loadRawFrame } from '../../../src/recipes/steps/raw-frame.js';
import { staticTables } from '../../../src/simulator/masks/static-tables.js';
import { slitCentreAt, slitCoordinate, wavelengthAtColumn } from '../../../src/spectro/index.js';
import { fitsverifyComplaints, hasFitsverify } from '../../support/fitsverify.js';
import { scratchFolder } from '../../support/outside.js';
import { calibrationNight, columnOf, headerOf, imageOf, inputsOf, run, tableIn } from './calibration-runs.js';
import type { Run, TaggedFile } from './calibration-runs.js';

type Night = Awaited<ReturnType<typeof calibrationNight>>;

async function readBack({ raws: [arc] }: Night, files: TaggedFile[]) {
  const context: any = { inputs: inputsOf([arc, ...files]) };
  return loadEsoCalibrations(context, await loadRawFrame(context.inputs[0], context));
}

/** The same tables without our extensions, as ESO's pipeline would hold them. */
const bare = (file: TaggedFile): TaggedFile =>
  file.tag.endsWith('DISP_COEFF') || file.tag.startsWith('DISP_COEFF')
    ? { tag: file.tag, bytes: writeFits([{ header: headerOf(file) }, { table: tableIn(file) }]) }
    : file;

/** The worst error in pixels of the slits' wavelengths against the truth, mid-spectrum. */
async function wavelengthError(night: Night, files: TaggedFile[]) {
  const { solutions } = await readBack(night, files);
  const errors = solutions.flatMap((solution) =>
    [350, 500, 650].map((x) => {
      const off = (slit: Night['truth']['slits'][number]) => Math.abs(slit.centers[x] - slitCentreAt(solution.slit, x));
      const [{ wavelength, centers }] = night.truth.slits.toSorted((a, b) => off(a) - off(b));
      const found = wavelengthAtColumn(solution, x, slitCoordinate(solution.slit, x, centers[x]));
      return Math.abs((found - wavelength[x]) / (wavelength[x + 1] - wavelength[x]));
    }),
  );
  return Math.max(...errors);
}

function expectValid({ files }: Run) {
  if (!hasFitsverify()) return;
  const folder = scratchFolder();
  for (const { tag, bytes } of Object.values(files)) writeFileSync(join(folder, tag), bytes);
  expect(fitsverifyComplaints(Object.keys(files).map((tag) => join(folder, tag)))).toEqual([]);
}

const pixelsOf = ({ files }: Run, tag: string) => imageOf(files[tag]).data;
const differs = (a: Float32Array, b: Float32Array) => a.length !== b.length || a.some((value, i) => value !== b[i]);

describe('vmmoscalib', async () => {
  const night = await calibrationNight({ instrument: 'vimos', slits: 6, calibrations: { flats: 2 } });
  const calibrate = (parameters = {}, inputs = night.inputs) => run('vmmoscalib', inputs, parameters);
  const usual = await calibrate();

  it('writes every declared product, valid, with the mask’s IDs', () => {
    const declared = createRegistry()
      .find('vmmoscalib')!
      .products.filter(({ tag }) => tag !== 'QUICK_LOOK');
    expect(Object.keys(usual.files).sort()).toEqual(declared.map(({ tag }) => tag).sort());
    expect([...columnOf(usual.files.MOS_SLIT_LOCATION, 'slit_id')]).toEqual(night.truth.slits.map(({ id }) => id));
    expect(usual.verdict).toBe('good');
    expectValid(usual);
  });

  it('has true wavelengths in its own extension and in ESO’s columns alike', async () => {
    const files = Object.values(usual.files);
    expect(await wavelengthError(night, files)).toBeLessThan(0.06);
    expect(await wavelengthError(night, files.map(bare))).toBeLessThan(0.06);
    const [exact, converted] = [await readBack(night, files), await readBack(night, files.map(bare))];
    converted.solutions.forEach((solution, k) => {
      expect(wavelengthAtColumn(solution, 500, 11)).toBeCloseTo(wavelengthAtColumn(exact.solutions[k], 500, 11), 1);
      expect(slitCentreAt(solution.slit, 500)).toBeCloseTo(slitCentreAt(exact.solutions[k].slit, 500), 5);
    });
    expect(exact.flatSed?.slits.size).toBe(6);
  });

  it('needs no static table', async () => {
    expect(await wavelengthError(night, Object.values((await calibrate({}, night.raws)).files))).toBeLessThan(0.1);
  });

  it('takes an explicit value before the table’s', async () => {
    const wanted = { dispersion: 2.4, startwavelength: 6800, endwavelength: 8600, reference: 7500 };
    const { files } = await calibrate({ ...wanted, wdegree: 2, cdegree: 3, slit_ident: false, ignore_lines: '7384' });
    const cards = (file: TaggedFile) =>
      ['INC', 'START', 'END', 'CEN'].map((key) => headerOf(file).get(`ESO PRO WLEN ${key}`));
    expect(cards(files.MOS_DISP_COEFF)).toEqual(Object.values(wanted));
    expect(cards(usual.files.MOS_DISP_COEFF).slice(0, 2)).toEqual([2.5, night.truth.setup.grism.band[0]]);
    const terms = (file: TaggedFile) => tableIn(file).columns.filter(({ name }) => /^c\d/.test(name)).length;
    expect([files, usual.files].flatMap((set) => [terms(set.MOS_DISP_COEFF), terms(set.MOS_CURV_COEFF)])).toEqual([
      3, 4, 4, 3,
    ]);
    expect(Math.max(...columnOf(files.MOS_SLIT_LOCATION, 'slit_id'))).toBeLessThan(0);
    const lists = (set: Run['files']) =>
      columnOf(set.MOS_SPECTRAL_RESOLUTION, 'wavelength').some((at) => Math.abs(at - 7384) < 1);
    expect([lists(usual.files), lists(files)]).toEqual([true, false]);
  });

  it.each([
    [{ wmodemos: 0 }, 'MOS_WAVELENGTH_MAP'],
    [{ wmodemos: 2 }, 'MOS_WAVELENGTH_MAP'],
    [{ wreject: 0.01 }, 'MOS_WAVELENGTH_MAP'],
    [{ wradius: 0.03 }, 'MOS_DISP_RESIDUALS'],
    [{ cmode: 2 }, 'MOS_SPATIAL_MAP'],
    [{ peakdetection: 3000 }, 'MOS_DISP_RESIDUALS'],
  ])('with %j changes %s', async (parameters, tag) => {
    expect(differs(pixelsOf(await calibrate(parameters), tag), pixelsOf(usual, tag))).toBe(true);
  });

  it('smooths the flat by each method, if one is named', async () => {
    const flats = [pixelsOf(usual, 'MOS_MASTER_SCREEN_FLAT')];
    const local = { s_degree: 1 };
    for (const method of [
      { dradius: 30 },
      { d_nknots: 40 },
      { fit_threshold: 0.6 },
      { sradius: 4 },
      local,
      { ...local, normalise_spa_local: false },
    ]) {
      const flat = pixelsOf(await calibrate(method), 'MOS_MASTER_SCREEN_FLAT');
      expect(flats.every((other) => differs(flat, other))).toBe(true);
      expect(median(flat.filter((value) => value !== 1))).toBeCloseTo(1, 1);
      flats.push(flat);
    }
  });

  it('uses the sets of lines that are asked for, and holds them to line_ident_tol', async () => {
    const wavelengths = columnOf(night.lines, 'WLEN');
    const table = tableOf([
      { name: 'WLEN', values: wavelengths },
      { name: 'LINE_SET', values: Array.from(wavelengths, (_, k) => (k === 4 ? 'extended' : 'standard')) },
    ]);
    const inputs = [...night.raws, { tag: 'LINE_CATALOG', bytes: writeFits([{ table }]) }];
    const { files } = await calibrate({ used_linesets: 'standard,extended' }, inputs);
    expect(tableIn(files.MOS_SPECTRAL_RESOLUTION).rows).toBe(wavelengths.length);
    await expect(calibrate({ used_linesets: 'extended' }, inputs)).rejects.toThrow('Only 1 of its lines');
    await expect(calibrate({ line_ident_tol: 1e-7 })).rejects.toThrow('line_ident_tol');
  });

  it.each([
    [{ startwavelength: 9000, endwavelength: 8000 }, 'startwavelength (9000)'],
    [{ reference: 3000 }, 'reference (3000)'],
    [{ s_degree: 2, sradius: 4 }, 's_degree and sradius'],
    [{ normalise_spa_local: false }, 'normalise_spa_local has no effect'],
  ])('refuses %j', (parameters, words) => expect(calibrate(parameters)).rejects.toThrow(words));

  it.each([
    ['ESO INS MASK1 ID', 7, 'mask is'],
    ['ESO INS GRIS1 NAME', 'HR_red', 'grism is MR'],
    ['ESO DET CHIP1 ID', 'other', 'chip is'],
    ['ESO DET WIN1 BINY', 2, 'binning is 1x1'],
    ['ESO PRO CATG', 'MOS_CURV_COEFF', 'but is a MOS_CURV_COEFF'],
  ])('has its products refused when %s differs', async (key, value, words) => {
    const file = usual.files.MOS_DISP_COEFF;
    const bytes = writeFits([{ header: headerOf(file).set(key, value) }, { table: tableIn(file) }]);
    await expect(readBack(night, [{ ...file, bytes }])).rejects.toThrow(words);
  });

  it('refuses a missing tag and a table of another grism', async () => {
    await expect(calibrate({}, night.inputs.slice(1))).rejects.toThrow('MOS_ARC_SPECTRUM');
    const setup = { ...night.truth.setup, grism: { ...night.truth.setup.grism, name: 'LR_blue' } };
    const { configuration } = staticTables({ ...night.truth, setup });
    await expect(calibrate({}, [...night.raws, configuration])).rejects.toThrow(/grism is MR .* LR_blue/);
  });
});

describe('fors_calib', () => {
  it.each([
    [{ instrument: 'fors2-mos' }, 'MOS'],
    [{ instrument: 'fors2-mos', aligned: true }, 'LONG_MOS'],
    [{ instrument: 'fors2-pmos' }, 'PMOS'],
  ] as const)('calibrates %j', async (options, suffix) => {
    const night = await calibrationNight({ ...options, calibrations: { flats: 1 } });
    const result = await run('fors_calib', night.inputs);
    expect(`CURV_COEFF_${suffix}` in result.files).toBe(!suffix.startsWith('LONG'));
    const onChip = night.truth.slits.filter(({ center }) => center > 0).length;
    expect(tableIn(result.files[`SLIT_LOCATION_${suffix}`]).rows).toBe(suffix.startsWith('LONG') ? 1 : onChip);
    expect(await wavelengthError(night, Object.values(result.files))).toBeLessThan(0.15);
    expectValid(result);
  });
});

describe.each([
  ['fors2-mxu', 'MXU'],
  ['fors2-lss', 'LSS'],
] as const)('%s', async (instrument, mode) => {
  const night = await calibrationNight(
    mode === 'MXU' ? { instrument, slits: 3 } : { instrument, detector: { height: 80 } },
  );
  const calibrate = (parameters = {}) => run('fors_calib', night.inputs, parameters);
  const usual = await calibrate();
  const [STACK, FLAT, MAP] = ['MASTER_SCREEN_FLAT', 'MASTER_NORM_FLAT', 'WAVELENGTH_MAP'].map(
    (stem) => `${stem}_${mode}`,
  );
  const tables = Object.values(usual.files).filter(({ tag }) =>
    /^(MASTER_SCREEN|DISP_COEFF|CURV_COEFF|SLIT_LOC)/.test(tag),
  );
  const normalise = (parameters = {}, files = tables) => run('fors_normalise_flat', files, parameters);

  it('has true wavelengths, in ESO’s columns too', async () => {
    expect(await wavelengthError(night, tables)).toBeLessThan(0.08);
    expect(await wavelengthError(night, tables.map(bare))).toBeLessThan(0.08);
    expect(headerOf(usual.files[`REDUCED_LAMP_${mode}`]).number('CD1_1')).toBeCloseTo(1.66, 6);
    expectValid(usual);
  });

  it.runIf(mode === 'MXU')('stacks the flats as told', async () => {
    const stacks = [pixelsOf(usual, STACK)];
    for (const method of [{ stack_method: 'median' }, { ksigma: '-1,1' }, { stack_method: 'sum' }]) {
      stacks.push(pixelsOf(await calibrate(method), STACK));
      expect(stacks.slice(0, -1).every((other) => differs(stacks.at(-1)!, other))).toBe(true);
    }
    expect(rms(stacks[3]) / rms(stacks[0])).toBeCloseTo(3, 2);
    const unclipped = await calibrate({ ksigma: '-1,1', kiter: 0, wmosmode: 0 });
    expect(rms(pixelsOf(unclipped, STACK).map((value, i) => 3 * value - stacks[3][i]))).toBeLessThan(0.02);
    expect(differs(pixelsOf(unclipped, MAP), pixelsOf(usual, MAP))).toBe(true);
  });

  it.runIf(mode === 'MXU')('gives a slit with a nonlinear flat a warning that its reader gets', async () => {
    const { files, verdict } = await calibrate({ nonlinear_level: 25_000, max_nonlinear_ratio: 0.01 });
    expect(verdict).toBe('warning');
    const { solutions, flat } = await readBack(night, Object.values(files));
    expect(solutions[0].warnings).toContainEqual({
      code: 'flat-nonlinear',
      message: expect.stringContaining(`slit ${solutions[0].slit.id} `),
    });
    expect(flat?.warnings.map(({ code }) => code)).not.toContain('flat-nonlinear');
    const lenient = await calibrate({ nonlinear_level: 25_000, max_nonlinear_ratio: 1 });
    expect(lenient.reasons.map(({ code }) => code)).not.toContain('flat-nonlinear');
  });

  it.runIf(mode === 'LSS')('solves by row, with or without gaps', async () => {
    const [gaps, filled] = [
      await calibrate({ wmode: 0, peakdetection: 1e5 }),
      await calibrate({ wmode: 1, peakdetection: 1e5 }),
    ];
    expect([gaps, filled].map(({ files }) => columnOf(files.DISP_COEFF_LSS, 'c0').some(Number.isNaN))).toEqual([
      true,
      false,
    ]);
    expect(differs(pixelsOf(filled, MAP), pixelsOf(usual, MAP))).toBe(true);
    expect((readFits(gaps.files.DISP_COEFF_LSS.bytes)[2] as TableHdu).readTable().rows).toBe(1);
  });

  it('is normalised by fors_normalise_flat, differently with each parameter', async () => {
    const plain = await normalise();
    const flats = [pixelsOf(plain, FLAT)];
    expect(median(flats[0].filter((value) => value !== 1))).toBeCloseTo(1, 2);
    expect(Number(plain.quality.responseRms)).toBeLessThan(0.03);
    expectValid(plain);
    const each = {
      spa_polydegree: 2,
      sradius: 3,
      disp_nknots: 30,
      dradius: 25,
      splfit_threshold: 0.7,
      startwavelength: 6700,
      endwavelength: 6900,
    };
    for (const [name, value] of Object.entries(each)) {
      const flat = pixelsOf(await normalise({ [name]: value }), FLAT);
      expect(
        flats.every((other) => differs(flat, other)),
        name,
      ).toBe(true);
      flats.push(flat);
    }
    await expect(normalise({ dispersion: 2.5 })).rejects.toThrow('dispersion is 2.5');
    const alone = normalise({}, tables.filter(({ tag }) => !/^(CURV|SLIT)/.test(tag)).map(bare));
    if (mode === 'MXU') await expect(alone).rejects.toThrow('CURV_COEFF_MXU');
    else expect((await alone).quality.slits).toBe(1);
  });
});
