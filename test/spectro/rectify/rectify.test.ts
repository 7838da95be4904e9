import { describe, expect, it } from 'vitest';
import { createImage, createRandom, polynomialOf, sum } from '../../../src/numeric/index.js';
import * as spectro from '../../../src/spectro/index.js';

const size = { width: 400, height: 90 };
const grid = { start: 5100, step: 2.5, count: 240 };
const LEAN = 0.08;
const centreAt = (x: number, y0: number) => y0 + 1e-4 * (x - 200) ** 2;
const wavelengthAt = (x: number, s: number) => 5400 + 2 * (x - LEAN * s - 200) + 4e-4 * (x - LEAN * s - 200) ** 2;
const solutions: spectro.SlitSolution[] = [20, 60].map((y0, k) => ({
  slit: {
    id: k + 1,
    start: 0,
    end: 400,
    lower: polynomialOf([y0 - 12.3, 0, 1e-4], 200),
    upper: polynomialOf([y0 + 12.3, 0, 1e-4], 200),
  },
  tilt: { terms: [polynomialOf([0]), polynomialOf([LEAN])], yScale: 1 },
  dispersion: polynomialOf([5400, 2, 4e-4], 200),
  valid: [0, 399],
  fwhm: 4,
}));
const placed = spectro.placeSlits(solutions);

function scene(light: (wavelength: number, s: number) => number) {
  const image = createImage(size.width, size.height);
  image.data.forEach((_, i) => {
    const [x, y] = [i % size.width, Math.floor(i / size.width)];
    const s = y - centreAt(x, y < 42 ? 20 : 60);
    image.data[i] = light(wavelengthAt(x, s), s);
  });
  return image;
}
const gauss = (offset: number, sigma: number) => Math.exp(-0.5 * (offset / sigma) ** 2);
const spot = scene((wavelength, s) => 1000 * gauss(wavelength - 5555, 6) * gauss(s - 4, 2));
const arc = scene((wavelength) => 20 + 1000 * (gauss(wavelength - 5250, 4) + gauss(wavelength - 5555, 4)));

describe('rectification', () => {
  it.each([false, true])('keeps the flux, wavelength and place of a spot (reversed: %s)', (reversed) => {
    const slits = spectro.placeSlits(solutions, { reversed });
    const { data } = spectro.rectify(spot, slits, grid);
    expect(sum(data) / sum(spot.data)).toBeCloseTo(1, 4);
    expect(slits.map(({ rows }) => rows.position)).toEqual(reversed ? [27, 0] : [0, 27]);
    const own = data.subarray(slits[1].rows.position * grid.count).subarray(0, 27 * grid.count);
    const moment = (of: (i: number) => number) => sum(own.map((value, i) => value * of(i))) / sum(own);
    expect(moment((i) => spectro.binCentre(grid, i % grid.count))).toBeCloseTo(5555, 1);
    const row = slits[1].rows.position + moment((i) => Math.floor(i / grid.count));
    // Rows a little narrower than the pixels beat against them, by up to a hundredth of a pixel.
    expect(Math.abs(spectro.coordinateOfRow(slits[1], row) - 4)).toBeLessThan(0.01);
  });

  it('gives the variance that noise shows', () => {
    const random = createRandom(3);
    const noise = { ...scene(() => 3 * random.normal()), variance: new Float32Array(36_000).fill(9) };
    const { data, variance } = spectro.rectify(noise, solutions, grid);
    expect(sum(data.map((value, i) => value ** 2 / variance![i])) / data.length).toBeCloseTo(1, 1);
  });

  it('keeps a level instead when asked, and fills what lies off the detector', () => {
    const { data } = spectro.rectify(
      scene(() => 7),
      solutions,
      { ...grid, count: 400 },
      { conserveFlux: false, fill: -1 },
    );
    expect(data[100]).toBeCloseTo(7, 3);
    expect(data[399]).toBe(-1);
  });

  it('goes back to the detector', () => {
    const back = spectro.unrectify(spectro.rectify(spot, solutions, grid), solutions, grid, size);
    expect(sum(back.data) / sum(spot.data)).toBeCloseTo(1, 2);
    expect(Math.max(...back.data.map((value, i) => Math.abs(value - spot.data[i])))).toBeLessThan(90);
  });
});

describe('maps', () => {
  it('give each pixel its wavelength and place, and one slit alone if asked', () => {
    const [x, y] = [333, 67];
    const s = y - centreAt(x, 60);
    expect(spectro.wavelengthMap(solutions, size).data[y * 400 + x]).toBeCloseTo(wavelengthAt(x, s), 2);
    expect(spectro.wavelengthMap(solutions, { ...size, transposed: true }).data[x * 90 + y]).toBeCloseTo(
      wavelengthAt(x, s),
      2,
    );
    expect(spectro.spatialMap(solutions, size).data[y * 400 + x]).toBeCloseTo(12.3 - s, 3);
    expect(spectro.wavelengthMap([solutions[0]], size).data[y * 400 + x]).toBe(0);
    expect(spectro.wavelengthMap(solutions, size).data[42 * 400 + x]).toBe(0);
  });

  it('give each rectified pixel its column, or its departure from a linear dispersion', () => {
    const x = spectro.pixelMap(solutions, grid).data[3 * grid.count + 200];
    expect(wavelengthAt(x, spectro.coordinateOfRow(placed[0], 3))).toBeCloseTo(spectro.binCentre(grid, 200), 2);
    const delta = spectro.pixelMap(solutions, grid, { linearAt: 5400 }).data[13 * grid.count + 200];
    const offset = spectro.binCentre(grid, 200) - 5400;
    expect(delta).toBeCloseTo((Math.sqrt(4 + 16e-4 * offset) - 2) / 8e-4 - offset / 2, 1);
  });

  it('come from a table of x against wavelength for each row, a wild row left out', () => {
    const rows = Array.from({ length: 25 }, (_, k) => ({
      s: k - 12,
      column: polynomialOf([200 + LEAN * (k - 12) + (k === 20 ? 9 : 0), 0.5, -5e-5], 5400),
    }));
    const solution = spectro.solutionFromRows(solutions[0].slit, rows, { range: [5100, 5700], width: 400, fwhm: 4 });
    const x = 200 + LEAN * 8 + 0.5 * 200 - 5e-5 * 200 ** 2;
    expect(spectro.wavelengthAtColumn(solution, x, 8)).toBeCloseTo(5600, 2);
    expect(spectro.wavelengthOfColumn(rows[12].column, 298, [5100, 5700])).toBeCloseTo(5600, 5);
    expect(spectro.wavelengthOfColumn(rows[12].column, 398, [5100, 5700])).toBeNaN();
  });
});

describe('arc lines by row', () => {
  it('give the resolution, without saturated or absent lines', () => {
    const fine = { start: 5100, step: 1, count: 600 };
    const rectified = spectro.rectify(arc, solutions, fine);
    const [line, absent] = spectro.resolutionTable(rectified, fine, [5555, 5400]);
    expect(line.fwhm / (2.3548 * 4)).toBeCloseTo(1, 1);
    expect(line.resolution).toBeCloseTo(5555 / line.fwhm, 6);
    expect([line.rows, absent.rows]).toEqual([54, 0]);
    expect(spectro.lineResolution(rectified, fine, 5555, { saturation: 200 }).rows).toBe(0);
  });

  it('show an error of the solution as their residual', () => {
    const { measured, expected } = spectro.rowResiduals(
      spectro.straightenSlit(arc, placed[0]),
      placed[0],
      [5250, 5556],
    );
    expect(measured[20] - expected[20]).toBeCloseTo(0, 1);
    expect(measured[21] - expected[21]).toBeCloseTo(-1 / 2.06, 1);
  });
});
