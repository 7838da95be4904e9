import { describe, expect, it } from 'vitest';
import { formatPlan } from '../../src/cli/plan-text.js';
import { writeFits } from '../../src/formats/index.js';
import { summariseFrame } from '../../src/instruments/summary.js';
import { createRandom } from '../../src/numeric/random.js';
import type { Plan, StepInput } from '../../src/planner/plan.js';
import { resolveInput } from '../../src/planner/resolve-input.js';
import type { StoredMaster } from '../../src/planner/stored-master.js';
import { sha256 } from '../../src/runner/output-folder.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';
import { type Cards, frame, plan } from '../support/planning.js';

const stepsOf = ({ steps }: Plan, recipe: string) => steps.filter((step) => step.recipe === recipe);
const extraction = (made: Plan) => stepsOf(made, 'extract')[0];
const inputOf = (made: Plan, tag: string) => extraction(made).inputs.find((input) => input.tag === tag);
const warned = (made: Plan) => extraction(made).warnings.map(({ code }) => code);
const arcGroups = (made: Plan) => stepsOf(made, 'wavecal').map(({ master }) => master!.sources.length);

const arc = frame('arc', 'ARC', '01T22:00');
const star = frame('star', 'OBJECT', '02T03:00');
const inMay = { 'DATE-OBS': '2024-05-20T22:00:00' };

describe('preferences', () => {
  it('takes an arc through another filter only as second best', () => {
    const filtered = frame('filtered', 'ARC', '02T03:05', { FILTER: 'GG495' });
    expect(inputOf(plan([star, arc, filtered]), 'WAVE_SOLUTION')).toMatchObject({ step: 'wavecal-arc' });
    expect(extraction(plan([star, filtered])).warnings).toEqual([
      { code: 'arc-of-another-filter', message: expect.stringMatching(/arc filtered .* filter GG495, not none/) },
    ]);
  });

  it('warns of a bias of another night, and leaves out one past its validity', () => {
    expect(warned(plan([star, arc, frame('b', 'BIAS', '03T20:00')]))).toEqual(['bias-of-another-night']);
    const made = plan([star, arc, frame('b', 'BIAS', '', inMay)]);
    expect(inputOf(made, 'MASTER_BIAS')).toBeUndefined();
    expect(extraction(made).warnings[0].message).toMatch(/bias b is 79.8 days away, and valid for 30 days/);
  });
});

describe('arcs', () => {
  const pair = (time: string, cards: Cards) =>
    arcGroups(
      plan([
        frame('a', 'ARC', '01T20:00', { LAMPS: 'Ne', RA: 100, DEC: -30 }),
        frame('b', 'ARC', time, { RA: 100, DEC: -30, ...cards }),
      ]),
    );

  it('are solved together if they add a lamp, unless the telescope has moved or hours have passed', () => {
    expect(pair('01T20:40', { LAMPS: 'Hg', FILTER: 'ND2', RA: 110 })).toEqual([2]);
    expect(pair('01T20:40', { LAMPS: 'Ne' })).toEqual([1, 1]);
    expect(pair('01T20:05', { LAMPS: 'Hg', DEC: 10 })).toEqual([1, 1]);
    expect(pair('01T23:00', { LAMPS: 'Hg' })).toEqual([1, 1]);
  });

  it("exchange the first choice's warnings for the fallback's", () => {
    const made = plan([star, frame('wide', 'ARC', '02T03:05', { SLIT: 5 }), frame('old', 'ARC', '04T03:00')]);
    const given = (good: string) =>
      resolveInput(inputOf(made, 'WAVE_SOLUTION') as StepInput, extraction(made).warnings, (step) => ({
        files: step === good ? [step] : [],
      }));
    expect(given('wavecal-wide')).toMatchObject({ warnings: [{ code: 'arc-of-wider-slit' }] });
    expect(given('wavecal-old')).toMatchObject({
      files: ['wavecal-old'],
      warnings: [{ code: 'calibration-replaced' }, { code: 'arc-of-another-night' }],
    });
    expect(given('neither')).toMatchObject({ refusal: { code: 'calibration-missing' } });
  });
});

describe('frames with empty headers', () => {
  function bare(name: string, seed: number, Pixels: typeof Uint16Array | typeof Float32Array = Uint16Array) {
    const random = createRandom(seed, 'noise');
    const data = new Pixels(Array.from({ length: 800 }, () => Math.round(random.uniform(1000, 1004))));
    const bytes = writeFits([{ image: { width: 40, height: 20, data } }]);
    const summary = summariseFrame(bytes, builtInReferences());
    return { id: name, name, sha256: sha256(bytes), summary, overrides: { kind: 'arc' as const } };
  }

  it('are one sequence, in which the same pixels in another form count once', () => {
    const made = plan([bare('a', 1), bare('b', 2), bare('c', 3), bare('copy', 1, Float32Array)]);
    expect(arcGroups(made)).toEqual([3]);
    expect(made.frames.at(-1)!.why).toMatch(/same exposure as a,/);
  });
});

describe('stored masters', () => {
  const quality = { dispersion: 3, center: 6400, lamps: 'He,Ne' };
  const storedBy = ({ steps }: Plan): StoredMaster[] =>
    steps.flatMap(({ id, master }) => (master ? { ...master, product: `p-${id}`, name: id, sha256: id, quality } : []));
  const stored = storedBy(plan([arc, frame('b', 'BIAS', '01T20:00'), frame('d', 'DARK', '01T20:30')]));

  it('serve where no given frame does, within their validity and set-up', () => {
    expect(extraction(plan([star], { stored })).inputs.map((input) => 'product' in input && input.tag)).toEqual([
      false,
      'WAVE_SOLUTION',
      'MASTER_BIAS',
      'MASTER_DARK',
    ]);
    const wavelengths = (...frames: (typeof star)[]) => inputOf(plan(frames, { stored }), 'WAVE_SOLUTION');
    expect(wavelengths(star, frame('given', 'ARC', '05T22:00'))).toMatchObject({ step: 'wavecal-given' });
    for (const cards of [inMay, { GRISM: 'G2' }, { 'DATE-OBS': undefined }])
      expect(wavelengths(frame('s', 'OBJECT', '02T03:00', cards))).toMatchObject({ step: 'wavecal-sky-s' });
  });

  it('give a hint to new arcs of the set-up, and to old ones the hint that they had', () => {
    const hint = (one: typeof arc, known: StoredMaster[]) =>
      plan([one], { stored: known }).steps[0].parameters.remembered;
    const next = frame('next', 'ARC', '', inMay);
    const expected = { dispersion: 3, center: 6400, lamps: ['He', 'Ne'] };
    expect(hint(next, stored)).toEqual(expected);
    expect(hint(frame('other', 'ARC', '', { ...inMay, GRISM: 'G2' }), stored)).toBeUndefined();
    const newer = storedBy(plan([next], { stored })).map((master) => ({
      ...master,
      quality: { ...quality, center: 1 },
    }));
    expect([hint(arc, [...newer, ...stored]), hint(next, [...newer, ...stored])]).toEqual([undefined, expected]);
  });
});

it('prints a plan with each choice, and what is missing', () => {
  const text = formatPlan(plan([star, arc, frame('spare', 'ARC', '02T09:00')]));
  expect(text).toMatch(/^star +science +2024-03-01 /m);
  expect(text.replace(/\s+/g, ' ')).toMatch(
    /WAVE_SOLUTION wavecal-arc\. The arc arc .* If it is refused: wavecal-spare\./,
  );
  expect(text).toMatch(/Missing\n-+\n- No bias: .*\n {2}For: star\n- No flat: /);
});
