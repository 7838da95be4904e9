import { describe, expect, it } from 'vitest';
import type { NightFrame, Plan } from '../../src/planner/plan.js';
import { slitVerdicts } from '../../src/planner/slit-verdicts.js';
import { createRegistry } from '../../src/recipes/registry.js';
import { type Cards, frame, plan } from '../support/planning.js';

const planned = (frames: NightFrame[], parameters = {}) => plan(frames, { registry: createRegistry(), parameters });

let minute = 0;
const TYPES = { bias: 'BIAS', flat: 'FLAT,LAMP', arc: 'WAVE,LAMP', science: 'OBJECT' };
type Kind = keyof typeof TYPES;

/** One frame of each kind, named such as `arc-A`. */
function frames(name: string, cards: Cards, kinds = Object.keys(TYPES) as Kind[]) {
  return kinds.map((kind) => {
    const time = `02T0${Math.floor(++minute / 60)}:${String(minute % 60).padStart(2, '0')}`;
    return frame(`${kind}-${name}`, TYPES[kind], time, cards);
  });
}

const fors = (mode: string, cards: Cards = {}) => ({
  INSTRUME: 'FORS2',
  'ESO INS MODE': mode,
  'ESO INS GRIS1 NAME': 'GRIS_300V',
  'ESO DET CHIP1 ID': 'CCID20-14-5-3',
  ...cards,
});
const slitlets = (positionOf: (n: number) => number) =>
  fors('MOS', Object.fromEntries(Array.from({ length: 19 }, (_, i) => [`ESO INS MOS${i + 1} POS`, positionOf(i + 1)])));

const stepOf = ({ steps }: Plan, name: string) => steps.find(({ id }) => id.endsWith(`-${name}`))!;
const tagsOf = (plan: Plan, name: string) => stepOf(plan, name).inputs.map(({ tag }) => tag);
const needs = (plan: Plan, name: string) => [
  ...new Set(stepOf(plan, name).inputs.flatMap((input) => ('step' in input ? input.step : []))),
];

describe('a night of masks', () => {
  it('keeps the four quadrants of VIMOS apart', () => {
    const quadrants = [1, 2, 3, 4];
    const cards = (q: number) => ({ INSTRUME: 'VIMOS', 'ESO OCS CON QUAD': q, [`ESO INS GRIS${q} NAME`]: 'MR' });
    const night = planned(quadrants.flatMap((q) => frames(`${q}`, cards(q))));
    expect([night.steps.length, night.refused]).toEqual([12, []]);
    for (const q of quadrants)
      expect(needs(night, `science-${q}`)).toEqual([`vmmoscalib-arc-${q}`, `vmbias-2024-03-01-Q${q}`]);
  });

  it('gives each FORS exposure the calibration of its own slitlets, under the tags of its mode', () => {
    const night = planned([
      ...frames(
        'A',
        slitlets((n) => n + 0.046),
        ['bias', 'flat', 'arc'],
      ),
      ...frames(
        'B',
        slitlets(() => -12),
        ['flat', 'arc', 'science'],
      ),
      ...frames('C', fors('LSS', { 'ESO INS SLIT NAME': 'lSlit1_0arcsec' }), ['flat', 'arc', 'science']),
      ...frames(
        'A',
        slitlets((n) => n + 0.055),
        ['science'],
      ),
    ]);
    for (const mask of 'ABC') expect(needs(night, `science-${mask}`)[0]).toBe(`fors_calib-arc-${mask}`);
    expect(tagsOf(night, 'arc-A')).toEqual(['LAMP_MOS', 'SCREEN_FLAT_MOS', 'MASTER_BIAS']);
    expect(tagsOf(night, 'science-A')).toContain('CURV_COEFF_MOS');
    expect(tagsOf(night, 'science-B')).toContain('DISP_COEFF_LONG_MOS');
    expect(tagsOf(night, 'science-C')).toContain('DISP_COEFF_LSS');
  });

  it.each([
    ['mask', { 'ESO INS MASK ID': '+2' }, 'mask +1, not +2'],
    ['grism', { 'ESO INS GRIS1 NAME': 'GRIS_600B' }, 'disperser GRIS_300V, not GRIS_600B'],
    ['chip', { 'ESO DET CHIP1 ID': 'CCID20-14-5-6' }, 'CCID20-14-5-3, not CCID20-14-5-6'],
    ['binning', { 'ESO DET WIN1 BINX': 2 }, 'binning 1x1, not 2x1'],
  ])('refuses an exposure of another %s by name, and keeps the rest', (_, change, text) => {
    const mask = fors('MXU', { 'ESO INS MASK ID': '+1' });
    const night = planned([...frames('A', mask), ...frames('B', { ...mask, ...change }, ['science'])]);
    expect(night.refused).toEqual([{ frame: 'science-B', code: 'no-arc', message: expect.stringContaining(text) }]);
    expect(night.steps).toHaveLength(3);
  });

  it('refuses a mask without flats or without biases', () => {
    expect(planned(frames('A', fors('MXU'), ['bias', 'arc', 'science'])).refused).toMatchObject([{ code: 'no-flat' }]);
    expect(planned(frames('A', fors('MXU'), ['flat', 'arc', 'science'])).refused).toMatchObject([{ code: 'no-bias' }]);
  });

  it('takes a second arc of a sequence without complaint', () => {
    const night = planned(frames('A', fors('MXU'), ['bias', 'flat', 'arc', 'arc', 'science']));
    expect([night.refused, night.steps.at(-1)!.recipe]).toEqual([[], 'fors_science']);
  });

  it('sets the best methods unless the user says otherwise', () => {
    const night = frames('A', fors('MXU'));
    expect(stepOf(planned(night), 'science-A').parameters).toMatchObject({ skyalign: 0, cosmics: true });
    expect(stepOf(planned(night, { skyalign: '-1' }), 'science-A').parameters).toMatchObject({ skyalign: -1 });
  });
});

describe('slitVerdicts', () => {
  const good = { verdict: 'good' as const, reasons: [] };
  const doubt = { code: 'doubt', message: 'A doubt.' };

  it('judges slits with spectra, refused ones and empty ones', () => {
    const spectra = [1, 2].map((slit) => ({ slit, ...good }));
    const doubted = { slit: 2, verdict: 'warning' as const, reasons: [doubt] };
    const slits = { listed: [5, 4, 3, 2, 1], searched: [1, 2, 4] };
    expect(slitVerdicts({ ...slits, spectra: [...spectra, doubted], refused: [{ slit: 3, ...doubt }] })).toMatchObject([
      { slit: 1, spectra: 1, ...good },
      { ...doubted, spectra: 2 },
      { slit: 3, spectra: 0, verdict: 'refused', reasons: [doubt] },
      { slit: 4, spectra: 0, verdict: 'warning', reasons: [{ code: 'no-object' }] },
      { slit: 5, spectra: 0, verdict: 'refused', reasons: [{ code: 'slit-off-detector' }] },
    ]);
  });

  it("does not call the header's slits missing when the mask was not matched", () => {
    expect(slitVerdicts({ listed: [1, 2], searched: [-1], spectra: [{ slit: -1, ...good }], refused: [] })).toEqual([
      { slit: -1, spectra: 1, ...good },
    ]);
  });
});
