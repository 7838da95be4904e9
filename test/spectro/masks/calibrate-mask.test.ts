import { describe, expect, it } from 'vitest';
import { evaluatePolynomial } from '../../../src/numeric/index.js';
import {
  calibrateMask,
  centralSlit,
  distortionRms,
  type MaskCalibration,
  type MaskOptions,
} from '../../../src/spectro/masks/index.js';
import { slitLength } from '../../../src/spectro/slits/slit.js';
import {
  CATALOG,
  describeMask,
  errorsOf,
  imageOf,
  REFERENCE,
  renderMask,
  type TestMask,
  type TestSlit,
} from './synthetic-mask.js';

const SLITS: TestSlit[] = [
  { id: 17, x: 420, y: 30, length: 26 },
  { id: 4, x: 610, y: 65, length: 32 },
  { id: 9, x: 500, y: 98, length: 22 },
  { id: 31, x: 370, y: 134, length: 36 },
  { id: 2, x: 560, y: 172, length: 28 },
  { id: 12, x: 640, y: 205, length: 24 },
  { id: 8, x: 450, y: 241, length: 34 },
  { id: 25, x: 530, y: 280, length: 30 },
];
const PLAIN: TestMask = { slits: SLITS };
const plainFrames = renderMask(PLAIN);

const changed = (changes: Record<number, Partial<TestSlit>>, ...more: TestSlit[]): TestMask => ({
  slits: [...SLITS.map((slit) => ({ ...slit, ...changes[slit.id] })), ...more],
});

function calibrate(mask: TestMask, options: MaskOptions = {}): MaskCalibration {
  const frames = mask === PLAIN ? plainFrames : renderMask(mask);
  return calibrateMask(frames, CATALOG, { description: describeMask(mask), dispersion: 4.2, ...options });
}

const idsOf = ({ slits }: MaskCalibration) => slits.map(({ solution }) => solution.slit.id);
const codesOf = ({ warnings }: Pick<MaskCalibration, 'warnings'>) => warnings.map(({ code }) => code);
const slitOf = (result: MaskCalibration, id: number) => result.slits[idsOf(result).indexOf(id)];

/** Every one of these slits is there under its ID, and right within so many pixels. */
function expectSolved(mask: TestMask, result: MaskCalibration, slits = mask.slits, along = 0.06, across = 0.1) {
  expect(idsOf(result)).toEqual(expect.arrayContaining(slits.map(({ id }) => id)));
  for (const truth of slits) {
    const errors = errorsOf(mask, truth, slitOf(result, truth.id).solution);
    expect(errors.along, `slit ${truth.id} along`).toBeLessThan(along);
    expect(errors.across, `slit ${truth.id} across`).toBeLessThan(across);
  }
}

describe('locating slits', () => {
  it('names, traces and solves a plain mask without a warning', () => {
    const result = calibrate(PLAIN);
    expectSolved(PLAIN, result);
    expect(idsOf(result)).toEqual(SLITS.map(({ id }) => id));
    expect([result.identified, result.refused, result.warnings]).toEqual([true, [], []]);
    result.slits.forEach(({ solution: { slit }, warnings, group }, k) => {
      expect([warnings, group]).toEqual([[], 0]);
      expect(Math.abs(slitLength(slit) - SLITS[k].length)).toBeLessThan(0.3);
      expect(Math.abs(slit.start - imageOf(PLAIN, SLITS[k], 5750).x)).toBeLessThan(10);
      expect(Math.abs(slit.end - imageOf(PLAIN, SLITS[k], 8250).x)).toBeLessThan(10);
    });
  });

  it('finds the slit nearest to the middle of the detector', () => {
    const solutions = calibrate(PLAIN).slits.map(({ solution }) => solution);
    const idFor = (height: number, wavelength: number) =>
      centralSlit(solutions, { width: 1000, height }, wavelength)?.slit.id;
    expect([idFor(200, REFERENCE), idFor(560, REFERENCE), idFor(270, REFERENCE + 500)]).toEqual([9, 25, 31]);
  });

  it('keeps each spectrum within the range', () => {
    for (const { solution } of calibrate(PLAIN, { range: [6200, 7800] }).slits) {
      expect(Math.abs(evaluatePolynomial(solution.dispersion, solution.slit.start) - 6200)).toBeLessThan(6);
      expect(Math.abs(evaluatePolynomial(solution.dispersion, solution.slit.end - 1) - 7800)).toBeLessThan(6);
    }
  });

  it('holds at 30 pixels of distortion, turned and mirrored', () => {
    const mask = { slits: SLITS, distortion: 30, rotation: 0.02 };
    expectSolved(mask, calibrate(mask, { description: describeMask(mask, [1, -1]) }), SLITS, 0.1, 0.15);
  });

  it('follows a dispersion that falls with x', () => {
    const mask = { slits: SLITS, falling: true };
    expectSolved(mask, calibrate(mask));
  });

  it('numbers the slits of a mask that has no description, or is not to be matched', () => {
    expect(idsOf(calibrate(PLAIN, { description: undefined }))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(idsOf(calibrate(PLAIN, { identify: false }))).toEqual([-1, -2, -3, -4, -5, -6, -7, -8]);
  });

  it('does not take the IDs of another mask', () => {
    const other = SLITS.map((slit, k) => ({ ...slit, x: SLITS[(3 * k + 2) % 8].x, length: SLITS[(k + 3) % 8].length }));
    const result = calibrate(PLAIN, { description: describeMask({ slits: other }) });
    expect([result.identified, codesOf(result)]).toEqual([false, ['slits-not-identified']]);
    expect(idsOf(result)).toEqual([-1, -2, -3, -4, -5, -6, -7, -8]);
  });

  it('parts touching slits by the arc, with or without a description', () => {
    const mask = changed({ 9: { y: 92 }, 31: { y: 121, x: 506 } });
    expectSolved(mask, calibrate(mask), mask.slits, 0.08, 0.4);
    expect(calibrate(mask, { description: undefined }).slits).toHaveLength(8);
  });

  it('parts touching slits that stand in line by the mask', () => {
    const mask = changed({ 9: { y: 105, x: 370 } });
    expectSolved(mask, calibrate(mask), mask.slits, 0.08, 0.8);
  });

  it.each([0, 3])('names the beams of polarimetry, %i pixels apart', (gap) => {
    const slits = [420, 610, 500, 370].flatMap((x, k) =>
      [0, 1].map((beam) => ({ id: 2 * k + beam + 1, x, y: 30 + 70 * k + (28 + gap) * beam, length: 28 })),
    );
    const mask = { slits };
    expectSolved(mask, calibrate(mask, { description: { ...describeMask(mask), mode: 'PMOS' } }), slits, 0.08, 0.5);
  });

  it('handles tilted, reference, closed, unlisted and off-chip slits', () => {
    const mask = changed(
      { 4: { lean: 0.7 }, 9: { reference: true }, 12: { arc: 0, flat: 0 }, 2: { unlisted: true } },
      { id: 40, x: 400, y: 320, length: 36 },
      { id: 41, x: 480, y: 370, length: 30 },
    );
    const result = calibrate(mask);
    expect(idsOf(result)).toEqual([17, 4, 31, 8, 25, 40]);
    expectSolved(
      mask,
      result,
      mask.slits.filter(({ id }) => [17, 4, 31, 8, 25].includes(id)),
    );
    expect(errorsOf(mask, mask.slits[8], slitOf(result, 40).solution).along).toBeLessThan(0.1);
    expect(result.refused).toMatchObject([{ slit: 12, code: 'slit-dark' }]);
    expect(codesOf(result)).toEqual(['unlisted-spectra']);
  });

  it('gives spectra that share rows their own columns', () => {
    const left = SLITS.slice(0, 4).map((slit, k) => ({ ...slit, x: 330 + 25 * ((3 * k) % 4) }));
    // Two on the very same rows, end to end, and two that share only some rows.
    const right = left.map((slit, k) => ({
      ...slit,
      id: 50 + k,
      x: slit.x + [602, 700, 640, 660][k],
      y: slit.y + [0, 0, 6, 12][k],
    }));
    const mask = { slits: [...left, ...right], width: 1500, height: 180 };
    const result = calibrate(mask);
    expectSolved(mask, result);
    left.forEach(({ id }, k) => {
      const [a, b] = [slitOf(result, id), slitOf(result, 50 + k)];
      expect(a.solution.slit.end).toBeLessThanOrEqual(b.solution.slit.start);
      expect(a.solution.slit.end - a.solution.slit.start).toBeGreaterThan(580);
      expect(b.solution.slit.end - b.solution.slit.start).toBeGreaterThan(580);
      expect(a.group).not.toBe(b.group);
    });
  });

  it('warns of spectra that overlap', () => {
    const mask = {
      slits: [...SLITS.slice(1, 4), { id: 50, x: 320, y: 30, length: 26 }, { id: 51, x: 820, y: 30, length: 26 }],
      width: 1200,
      height: 170,
    };
    const result = calibrate(mask);
    expectSolved(mask, result, mask.slits, 0.1);
    expect([50, 51, 4].map((id) => codesOf(slitOf(result, id)))).toEqual([
      ['overlapping-spectra'],
      ['overlapping-spectra'],
      [],
    ]);
  });

  it.each([1, 2])('reduces a mask of %i slits', (count) => {
    const mask = { slits: SLITS.slice(0, count), height: 100 };
    expectSolved(mask, calibrate(mask));
  });

  it('takes slitlets in line as one long slit, even with a gap at its middle', () => {
    const mask = {
      slits: [0, 1, 2, 3].map((k) => ({ id: k + 1, x: 500, y: 40 + 48 * k, length: 42, lean: 0 })),
      height: 224,
      rotation: 0.01,
    };
    const result = calibrate(mask, { description: { ...describeMask(mask), longSlit: true } });
    expect(idsOf(result)).toEqual([1]);
    expectSolved(mask, result, [{ id: 1, x: 500, y: 112, length: 186 }]);
  });

  it('refuses frames without light', () => {
    expect(() => calibrate({ slits: [], height: 64 })).toThrow(/No spectrum was found/);
  });
});

describe('edges', () => {
  it('takes the curvature from the field in global mode, and keeps a degree that is given', () => {
    const result = calibrate(PLAIN, { traceMode: 'global' });
    expectSolved(PLAIN, result, SLITS, 0.06, 0.15);
    expect(result.slits.every(({ solution, edges }) => solution.slit.lower !== edges.lower?.polynomial)).toBe(true);
    const straight = calibrate(PLAIN, { curvatureDegree: 1, traceMode: 'slit' });
    expect(straight.slits.map(({ solution }) => solution.slit.upper.coefficients.length)).toEqual(SLITS.map(() => 2));
  });
});

describe('wavelengths', () => {
  it('rescues a slit with a faint arc, and one with none', () => {
    const mask = changed({ 9: { arc: 0.0003 }, 2: { arc: 0 } });
    const result = calibrate(mask);
    expectSolved(mask, result, [mask.slits[2]], 0.4);
    expectSolved(mask, result, [mask.slits[4]], 1.5);
    expect(
      result.slits.filter((slit) => codesOf(slit).includes('wavelengths-from-neighbours')).map(({ mask }) => mask?.id),
    ).toEqual([9, 2]);
  });

  it('finds a slit with a faint arc on the flat when there is no description', () => {
    const mask = changed({ 9: { arc: 0.001 } });
    const result = calibrate(mask, { description: undefined });
    expect(errorsOf(mask, mask.slits[2], slitOf(result, 3).solution).along).toBeLessThan(0.5);
    expect(result.slits).toHaveLength(8);
  });

  it('refuses a slit that disagrees with the others, and only that one', () => {
    const mask = changed({ 2: { stray: 8 } });
    const result = calibrate(mask);
    expect(result.refused).toMatchObject([{ slit: 2, code: 'disagrees-with-neighbours' }]);
    expectSolved(
      mask,
      result,
      mask.slits.filter(({ id }) => id !== 2),
    );
  });

  it('leaves out an outermost line that only one slit shows', () => {
    const { flat, arc } = renderMask(PLAIN);
    for (let s = -13; s <= 13; s++) {
      const { x, y } = imageOf(PLAIN, SLITS[4], 8190.4, s);
      for (let column = Math.round(x) - 5; column <= x + 5; column++)
        arc.data[Math.round(y) * arc.width + column] += 4000 * Math.exp(-0.5 * ((column - x) / 1.3) ** 2);
    }
    const catalog = { arc: [...CATALOG.arc, { wavelength: 8190, strength: 1, species: 'arc' }] };
    const result = calibrateMask({ flat, arc }, catalog, { description: describeMask(PLAIN), dispersion: 4.2 });
    expect(slitOf(result, 2).lines.lines.at(-1)).toMatchObject({ wavelength: 8190, used: false });
    expectSolved(PLAIN, result);
  });

  it('imposes the field on a slit in global mode only', () => {
    const mask = changed({ 2: { stray: 0.8 } });
    const [own, global] = (['slit', 'global'] as const).map((wavelengthMode) =>
      slitOf(calibrate(mask, { wavelengthMode }), 2),
    );
    expect(own.lines.rmsPixels).toBeLessThan(0.02);
    expect(global.lines.rmsPixels).toBeGreaterThan(0.08);
    expectSolved(PLAIN, calibrate(PLAIN, { wavelengthMode: 'global' }));
  });

  it('follows uneven jaws row by row', () => {
    const mask = {
      slits: [{ id: 1, x: 500, y: 40, length: 50, jaws: (s: number) => 0.3 * Math.sin(s / 4) }],
      height: 80,
    };
    const frames = renderMask(mask);
    const [smooth, byRow] = (['slit', 'row'] as const).map((wavelengthMode) => {
      const { solution } = calibrateMask(frames, CATALOG, { dispersion: 4.2, wavelengthMode }).slits[0];
      return { solution, rms: distortionRms(frames.arc, [solution], [6143.063, 7032.413, 7635.106]) };
    });
    expect(smooth.rms).toBeGreaterThan(0.15);
    expect(byRow.rms).toBeLessThan(0.05);
    expect(errorsOf(mask, mask.slits[0], byRow.solution).along).toBeLessThan(0.06);
  });

  it('keeps the degree and the rejection limit that are given', () => {
    const used = (options: MaskOptions) => calibrate(PLAIN, options).slits[0].lines.lines.filter((line) => line.used);
    const all = used({ degree: 2 });
    const close = used({ degree: 2, rejectPixels: 0.2, reference: REFERENCE });
    expect(Math.max(...all.map(({ residualPixels }) => Math.abs(residualPixels)))).toBeGreaterThan(0.2);
    expect(Math.max(...close.map(({ residualPixels }) => Math.abs(residualPixels)))).toBeLessThanOrEqual(0.2);
  });
});
