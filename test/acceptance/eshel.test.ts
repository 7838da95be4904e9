import { beforeAll, describe, expect, it } from 'vitest';
import { interpolate, parabolaVertex, sampleAt } from '../../src/numeric/interpolate.js';
import { fitPolynomial } from '../../src/numeric/polynomial.js';
import { argMax, mean, median, sum } from '../../src/numeric/statistics.js';
import { SPEED_OF_LIGHT } from '../../src/spectro/constants.js';
import { columnOf, orderOf } from '../support/echelle.js';
import { hasShared, sharedPath } from '../support/outside.js';
import type { Spectrum } from '../support/products.js';
import { reduce } from '../support/reduce.js';

/** Km/s: 51 Peg's published velocity, less the barycentric term of the date. */
const VELOCITY = -17.0;
/** Angstrom in air, from NIST. */
const LINES = { 'H-alpha': [6562.801], 'Na D': [5889.951, 5895.924], 'Mg b': [5172.684, 5183.604] };
/** The rows at which the flat peaks in column 700, from order 53 down. */
const ROWS = [
  140, 160, 179, 197, 215, 232, 248, 264, 280, 294, 309, 322, 336, 349, 361, 373, 385, 396, 407, 418, 429, 439, 449,
  459, 468, 478,
];

const DOUBTS = ['order-crowded', 'flat-faint'];

const show = (label: string, values: number[]) => console.info(label, values.map((v) => v.toFixed(3)).join(' '));

/** From a parabola through the logarithm of the depth of the line's core. */
function velocityOf({ wave, flux }: Spectrum, rest: number) {
  const near = [...wave.keys()].filter((i) => Math.abs(wave[i] - rest) < 1.2);
  const core = near[argMax(near.map((i) => -flux[i]))];
  const top = Math.max(...flux.subarray(core - 12, core + 13));
  const steps = [-1, 0, 1];
  const depths = steps.map((step) => Math.log(top - flux[core + step]));
  const [, slope, bend] = fitPolynomial(steps, depths, 2).coefficients;
  const centre = wave[core] - (slope / (2 * bend)) * (wave[core + 1] - wave[core]);
  return SPEED_OF_LIGHT * (centre / rest - 1);
}

/** Km/s by which one order lies to the red in the second exposure, by cross-correlating its middle. */
function shiftBetween(first: Spectrum, second: Spectrum) {
  const middle = argMax(columnOf(first, 'BLAZE'));
  const rows = Array.from({ length: 500 }, (_, k) => middle - 250 + k);
  const detail = ({ flux, mask }: Spectrum, i: number) =>
    mask[i] ? 0 : flux[i] / mean(flux.subarray(i - 10, i + 11)) - 1;
  const match = (lag: number) => sum(rows.map((i) => detail(first, i) * detail(second, i + lag) || 0));
  const moved = sampleAt(second.wave, middle + parabolaVertex(match(-1), match(0), match(1)));
  return SPEED_OF_LIGHT * (moved / first.wave[middle] - 1);
}

/** The ratio of two orders, each over its blaze, where both have a quarter of their peak. NaN if that is a sliver. */
function overlapOf(pair: Spectrum[]) {
  const [blue, red] = pair.map((spectrum) => {
    const blaze = columnOf(spectrum, 'BLAZE');
    const least = 0.25 * Math.max(...blaze);
    const ratio = spectrum.flux.map((value, i) => (spectrum.mask[i] || blaze[i] < least ? NaN : value / blaze[i]));
    return { wave: spectrum.wave, ratio, noise: spectrum.error.map((error, i) => error / blaze[i]) };
  });
  const theirs = blue.wave.map((at) => (at > red.wave[0] ? interpolate(red.wave, red.ratio, at) : NaN));
  const rows = [...theirs.keys()].filter((i) => Number.isFinite(theirs[i] + blue.ratio[i]));
  const level = sum(rows.map((i) => theirs[i]));
  const variance = sum(rows.map((i) => blue.noise[i] ** 2 + interpolate(red.wave, red.noise, blue.wave[i]) ** 2));
  return {
    ratio: rows.length < 20 ? NaN : sum(rows.map((i) => blue.ratio[i])) / level,
    error: Math.sqrt(variance) / level,
  };
}

describe.runIf(hasShared('data/echelle/eshel_doao'))('a night of an eShel, with no option', () => {
  let night: ReturnType<typeof reduce>;
  const merged = () => night.spectra.filter((spectrum) => orderOf(spectrum) === 0);
  const ordersOf = ({ frame }: Spectrum) => night.spectra.filter((each) => each.frame === frame && orderOf(each) > 0);
  beforeAll(() => void (night = reduce(sharedPath('data/echelle/eshel_doao/raw'))), 120_000);

  it('sorts the frames, and leaves BERV out with a warning', () => {
    const kinds: Record<string, string> = { bias: 'bias', dark: 'dark', flat: 'flat', comp: 'arc', '51Pe': 'science' };
    for (const { name, kind } of night.report.frames) expect(kind, name).toBe(kinds[name.slice(0, 4)]);
    expect(merged()).toHaveLength(2);
    expect(merged()[0].header.get('BERV')).toBeUndefined();
    expect(merged()[0].reasons.map(({ code }) => code)).toContain('header-incomplete');
  });

  it('gives every order its true number', () => {
    const orders = ordersOf(merged()[0]);
    ROWS.forEach((row, k) => {
      const { position } = orders.find((order) => orderOf(order) === 53 - k)!;
      expect(Math.abs(position - row), `order ${53 - k}`).toBeLessThan(3);
    });
  });

  it('fits the ThAr lines to 0.15 pixel', () => {
    const { quality } = night.report.steps.find(({ recipe }: { recipe: string }) => recipe === 'echelle_wavecal');
    show('Orders, lines, rms', [quality.orders, quality.lines, quality.rmsPixels]);
    expect(quality.rmsPixels).toBeLessThan(0.15);
  });

  const velocitiesOf = (name: keyof typeof LINES) =>
    merged().map((spectrum) => mean(LINES[name].map((rest) => velocityOf(spectrum, rest))));

  it.each(['H-alpha', 'Na D', 'Mg b'] as const)('finds %s at the velocity of the star', (name) => {
    show(name, velocitiesOf(name));
    for (const velocity of velocitiesOf(name)) expect(Math.abs(velocity - VELOCITY)).toBeLessThan(2);
  });

  it('gives both exposures one velocity', () => {
    // The redder orders hold the Earth's lines, and the bluer ones little light.
    const [first, second] = merged().map((each) =>
      ordersOf(each).filter((order) => Math.abs(orderOf(order) - 42) <= 7),
    );
    const shift = median(first.map((order, k) => shiftBetween(order, second[k])));
    show('Shift', [shift]);
    expect(Math.abs(shift)).toBeLessThan(0.3);
  });

  it('has orders that agree where they overlap', () => {
    for (const spectrum of merged()) {
      const orders = ordersOf(spectrum).filter(({ reasons }) => reasons.every(({ code }) => !DOUBTS.includes(code)));
      const overlaps = orders.slice(1).map((red, k) => overlapOf([orders[k], red]));
      const ratios = overlaps.map(({ ratio }) => ratio);
      show(
        'Their errors',
        overlaps.map(({ error }) => error),
      );
      // In the faint blue orders the noise alone is 3%.
      expect(overlaps.filter(({ ratio, error }) => Math.abs(ratio - 1) > Math.max(0.03, 3 * error))).toEqual([]);
      show(`Overlaps from order ${orderOf(orders[0])} down`, ratios);
      const measured = ratios.filter(Number.isFinite).map((ratio) => Math.abs(ratio - 1));
      expect(measured.length).toBeGreaterThan(15);
      expect(median(measured)).toBeLessThan(0.03);
    }
  });
});
