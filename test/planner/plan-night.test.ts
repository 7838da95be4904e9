import { describe, expect, it } from 'vitest';
import type { Plan } from '../../src/planner/plan.js';
import { frame, plan } from '../support/planning.js';

const stepsOf = ({ steps }: Plan, recipe: string) => steps.filter((step) => step.recipe === recipe);

function rawNames(made: Plan, stepId: string) {
  const { inputs } = made.steps.find(({ id }) => id === stepId)!;
  return inputs.flatMap((input) => ('frame' in input ? made.frames.find(({ id }) => id === input.frame)!.name : []));
}

/** The raw frames behind one calibration of each exposure. */
const chosen = (made: Plan, tag: string) =>
  stepsOf(made, 'extract').map(({ inputs }) =>
    inputs.flatMap((i) => ('step' in i && i.tag === tag ? rawNames(made, i.step) : [])),
  );
const warned = (made: Plan) => stepsOf(made, 'extract').flatMap(({ warnings }) => warnings.map(({ code }) => code));

const arc = frame('arc', 'ARC', '01T22:00');
const star = frame('star', 'OBJECT', '02T03:00');

describe('planNight', () => {
  it('makes each master once, in order, whatever order the frames come in', () => {
    const frames = [
      star,
      frame('star2', 'OBJECT', '02T04:00'),
      arc,
      frame('f', 'FLAT', '01T21:00'),
      frame('d', 'DARK', '01T20:30'),
    ];
    frames.push(frame('b1', 'BIAS', '01T20:00'), frame('b2', 'BIAS', '02T11:00', { GRISM: 'G2' }));
    const made = plan(frames);
    expect(made.steps.map(({ recipe }) => recipe)).toEqual(['bias', 'dark', 'flat', 'wavecal', 'extract', 'extract']);
    expect(chosen(made, 'MASTER_BIAS')).toEqual([
      ['b1', 'b2'],
      ['b1', 'b2'],
    ]);
    expect(warned(made)).toEqual([]);
    expect(plan(frames.toReversed())).toEqual(made);
  });

  it('sums a sequence of arcs, but not across an exposure, and gives each exposure the nearest', () => {
    const made = plan([
      frame('he', 'ARC', '02T02:50'),
      frame('ne', 'ARC', '02T02:52'),
      frame('first', 'OBJECT', '02T02:54'),
      frame('second', 'OBJECT', '02T03:00'),
      frame('after', 'ARC', '02T03:02'),
    ]);
    expect(chosen(made, 'WAVE_SOLUTION')).toEqual([['he', 'ne'], ['after']]);
  });

  it('prefers the arc at the pointing of the exposure to one that is nearer in time', () => {
    const here = { RA: 100, DEC: -20 };
    const frames = [frame('here', 'ARC', '02T02:00', here), frame('s', 'OBJECT', '02T03:00', here)];
    expect(chosen(plan([...frames, frame('there', 'ARC', '02T03:05', { RA: 200, DEC: 0 })]), 'WAVE_SOLUTION')).toEqual([
      ['here'],
    ]);
  });

  it('warns of a second-best arc or flat by name', () => {
    expect(warned(plan([star, frame('a', 'ARC', '01T22:00', { SLIT: 0.5 })]))).toEqual(['arc-of-another-slit']);
    const made = plan([
      star,
      frame('old', 'ARC', '03T22:00', { SLIT: 5 }),
      frame('wide', 'FLAT', '01T21:00', { SLIT: 5 }),
    ]);
    expect(warned(made)).toEqual(['arc-of-another-night', 'arc-of-wider-slit', 'flat-of-another-slit']);
    expect(stepsOf(made, 'extract')[0].warnings[2].message).toMatch(/flat wide .* 5 arcsec slit, not a 1 arcsec/);
  });

  it('does not scale up a short dark', () => {
    const frames = [arc, frame('s', 'OBJECT', '02T03:00', { EXPTIME: 900 }), frame('short', 'DARK', '02T03:30')];
    expect(chosen(plan(frames), 'MASTER_DARK')).toEqual([[]]);
    expect(chosen(plan([...frames, frame('long', 'DARK', '01T19:00', { EXPTIME: 600 })]), 'MASTER_DARK')).toEqual([
      ['long'],
    ]);
  });

  it('F3: refuses an exposure whose only arc has another binning, and names both', () => {
    const made = plan([arc, frame('binned.fits', 'OBJECT', '02T03:00', { CCDSUM: '2 1' })]);
    expect(made.refused).toMatchObject([
      { frame: 'binned.fits', code: 'no-arc', message: expect.stringContaining('binning 1x1, not 2x1') },
    ]);
  });

  it("F9: gives an exposure its own mask's calibrations, and leaves out an unlit flat", () => {
    const [a, b] = [{ MASKID: 'A' }, { MASKID: 'B' }];
    const others = [
      frame('arcB', 'ARC', '02T03:01', b),
      frame('flatB', 'FLAT', '02T03:02', b),
      frame('s', 'OBJECT', '02T03:00', a),
    ];
    const own = [
      frame('arcA', 'ARC', '01T20:00', a),
      frame('flatA', 'FLAT', '01T20:30', a),
      frame('unlit', 'FLAT', '01T20:31', { ...a, UNLIT: true }),
    ];
    const made = plan([...others, ...own]);
    expect([chosen(made, 'WAVE_SOLUTION'), chosen(made, 'MASTER_FLAT')]).toEqual([[['arcA']], [['flatA']]]);
    expect(made.frames.find(({ name }) => name === 'unlit')!.why).toContain('holds no light');
    expect(plan(others).refused[0].message).toMatch(/no arc.*mask B, not A/);
  });

  it('F10: runs nights from local noon to noon, and makes masters without an exposure', () => {
    const west = ['01T21:00', '01T23:58', '02T00:03', '02T11:00', '02T21:00'].map((time) => frame(time, 'BIAS', time));
    const east = ['01T10:00', '01T18:00'].map((time) => frame(time, 'BIAS', time, { SITELONG: 149 }));
    expect(plan(west).steps.map(({ id, inputs }) => [id, inputs.length])).toEqual([
      ['bias-2024-03-01', 4],
      ['bias-2024-03-02', 1],
    ]);
    expect(plan(east).steps.map(({ id, inputs }) => [id, inputs.length])).toEqual([['bias-2024-03-01', 2]]);
  });

  it('F11: keeps frames of one name apart, and counts a copy once', () => {
    const [first, second] = ['02T03:00', '03T03:00'].map((time) => frame('../obj 001.fits', 'OBJECT', time));
    const made = plan([
      arc,
      first,
      second,
      { ...first, id: 'copy', name: 'z.fits' },
      { ...first, id: 'gz', name: 'z.gz', sha256: 'other' },
    ]);
    expect(stepsOf(made, 'extract').map(({ id, inputs }) => [id, inputs[0]])).toEqual([
      ['extract-.._obj_001', { tag: 'SCIENCE', frame: first.id }],
      ['extract-.._obj_001-2', { tag: 'SCIENCE', frame: second.id }],
    ]);
    expect(made.frames.find(({ id }) => id === 'copy')).toMatchObject({
      kind: 'science',
      why: expect.stringContaining('counts once'),
    });
  });

  it('lets stated facts beat the header, and checks them', () => {
    const made = plan([star, frame('x', 'OBJECT', '02T03:05', { GRISM: 'G9' }, { kind: 'arc', disperser: 'G1' })]);
    expect(chosen(made, 'WAVE_SOLUTION')).toEqual([['x']]);
    expect(() => plan([{ ...star, overrides: { airmass: 0 } }])).toThrow('Stated for star: airmass');
  });

  it('hands a parameter to every recipe that has it, or to the one named', () => {
    const frames = [frame('b', 'BIAS', '01T20:00'), frame('f', 'FLAT', '01T21:00'), arc];
    const made = plan(frames, { parameters: { 'flat.kappa': 5, kappa: '2' } });
    expect(made.steps.map(({ parameters }) => parameters)).toEqual([{ kappa: 2 }, { kappa: 5 }, {}]);
    expect(() => plan(frames, { parameters: { medum: 'air' } })).toThrow(/"medum".*"medium".*kappa, lamps/);
    expect(() => plan(frames, { parameters: { 'dark.kappa': 2 } })).toThrow('dark has no parameter "kappa"');
    expect(() => plan(frames, { parameters: { medium: 'water' } })).toThrow('one of air, vacuum');
  });

  it('refuses an unknown chain, and says when there is nothing to do', () => {
    expect(() => plan([arc], { instrument: { name: 'a', chain: 'ifu' } })).toThrow(/"ifu".*long-slit/);
    expect(plan([frame('x', 'FOCUS', '01T20:00')]).refused).toMatchObject([{ code: 'nothing-to-reduce' }]);
  });
});
