import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Header, numericColumn, readFits, type TableHdu } from '../../src/formats/index.js';
import { readMask, sameMask, validateSlits } from '../../src/instruments/masks/index.js';
import { matchProfile } from '../../src/instruments/profiles.js';
import { readFrame } from '../../src/instruments/read-frame.js';
import type { MaskSlit } from '../../src/spectro/masks/description.js';
import { hasShared, sharedPath } from '../support/outside.js';

type Cards = Record<string, string | number>;

const eso = (prefix: string, cards: Cards) =>
  Object.fromEntries(Object.entries(cards).map(([key, value]) => [`ESO ${prefix} ${key}`, value]));
const fors = (mode: string, chip: 1 | 2, cards: Cards) => ({
  INSTRUME: 'FORS2',
  'ESO INS MODE': mode,
  'ESO DET CHIP1 Y': 3 - chip,
  ...cards,
});
const slitlets = (positionOf: (n: number) => number) =>
  Object.fromEntries(Array.from({ length: 19 }, (_, i) => [`ESO INS MOS${i + 1} POS`, positionOf(i + 1)]));
const idsOf = (header: Cards) => readMask(header)!.slits.map(({ id }) => id);
const middle = ({ lower, upper }: MaskSlit) => ({ x: (lower.x + upper.x) / 2, y: (lower.y + upper.y) / 2 });

function frameOf(header: Record<string, string | number | boolean>, shape = [2048, 1034]) {
  return readFrame({ header, images: [{ hdu: 0, shape, header: {} }] }, matchProfile(header)!);
}

describe('slit loaders', () => {
  const slit = { ID: 7, X: 10, Y: -30, DIMX: 6, DIMY: 0.6 };
  const vimos = { INSTRUME: 'VIMOS', 'ESO INS SLIT NO': 1, ...eso('INS SLIT1', slit) };

  it('turn a VIMOS mask, and mark its curved slits and reference holes', () => {
    const { slits } = readMask({ ...vimos, 'ESO INS SLIT1 BEZIER DY': 0.5, ...eso('INS REF1', slit) })!;
    expect(slits).toMatchObject([
      { id: 7, lower: { x: -30, y: 7 }, upper: { x: -30, y: 13 }, width: 0.5, curved: true },
      { width: 0.6, reference: true },
    ]);
  });

  it('lean an MXU slit by its angle against the reference slits, eastwards', () => {
    const place = { XPOS: 5, YPOS: -20, LEN: 10 };
    const { slits } = readMask(
      fors('MXU', 1, {
        ...eso('INS MOS101', { ...place, POSANG: 30 }),
        'ESO INS TARG101 NAME': 'refslit',
        ...eso('INS MOS102', { ...place, POSANG: 75, SHAPE: 'CURVED' }),
      }),
    )!;
    expect(slits[0]).toMatchObject({ id: 1, reference: true, lower: { x: 5, y: 17.36 }, upper: { x: 5, y: 22.64 } });
    expect(slits[1]).toMatchObject({ id: 2, curved: true, upper: { x: expect.closeTo(5 - 2.64, 6) } });
  });

  it('share the slitlets between the chips of FORS2, give FORS1 all, and leave out parked ones', () => {
    const mask = slitlets((n) => (n === 3 || n === 15 ? 130 : n));
    expect(idsOf(fors('MOS', 1, mask))).toEqual([1, 2, 4, 5, 6, 7, 8, 9, 10, 11]);
    expect(idsOf(fors('MOS', 2, mask))).toEqual([12, 13, 14, 16, 17, 18, 19]);
    expect(idsOf({ ...fors('MOS', 2, mask), INSTRUME: 'FORS1' })).toHaveLength(17);
    expect(readMask(fors('MOS', 1, mask))!.longSlit).toBe(false);
  });

  it('give two beams for each open slitlet of PMOS', () => {
    const header = (chip: 1 | 2) => fors('PMOS', chip, slitlets(Number));
    const [upper, lower] = readMask(header(1))!.slits.slice(-2);
    expect([upper, lower]).toMatchObject([
      { id: 9, beam: 'ordinary' },
      { id: 10, beam: 'extraordinary' },
    ]);
    expect([middle(upper), middle(lower)]).toEqual([6, -6].map((y) => ({ x: 10, y: expect.closeTo(y, 6) })));
    expect(idsOf(header(2))).toEqual([11, 12, 13, 14, 15, 16, 17, 18]);
  });

  it("give each chip its own part of a long slit, under the slit's ID", () => {
    const [top, bottom] = ([1, 2] as const).map(
      (chip) => readMask(fors('LSS', chip, { 'ESO INS SLIT NAME': 'lSlit2_5arcsec' }))!.slits[0],
    );
    expect([top.id, top.upper.y, bottom.lower.y, top.width]).toEqual([9, 110, -110, 1.32]);
    expect(bottom.upper.y).toBeLessThan(top.lower.y);
  });

  it('give nothing for a header without slits, and name what is wrong with a list', () => {
    for (const header of [{ INSTRUME: 'VIMOS' }, fors('MXU', 1, {}), fors('IMG', 1, {}), { ...vimos, INSTRUME: 'X' }])
      expect(readMask(header)).toBeUndefined();
    expect(() => readMask({ ...vimos, 'ESO INS SLIT1 DIMX': 'wide' })).toThrow('no number in ESO INS SLIT1 DIMX');
    expect(() => readMask({ ...vimos, 'ESO INS SLIT1 DIMX': 0 })).toThrow('Slit 7 of the mask has no length');
    const { slits } = readMask(vimos)!;
    expect(() => validateSlits({ slits: [...slits, ...slits] })).toThrow('Slit 7 of the mask is listed twice');
  });
});

describe('the set-up', () => {
  it('tells masks of slitlets apart, but not two settings of one', () => {
    const label = (positionOf: (n: number) => number) => frameOf(fors('MOS', 1, slitlets(positionOf))).facts.mask;
    const [first, again, other] = [(n: number) => n + 0.046, (n: number) => n + 0.055, (n: number) => n % 19].map(
      label,
    );
    expect(first).not.toBe(again);
    expect([sameMask(first, again), sameMask(first, other), sameMask(first, undefined)]).toEqual([true, false, false]);
  });

  it("reads a VIMOS quadrant's own grism, mask, gain and scans", () => {
    const header = {
      INSTRUME: 'VIMOS',
      'ESO OCS CON QUAD': 3,
      ...eso('INS', { 'GRIS1 NAME': 'MR', 'GRIS3 NAME': 'LR_red', 'MASK1 ID': 11, 'MASK3 ID': 33 }),
      ...eso('DET OUT1', { PRSCX: 50, OVSCX: 50, PRSCY: 0, OVSCY: 0, CONAD: 1.8, GAIN: 0.56 }),
    };
    const { facts, layout } = frameOf(header, [2148, 4096]);
    expect(facts).toMatchObject({ disperser: 'LR_red', mask: '33', window: '3', dispersion: 7.2 });
    expect(layout.amplifiers).toMatchObject([
      { gain: 1.8, data: { x0: 50, x1: 2098, y0: 0, y1: 4096 }, overscan: { x0: 2098, x1: 2148 } },
    ]);
  });
});

describe.skipIf(!hasShared('data/eso'))("ESO's real files", () => {
  const path = (...parts: string[]) => sharedPath('data/eso', ...parts);
  const real = (name: string) => Header.parse(readFileSync(path('headers', `${name}.hdr`), 'latin1'));
  function product(...parts: string[]) {
    const hdus = readFits(readFileSync(path(...parts)));
    const table = (hdus[1] as TableHdu).readTable();
    return { header: hdus[0].header, column: (name: string) => numericColumn(table, name) };
  }
  const named = (folder: string, part: string) => readdirSync(path(folder)).filter((name) => name.includes(part));

  it.each([
    ['fors1_lss_sky_600B', 'LSS', 1, 0, true, 'lSlit1_0arcsec'],
    ['fors2_lss_1200R', 'LSS', 1, 0, true, 'lSlit1_0arcsec'],
    ['fors2_lss_300V', 'LSS', 1, 0, true, 'lSlit1_0arcsec'],
    ['fors2_lss_600B', 'LSS', 1, 0, true, 'lSlit1_0arcsec'],
    ['fors2_mos_std_300V', 'MOS', 11, 0, true, 'MOS -12.0'],
    ['fors2_mos_std_600RI', 'MOS', 11, 0, true, 'MOS -12.0'],
    ['fors2_mos_std_with_dpr', 'MOS', 11, 0, true, 'MOS -12.0'],
    ['fors2_mxu_300V', 'MXU', 38, 6, false, '+940111'],
    ['fors2_mxu_600B_chip2', 'MXU', 28, 0, false, '+940111'],
    ['vimos_mos_M1_OB5', 'MOS', 43, 4, false, '103208'],
    ['vimos_mos_M2_OB4', 'MOS', 39, 4, false, '103209'],
  ])('%s is a %s mask of %i slits and %i holes', (name, mode, count, holes, longSlit, label) => {
    const mask = readMask(real(name))!;
    const found = mask.slits.filter(({ reference }) => reference).length;
    expect([mask.mode, mask.slits.length - found, found, mask.longSlit]).toEqual([mode, count, holes, longSlit]);
    expect(frameOf(real(name).toJSON()).facts.mask).toBe(label);
  });

  it('give the scans, gain and lamps of FORS1 and FORS2', () => {
    const second = frameOf(real('fors2_mxu_300V').toJSON());
    expect(second.facts).toMatchObject({ binning: [2, 2], lamps: ['He', 'Ar', 'Hg', 'Cd'] });
    expect(second.layout.amplifiers).toMatchObject([
      { gain: 0.7, readNoise: 2.9, data: { x0: 0, x1: 2048, y0: 5, y1: 1029 }, overscan: { y0: 0, y1: 5 } },
    ]);
    const header = real('fors1_lss_sky_600B');
    const first = frameOf(header.toJSON(), [2080, 2048]);
    expect(first.layout.amplifiers).toMatchObject([{ gain: 1.48, data: { x0: 16, x1: 2064, y0: 0, y1: 2048 } }]);
    expect(first.facts.dispersion! / header.number('CDELT1')!).toBeCloseTo(1, 1);
  });

  it("hint at the dispersion of each grism within 4% of ESO's solution", () => {
    const files = named('fors2_products', 'disp_coeff');
    expect(files).toHaveLength(8);
    for (const file of files) {
      const { header, column } = product('fors2_products', file);
      expect(Math.abs(frameOf(header.toJSON()).facts.dispersion! * column('c1')[300] - 1), file).toBeLessThan(0.04);
    }
  });

  it("put VIMOS's slits where ESO's pipeline found them", () => {
    const files = named('vimos_products', 'OBJECT_SCI');
    expect(files).toHaveLength(2);
    for (const file of files) {
      const { header, column } = product('vimos_products', file);
      const mask = readMask(header)!;
      const slits = [...column('slit_id')].map((id) => mask.slits.find((slit) => slit.id === id)!);
      const axes = [
        [slits.map(({ lower }) => lower.x), column('ytop')],
        [slits.map(({ lower }) => lower.y), column('xtop')],
      ] as const;
      axes.forEach(([mm, pixels], axis) => {
        const scale = mask.pixelsPerMm![axis];
        const origins = pixels.map((at, i) => at - scale * mm[i]);
        expect(Math.max(...origins) - Math.min(...origins)).toBeLessThan(30);
      });
    }
  });

  it.each([
    ['300V', 'fors2_mxu_300V'],
    ['600B', 'fors2_mxu_600B_chip2'],
  ])("keep the MXU slits that ESO's distortion table for %s puts on the chip, at its scale", (grism, name) => {
    const { column } = product('fors2_static', `GRIS_${grism}_global.fits`);
    const [a00, a01, a10] = ['a00', 'a01', 'a10'].map(column);
    const mask = readMask(real(name))!;
    const rows = mask.slits.map((slit) => a00[7] + a01[7] * middle(slit).y + a10[7] * middle(slit).x);
    expect([Math.min(...rows) > 0, Math.max(...rows) < 1024]).toEqual([true, true]);
    expect([a10[0] / mask.pixelsPerMm![0], a01[7] / mask.pixelsPerMm![1]]).toEqual(
      [1, 1].map((one) => expect.closeTo(one, 1)),
    );
  });

  it("put each FORS2 long slit where ESO's pipeline found it", () => {
    for (const grism of ['1028z', '300V', '600B']) {
      const { header, column } = product('fors2_products', `GRIS_${grism}_slit_location_lss.fits`);
      const { slits, pixelsPerMm } = readMask(header)!;
      const [{ lower, upper }] = slits;
      expect(Math.abs(1024 + pixelsPerMm![0] * upper.x - column('xtop')[0])).toBeLessThan(5);
      expect(Math.abs(pixelsPerMm![1] * (upper.y - lower.y) - column('ytop')[0])).toBeLessThan(35);
    }
  });
});
