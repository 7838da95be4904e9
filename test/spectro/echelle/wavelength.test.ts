import { describe, expect, test } from 'vitest';
import { createRandom, evaluatePolynomial, pixelGaussian, quantile } from '../../../src/numeric/index.js';
import { builtInReferences } from '../../../src/runner/reference-tables.js';
import { solveEchelle, type EchelleSolution } from '../../../src/spectro/echelle/wavelength/solve-echelle.js';

const LINES = builtInReferences().echelleLines();

interface Format {
  /** Order times wavelength at the blaze. */
  constant: number;
  orders: [number, number];
  blazeTangent: number;
  resolvingPower: number;
  length: number;
  /** Pixels that the pattern moves from one order to the next, as on a turned detector. */
  drift?: number;
  mirrored?: boolean;
  /** Moves every line of the lamp by up to this many Angstrom, so that no list describes it. */
  scramble?: number;
}

const FWHM = 2.6;
const FULL_WELL = 60_000;
const FIBRE: Format = { constant: 225_000, orders: [38, 47], blazeTangent: 2, resolvingPower: 11_000, length: 800 };

/** Orders from the grating equation, of a lamp whose strengths differ from the list's and that has unlisted lines. */
function arcOf({ constant, orders, blazeTangent, resolvingPower, length, drift = 0, mirrored, scramble = 0 }: Format) {
  const random = createRandom(7);
  const lamp = LINES.map(({ wavelength, strength, species }, i) => ({
    wavelength: wavelength + (i % 15 === 0 ? 20 : scramble) * random.uniform(-1, 1),
    strength: strength * Math.exp(random.normal(0, 0.4)) * (species.startsWith('Ar') ? 3 : 1),
  }));
  const blaze = Math.atan(blazeTangent);
  const focalLength = (resolvingPower * FWHM) / (2 * blazeTangent);
  return Array.from({ length: orders[1] - orders[0] + 1 }, (_, index) => {
    const order = orders[0] + index;
    const [middle, sign] = [0.47 * length + drift * index, mirrored ? -1 : 1];
    const wavelengthAt = (x: number) =>
      (constant / order / 2) * (1 + Math.sin(blaze + Math.atan((sign * (x - middle)) / focalLength)) / Math.sin(blaze));
    const light = new Float64Array(length).fill(30);
    for (const { wavelength, strength } of lamp) {
      const angle = Math.asin(((2 * order * wavelength) / constant - 1) * Math.sin(blaze)) - blaze;
      const x = middle + sign * focalLength * Math.tan(angle);
      if (!(x > 0 && x < length)) continue;
      const height = 8 * strength * Math.exp(-4 * (x / length - 0.5) ** 2);
      for (let i = Math.max(0, Math.floor(x - 6)); i < Math.min(length, x + 6); i++)
        light[i] += height * pixelGaussian(i - x, FWHM / 2.355);
    }
    const flux = light.map((mean) => Math.min(FULL_WELL, random.poisson(mean) + random.normal(0, 4)));
    return { index, order, flux, saturated: Uint8Array.from(flux, (value) => +(value === FULL_WELL)), wavelengthAt };
  });
}

function expectTruth(solution: EchelleSolution, arc: ReturnType<typeof arcOf>): void {
  expect(solution.orders.map(({ index, order }) => [index, order])).toEqual(
    arc.map(({ index, order }) => [index, order]).sort((a, b) => a[0] - b[0]),
  );
  const errors = solution.orders.flatMap(({ index, dispersion, valid }) => {
    const { wavelengthAt, flux } = arc.filter((order) => order.index === index)[0];
    expect(valid[1] - valid[0]).toBeGreaterThan(0.7 * flux.filter(Number.isFinite).length);
    return Array.from({ length: 21 }, (_, k) => {
      const x = valid[0] + (k * (valid[1] - valid[0])) / 20;
      return Math.abs((evaluatePolynomial(dispersion, x) - wavelengthAt(x)) / (wavelengthAt(x + 1) - wavelengthAt(x)));
    });
  });
  expect(quantile(errors, 0.5)).toBeLessThan(0.04);
  expect(quantile(errors, 1)).toBeLessThan(0.5);
}

const refusal = (code: string) => expect.objectContaining({ name: 'Refusal', code }) as Error;

describe('solveEchelle', () => {
  test.each<[string, Format]>([
    ['a fibre echelle', FIBRE],
    ['low orders', { constant: 62_000, orders: [7, 15], blazeTangent: 0.8, resolvingPower: 5000, length: 1200 }],
    [
      'high orders with gaps, mirrored on a turned detector',
      {
        constant: 466_000,
        orders: [120, 139],
        blazeTangent: 4,
        resolvingPower: 70_000,
        length: 1200,
        drift: 4,
        mirrored: true,
      },
    ],
  ])('finds the wavelengths and numbers of %s', (_, format) => {
    const arc = arcOf(format);
    expectTruth(solveEchelle(arc, LINES, { resolvingPower: format.resolvingPower }), arc);
  });

  test('takes orders counted from the blue, a missing one, and one that leaves the frame, despite a wrong hint', () => {
    const arc = arcOf(FIBRE)
      .filter(({ order }) => order !== 41)
      .map((order) => ({ ...order, index: 20 - order.index }));
    arc[0].flux.fill(NaN, 0, 300);
    const solution = solveEchelle(arc, LINES, { resolvingPower: 4000 });
    expectTruth(solution, arc);
    expect(solution.orders.at(-1)?.valid[0]).toBe(300);
    expect(solution.warnings).toEqual([]);
  });

  test('mends a count that passed over a missing order', () => {
    const arc = arcOf({ ...FIBRE, orders: [36, 47] })
      .filter(({ order }) => order !== 45)
      .map((order, index) => ({ ...order, index }));
    expectTruth(solveEchelle(arc, LINES), arc);
  });

  test('leaves out a ghost that was counted as an order, and says so', () => {
    const real = arcOf({ ...FIBRE, orders: [36, 47] });
    const ghost = { ...real[6], flux: real[6].flux.toReversed() };
    const arc = real.toSpliced(2, 0, ghost).map((order, index) => ({ ...order, index }));
    const solution = solveEchelle(arc, LINES);
    expectTruth(solution, arc.toSpliced(2, 1));
    expect(solution.warnings.map(({ code }) => code)).toEqual(['orders-not-solved']);
  });

  test('refuses another lamp', () => {
    const arc = arcOf({ ...FIBRE, orders: [40, 44], length: 500, scramble: 15 });
    // The list is cut to around the arc's range, since a search that fails tries all of it.
    const lines = LINES.filter(({ wavelength }) => wavelength > 4900 && wavelength < 5900);
    expect(() => solveEchelle(arc, lines)).toThrow(refusal('lines-not-identified'));
  });

  test('refuses frames without lines, a short list and repeated indices', () => {
    const random = createRandom(1);
    const dark = [0, 1, 2, 3].map((index) => ({ index, flux: Array.from({ length: 500 }, () => random.normal()) }));
    expect(() => solveEchelle(dark, LINES)).toThrow(refusal('too-few-lines'));
    expect(() => solveEchelle([], LINES)).toThrow(refusal('too-few-lines'));
    expect(() => solveEchelle(dark, LINES.slice(0, 9))).toThrow(refusal('too-few-listed-lines'));
    expect(() => solveEchelle([...dark, dark[0]], LINES)).toThrow(/index of its own/);
  });
});
