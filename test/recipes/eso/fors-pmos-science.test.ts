import { beforeAll, describe, expect, it } from 'vitest';
import { readFits } from '../../../src/formats/index.js';
import { mean, median, rms } from '../../../src/numeric/index.js';
import { resolveRequest } from '../../../src/recipes/parameters.js';
import type { Product } from '../../../src/recipes/recipe.js';
import { createRegistry } from '../../../src/recipes/registry.js';
import { sha256 } from '../../../src/runner/output-folder.js';
import { runRecipe } from '../../../src/runner/run-recipe.js';
import { simulateMaskNight, staticTables, type MaskExposureOptions } from '../../../src/simulator/index.js';
import { pullsOf, readStokes, tableFile, ZERO_ANGLE } from '../../support/polarimetry.js';

interface File {
  tag: string;
  name: string;
  bytes: Uint8Array;
}

const STAR = { degree: 0.05, angle: 20, circular: -0.02 };
const SCALE = 360 / 133;
const exposure = (name: string, options: Partial<MaskExposureOptions>): Partial<MaskExposureOptions> => ({
  name,
  sources: [5, 6].map((slit) => ({ slit, offset: 0.3, continuum: 12000 })),
  ...options,
});
const quarter = (retarderAngle: number) => ({ retarder: 'quarter-wave' as const, retarderAngle });
const twoStars = [5, 6].flatMap((slit) => [
  { slit, offset: -5, continuum: 12000 },
  { slit, offset: 4, continuum: 3000 },
]);

const night = simulateMaskNight({
  instrument: 'fors2-pmos',
  // Only slitlet 6 is open.
  slits: [5, 6].map((id) => ({
    id,
    shift: 20,
    center: (14.5 + 48 + (id === 5 ? 6 : -6)) * SCALE,
    length: 10.6 * SCALE,
  })),
  polarimetry: { stars: { 6: STAR }, positionAngle: 35, zeroAngle: ZERO_ANGLE },
  exposures: [
    ...[0, 22.5, 45, 67.5].map((retarderAngle, k) => exposure(`l${k}.fits`, { retarderAngle })),
    ...[-45, 45, 45, -45].map((angle, k) => exposure(`c${k}.fits`, quarter(angle))),
    exposure('two0.fits', { ...quarter(-45), sources: twoStars, seeing: 2.4 }),
    exposure('two1.fits', { ...quarter(45), sources: twoStars, seeing: 2.4, dither: 1.5 }),
    exposure('turned.fits', { retarderAngle: 67.5, header: { 'ESO ADA POSANG': 50 } }),
  ],
});

const raws = (pattern: RegExp, tag = 'SCIENCE_PMOS'): File[] =>
  night.frames.filter(({ name }) => pattern.test(name)).map((frame) => ({ ...frame, tag }));
const text = (tag: string, content: string): File => ({
  tag,
  name: 'table.txt',
  bytes: new TextEncoder().encode(content),
});
const PLATE = text(
  'RETARDER_WAVEPLATE_CHROMATISM',
  ZERO_ANGLE.wave.map((at, k) => `${at} ${ZERO_ANGLE.angle[k]}\n`).join(''),
);
const [LINEAR, CIRCULAR] = [[...raws(/^l\d/), PLATE], raws(/^c[01]/)];

async function run(name: string, files: File[], given: Record<string, unknown> = {}) {
  const recipe = createRegistry().find(name)!;
  const products: Product[] = [];
  const result = await runRecipe(recipe, {
    quickLooks: false,
    ...resolveRequest(recipe, { tags: files.map(({ tag }) => tag), parameters: given }),
    inputs: files.map(({ bytes, ...file }) => ({ ...file, sha256: sha256(bytes), read: async () => bytes })),
    progress: () => undefined,
    write: async (product) => void products.push(product),
  });
  return { ...result, products };
}

let calibrations: File[];

async function reduce(files: File[], parameters?: Record<string, unknown>) {
  const result = await run('fors_pmos_science', [...files, ...calibrations], parameters);
  const tagged = (tag: string) => result.products.filter((product) => product.tag === tag);
  const tables = tagged('STOKES').map(({ bytes }) => readStokes(bytes));
  const hdus = (tag: string) => readFits(tagged(tag)[0].bytes);
  return { ...result, tagged, tables, hdus, stokes: tables[0], codes: result.reasons.map(({ code }) => code) };
}

type Reduced = Awaited<ReturnType<typeof reduce>>;
const typical = ({ stokes }: Reduced, column: string) => median(stokes.column(column));
const card = ({ stokes }: Reduced, key: string) => stokes.header.number(key)!;

function expectInjected({ stokes }: Reduced, ...names: string[]) {
  for (const pulls of names.map((name) => pullsOf(stokes, name, STAR))) {
    expect(pulls.length).toBeGreaterThan(800);
    expect(Math.abs(mean(pulls)) * Math.sqrt(pulls.length)).toBeLessThan(4 * stokes.header.number('ERRCORR')!);
    expect(Math.abs(rms(pulls) - 1)).toBeLessThan(0.12);
  }
}

let linear: Reduced;
let circular: Reduced;

beforeAll(async () => {
  const bias = (await run('fors_bias', raws(/^bias/, 'BIAS'))).products.filter(({ tag }) => tag === 'MASTER_BIAS');
  const { products } = await run('fors_calib', [
    ...raws(/^arc/, 'LAMP_PMOS'),
    ...raws(/^flat/, 'SCREEN_FLAT_PMOS'),
    ...bias,
  ]);
  calibrations = [
    ...bias,
    ...products.filter(({ tag }) => /^(DISP_COEFF|CURV_COEFF|SLIT_LOCATION|MASTER_NORM_FLAT)_PMOS$/.test(tag)),
  ];
  linear = await reduce(LINEAR);
  circular = await reduce(CIRCULAR);
}, 60_000);

describe('fors_pmos_science', { timeout: 60_000 }, () => {
  it('returns Q and U on the sky, and says that the sign of the position angle is unverified', () => {
    expectInjected(linear, 'Q', 'U', 'NULL_QU');
    expect(Math.abs(card(linear, 'POLANG') - STAR.angle)).toBeLessThan(4 * card(linear, 'POLANGE'));
    expect(linear.codes).toContain('position-angle-unverified');
  });

  it('returns V and its null, whatever the order of the inputs', async () => {
    const reduced = await reduce(raws(/^c\d/).reverse());
    expectInjected(reduced, 'V', 'NULL_V');
    expect(reduced.tagged('REDUCED_NUL_V_SCI_PMOS')).toHaveLength(1);
    expect(reduced.codes).not.toContain('no-zero-angle');
  });

  it('writes the same values in ESO’s manner', () => {
    const [image] = linear.hdus('REDUCED_Q_SCI_PMOS');
    expect(image.header.number('CRVAL1')).toBeCloseTo(linear.stokes.column('WAVE')[0], 6);
    expect(image.type === 'image' && [...image.readImage().data]).toEqual(
      Array.from(linear.stokes.column('Q'), (q) => q || 0),
    );
    expect(
      linear
        .hdus('REDUCED_SCI_PMOS')
        .slice(1)
        .map(({ header }) => header.number('RETANGLE')),
    ).toEqual([0, 22.5, 45, 67.5]);
    expect([linear.tagged('SPECTRUM').length, linear.tagged('MAPPED_SCI_PMOS').length]).toEqual([8, 4]);
  });

  it('leaves the zero angle in without its table, with a warning, or with chromatism=false', async () => {
    const [without, off] = [await reduce(raws(/^l\d/)), await reduce(LINEAR, { chromatism: false })];
    const [wave, angle] = ['WAVE', 'ANGLE'].map(off.stokes.column);
    expect(Math.abs(median(angle.filter((_, i) => Math.abs(wave[i] - 7000) < 100)) - (STAR.angle - 3.8))).toBeLessThan(
      1,
    );
    expect(without.stokes.column('Q')).toEqual(off.stokes.column('Q'));
    expect([without, off].map(({ codes }) => codes.includes('no-zero-angle'))).toEqual([true, false]);
  });

  it('checks a standard star, unless qc=false, and turns by position_angle', async () => {
    const table = text('STD_PMOS_TABLE', 'RA,DEC,P_R,ANGLE_R\n150.1,-22.4,4.82,20\n');
    const files = [...raws(/^l\d/, 'STANDARD_PMOS'), PLATE, table];
    const checked = await reduce(files, { position_angle: 45 });
    expect(Math.abs(Number(checked.quality.angleOffset) - 10)).toBeLessThan(0.7);
    expect(Math.abs(Number(checked.quality.degreeOffset))).toBeLessThan(0.03);
    expect(checked.codes).toContain('standard-disagrees');
    expect(checked.codes).not.toContain('position-angle-unverified');
    expect(checked.hdus('REDUCED_L_STD_PMOS')[0].header.string('ESO QC PMOS BAND')).toBe('R');
    expect((await reduce(files, { qc: false })).quality).toEqual({ objects: 1 });
  });

  it('bins as the parameters say, and else as the grism table does', async () => {
    const { configuration } = staticTables(night.truth, { startwavelength: 6400, endwavelength: 7000 });
    const reduced = await reduce([...CIRCULAR, configuration], { dispersion: 25, endwavelength: 6600 });
    expect([...reduced.stokes.column('WAVE')]).toEqual([6425, 6475, 6525, 6575]);
    expect(typical(reduced, 'V_ERR')).toBeLessThan(typical(circular, 'V_ERR') / 3);
  });

  it('takes wollaston, startwavelength, medium, frame and time_normalise', async () => {
    const parameters = {
      wollaston: false,
      startwavelength: 6500,
      medium: 'vacuum',
      frame: 'barycentric',
      time_normalise: false,
    };
    const reduced = await reduce(CIRCULAR, parameters);
    expect(Math.abs(card(reduced, 'POLCIRC') + STAR.circular)).toBeLessThan(4 * card(reduced, 'POLCIRCE'));
    const [first, second] = reduced.stokes.column('WAVE');
    expect(first - (second - first) / 2).toBeCloseTo(6501.796 * (1 + card(reduced, 'BERV') / 299792.458), 2);
    expect([circular, reduced].map(({ hdus }) => hdus('REDUCED_SCI_PMOS')[1].header.string('BUNIT'))).toEqual([
      'ADU/s',
      'ADU',
    ]);
  });

  it.each([
    [{ flatfield: false }, 'I'],
    [{ skyalign: -1 }, 'I'],
    [{ skylocal: false }, 'I'],
    [{ skylocal: false, skymedian: true }, 'I'],
    [{ cosmics: false }, 'V'],
    [{ slit_margin: 4 }, 'V'],
    [{ ext_radius: 4 }, 'V'],
    [{ ext_mode: 0 }, 'V'],
  ])('passes %o to the extraction', async (parameters, column) => {
    const reduced = await reduce(CIRCULAR, parameters);
    expect(reduced.stokes.column(column)).not.toEqual(circular.stokes.column(column));
    // Only the unpolarised sky, if it is left in, may change the answer.
    const skyLeftIn = 'skylocal' in parameters && !('skymedian' in parameters);
    expect(typical(reduced, 'I') > 1.03 * typical(circular, 'I')).toBe(skyLeftIn);
    if (!skyLeftIn) expect(Math.abs(card(reduced, 'POLCIRC') - STAR.circular)).toBeLessThan(0.0015);
  });

  it('pairs two objects of one slitlet, within match_tolerance and beyond cont_radius', async () => {
    const files = raws(/^two/);
    expect((await reduce(files)).tables).toHaveLength(2);
    expect((await reduce(files, { cont_radius: 8 })).tables).toHaveLength(1);
    const strict = await reduce(files, { match_tolerance: 0.5 });
    expect(strict.refused.map(({ code }) => code)).toEqual(['no-paired-object']);
    expect(strict.codes).toContain('object-unpaired');
    expect(strict.tagged('SPECTRUM')).toHaveLength(8);
  });

  it.each([
    [raws(/^l[012]/), {}, /no exposure at 67.5/],
    [raws(/^(l\d|c0)/), {}, /linear and circular/],
    [raws(/^(l[012]|turned)/), {}, /differ in their position angle/],
    [[...CIRCULAR, ...CIRCULAR], {}, /same file/],
    [[...raws(/^c0/), ...raws(/^c1/, 'STANDARD_PMOS')], {}, /not both/],
    [CIRCULAR, { skymedian: true }, /skylocal and skymedian/],
    [CIRCULAR, { startwavelength: 20000 }, /bins of/],
    [[...raws(/^l\d/), { ...PLATE, bytes: tableFile({ a: [1, 2], b: [3, 4] }) }], {}, /cannot serve as RETARDER/],
  ])('refuses by name: %#', async (files, parameters, cause) => {
    await expect(reduce(files, parameters)).rejects.toThrow(cause);
  });
});
