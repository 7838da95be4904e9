import { describe, expect, it } from 'vitest';
import { solvePolynomial } from '../../src/numeric/index.js';
import { runCommand } from '../../src/portal/lines/commands.js';
import { Desk } from '../../src/portal/lines/desk.js';
import { Locator } from '../../src/portal/lines/locator.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';
import { grism, HE_NE_AR, renderArc } from '../spectro/wavelength/synthetic-arc.js';

const [LENGTH, START, SHIFT] = [1500, 100, 25];
const truth = grism(LENGTH, 7000, 3);
const pixelOf = (wavelength: number) => START + solvePolynomial(truth, wavelength, 0, LENGTH - 1);
const flux = [...renderArc(HE_NE_AR, truth, { length: LENGTH })];

/** Two slits. The first has an earlier solution that is off by `SHIFT` pixels, unless it is `refused`. */
function deskOf({ refused = false } = {}) {
  const slit = { start: START, flux, saturated: [], lamps: ['He', 'Ne', 'Ar'] };
  const guess = refused ? undefined : { ...truth, centre: truth.centre + START - SHIFT };
  const spectra = [
    { ...slit, slit: 4, guess },
    { ...slit, slit: 9, start: START + 60 },
  ];
  const desk = new Desk(new Locator({ catalog: builtInReferences().lines(), spectra }));
  desk.shown = { x: [0, 1000], y: [0, 100] };
  const press = (keys: string, x = desk.cursor.x, y = 0) => {
    desk.cursor = { x, y };
    return [...keys].map((key) => desk.press(key)).at(-1);
  };
  return { desk, locator: desk.locator, press, command: (line: string) => runCommand(desk.locator, line) };
}

describe('line locating', () => {
  it('finds the zero point by cross-correlation, by a command, and by identifying a feature', () => {
    const { locator, press, command } = deskOf();
    expect(locator.location.offset).toBeCloseTo(SHIFT, 0);
    expect(command('offset 0')).toBe('offset = 0');
    expect(locator.location.refusal?.code).toBe('lines-not-located');
    press('ii', pixelOf(7635.106) + 1);
    press('i', pixelOf(7635.106) - SHIFT);
    expect(locator.location.offset).toBeCloseTo(SHIFT, 0);
    command('units wave');
    expect(locator.location.offset / 3).toBeCloseTo(SHIFT, 0);
    command(`offset ${3 * (SHIFT - 6)}`);
    command('radius 8');
    expect(locator.wavelengthAt(pixelOf(7000))).toBeCloseTo(7000, 0);
    press('x');
    expect(locator.location.offset / 3).toBeCloseTo(SHIFT, 0);
  });

  it('reads the cursor, describes a line, and removes and restores it', () => {
    const { desk, locator, press } = deskOf();
    press(' ', pixelOf(7000.5));
    expect(desk.message).toMatch(/^wave=7000\.\d+ pixel=849\.\d+$/);
    press('g', pixelOf(7635));
    expect(desk.message).toMatch(/^line 7635\.\d+ located at pixel \d+\.\d+ wavelength 7635\.\d+/);
    const count = locator.location.solution!.lines.length;
    press('d');
    expect(locator.location.solution!.lines).toHaveLength(count - 1);
    press('d');
    expect(locator.location.solution!.lines).toHaveLength(count);
  });

  it('applies each setting, and says what is wrong with a command', () => {
    const { locator, command } = deskOf();
    const repeats = () =>
      locator.location.located.length - new Set(locator.location.located.map(({ pixel }) => pixel)).size;
    expect(repeats()).toBe(0);
    command('no_dups no');
    expect(repeats()).toBeGreaterThan(5);
    command('thresh 20000');
    expect(Math.min(...locator.location.located.map(({ height }) => height))).toBeGreaterThan(20_000);
    command('width 4');
    command('degree 4');
    expect(locator.location.solution).toMatchObject({ fwhmPixels: 4, polynomial: { coefficients: { length: 5 } } });
    expect(['sigma', 'xcor no', 'radius -1', 'lamps Zz', 'fly'].map(command)).toEqual([
      'sigma = 1.5',
      'xcor = no',
      'radius takes a number from 0.5 to 50.',
      expect.stringContaining('lamps takes'),
      expect.stringContaining('no command'),
    ]);
  });

  it('grows from three names, overrules a wrong one aloud, and refuses three wrong ones', () => {
    const outcome = (names: number[]) => {
      const { locator } = deskOf({ refused: true });
      [5875.621, 7032.413, 8115.311].forEach((line, k) => locator.name(pixelOf(line) + 1, names[k]));
      const { solution, refusal } = locator.location;
      if (solution) expect(locator.wavelengthAt(pixelOf(6000))).toBeCloseTo(6000, 0);
      return refusal?.code ?? solution?.warnings.map(({ code }) => code).join();
    };
    expect(outcome([5876, 7032, 8115])).toBe('');
    expect(outcome([5876, 6965, 8115])).toBe('named-line-overruled');
    expect(outcome([5016, 6402, 7635])).toBe('named-lines-do-not-fit');
  });

  it('carries a solution to the next slit, and saves at the end', () => {
    const { locator, press } = deskOf();
    expect(press('n')).toBe(true);
    expect(locator.wavelengthAt(pixelOf(7000) + 60)).toBeCloseTo(7000, 0);
    expect(press('q')).toBe('save');
    expect(locator.parameters().slits).toMatchObject([{ slit: 4 }, { slit: 9, offset: expect.closeTo(60, 0) }]);
  });

  it('moves the window', () => {
    const { desk, press } = deskOf();
    const after = (keys: string) => (press(`wa${keys}`, 400, 30), desk.viewport);
    expect(after('wj').x).toEqual([400, 1000]);
    expect(after('wt').y).toEqual([0, 30]);
    expect(after('wz')).toEqual({ x: [150, 650], y: [5, 55] });
    expect(after('wr').x).toEqual([750, 1750]);
    after('we');
    press('e', 500, 60);
    expect(desk.viewport).toEqual({ x: [400, 500], y: [30, 60] });
    expect(after('wfwj').x).toEqual([0, 400]);
  });
});
