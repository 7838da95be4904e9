import { describe, expect, it } from 'vitest';
import * as kernels from '../../src/kernels/index.js';
import { bandedResiduals } from '../../src/numeric/banded.js';
import { sampleAt } from '../../src/numeric/interpolate.js';
import { clamp, sum } from '../../src/numeric/statistics.js';
import * as twins from './extraction-twins.js';
import { seeded } from './samples.js';

const { range, positive } = twins;
// No length is a multiple of four, and both the slit and the band take more than one task.
const [COLUMNS, ROWS, SPAN, REACH] = [811, 27, 21, 3];
const SIZE = COLUMNS * ROWS;

/** Equal to float32 rounding, with `floor` for values that are differences of larger ones. */
function expectClose(found: ArrayLike<number>, expected: readonly number[], floor = 0, share = 2e-5): void {
  expect(found).toHaveLength(expected.length);
  const at = expected.findIndex(
    (value, i) =>
      !Object.is(value, found[i]) &&
      !(Number.isFinite(value) && Math.abs(found[i] - value) <= floor + share * Math.abs(value)),
  );
  expect(at, `${found[at]} for ${expected[at]}`).toBe(-1);
}

const floats = (length: number, at: (i: number) => number) => new Float32Array(length).map((_, i) => at(i));
const doubles = (length: number, at: (i: number) => number) => new Float64Array(length).map((_, i) => at(i));

function makeScene() {
  const random = seeded(5);
  const columnOf = (i: number): number => Math.floor(i / ROWS);
  const sky = floats(SIZE, (i) => 40 + 45 * Math.sin(columnOf(i) / 9));
  const light = floats(SIZE, (i) => 30 * Math.exp(-0.1 * ((i % ROWS) - 9) ** 2) - 1);
  const stray = (i: number): number => (random() < 0.01 ? 900 : 0) + (columnOf(i) % 50 === 7 ? 60 : 0);
  const cut = {
    columns: COLUMNS,
    rows: ROWS,
    s: floats(SIZE, (i) => (i % ROWS) - 13 + ((0.013 * columnOf(i)) % 1)),
    u: floats(SIZE, (i) => columnOf(i) + 0.02 * (i % ROWS)),
    data: floats(SIZE, (i) => sky[i] + light[i] + 25 * (random() - 0.5) + stray(i)),
    floor: floats(SIZE, () => 9 + random()),
    shot: floats(SIZE, () => 0.5 + 0.1 * random()),
    responseVariance: floats(SIZE, () => 1e-4 * random()),
    mask: new Uint16Array(SIZE).map((_, i) => (random() < 0.03 || columnOf(i) === 400 ? 1 << (i % 5) : 0)),
  };
  return { cut, sky, light };
}

function makeBand({ cut, sky }: ReturnType<typeof makeScene>) {
  const size = COLUMNS * SPAN;
  // The first row lies beyond the cut-out.
  const index = new Int32Array(size).map((_, k) => (k % SPAN ? Math.floor(k / SPAN) * ROWS + (k % SPAN) - 1 : -1));
  const usable = (k: number): boolean => index[k] >= 0 && cut.mask[index[k]] === 0;
  const band = {
    columns: COLUMNS,
    span: SPAN,
    index,
    s: floats(size, (k) => (index[k] >= 0 ? cut.s[index[k]] : cut.s[index[k + 1]] - 1)),
    value: floats(size, (k) => (usable(k) ? cut.data[index[k]] - sky[index[k]] - (k < 400 ? 40 : 0) : 0)),
    background: floats(size, (k) => (usable(k) ? 30 + (k % 7) : Infinity)),
    shot: floats(size, (k) => (usable(k) ? 0.6 : 0)),
    profile: new Float32Array(size),
    flux: new Float64Array(COLUMNS),
    variance: new Float64Array(COLUMNS),
  };
  const trace = {
    centre: doubles(COLUMNS, (column) => -3.6 + 0.4 * Math.sin(column)),
    fwhm: doubles(COLUMNS, (column) => 2.5 + column / 400),
    shape: doubles(385, (k) => Math.exp(-2.77 * (k / 64 - REACH) ** 2)),
  };
  kernels.layShape(band, trace, REACH);
  kernels.estimateFluxes(band);
  return { band, trace };
}

const scene = makeScene();
const { cut, sky, light } = scene;
const pixels = range(SIZE);
const columns = range(COLUMNS);

describe('the kernels of a band agree with their twins', () => {
  const { band, trace } = makeBand(scene);
  const guide = doubles(COLUMNS, (column) => (column % 11 === 3 ? 0 : 20 + (column % 200)));

  it('in the profile and the fluxes, also of some columns alone', () => {
    expectClose(band.profile, twins.layShape(band, trace, REACH), 1e-6);
    const estimates = columns.map((column) => twins.estimateFlux(band, column));
    expectClose(
      band.flux,
      estimates.map(({ flux }) => flux),
      1e-3,
    );
    expectClose(
      band.variance,
      estimates.map(({ variance }) => variance),
    );
    const part = { ...band, flux: new Float64Array(COLUMNS), variance: new Float64Array(COLUMNS) };
    kernels.estimateFluxes(part, 30, 33);
    expect(part.flux).toEqual(band.flux.map((flux, column) => (column >= 30 && column < 33 ? flux : 0)));
    expect(() => kernels.estimateFluxes(part, 30, COLUMNS + 1)).toThrow(RangeError);
  });

  it.each([light, undefined])('in taking it from the cut-out %#', (others) => {
    const [sOrigin, sStep] = [doubles(COLUMNS, (k) => -13 + Math.sin(k)), doubles(COLUMNS, (k) => 1 + k / 9000)];
    const centre = doubles(COLUMNS, (k) => 45 * Math.sin(k / 40));
    const own = structuredClone(band);
    kernels.fillBand(own, centre, { cut: { ...cut, sOrigin, sStep }, sky, others, noiseScale: 1.5 });
    const places = columns.flatMap((k) => {
      const middle = Math.round(clamp((centre[k] - sOrigin[k]) / sStep[k], -SPAN, ROWS + SPAN));
      return range(SPAN, middle - 10).map((row) => ({
        s: sOrigin[k] + row * sStep[k],
        i: row >= 0 && row < ROWS ? k * ROWS + row : -1,
      }));
    });
    const ofUsable = (otherwise: number, at: (i: number, objects: number) => number): number[] =>
      places.map(({ i }) => (i >= 0 && !cut.mask[i] ? at(i, others?.[i] ?? 0) : otherwise));
    const noise = (i: number): number => 1.5 * (cut.floor[i] + cut.shot[i] * positive(sky[i]));
    expectClose(
      own.index,
      places.map(({ i }) => i),
      0,
      0,
    );
    expectClose(
      own.s,
      places.map(({ s }) => s),
    );
    expectClose(
      own.value,
      ofUsable(0, (i, objects) => cut.data[i] - sky[i] - objects),
    );
    expectClose(
      own.shot,
      ofUsable(0, (i) => cut.shot[i]),
    );
    expectClose(
      own.background,
      ofUsable(Infinity, (i, objects) => noise(i) + cut.shot[i] * positive(objects)),
    );
  });

  it('in putting its model back', () => {
    const [found, expected] = [light.slice(), Array.from(light)];
    kernels.addBand(found, band, guide, -1);
    band.index.forEach((i, k) => i >= 0 && (expected[i] -= guide[Math.floor(k / SPAN)] * band.profile[k]));
    expectClose(found, expected);
  });

  it('in the sums for the centre and the width', () => {
    const edges = [2, 9, 805, COLUMNS];
    const expected = edges.slice(1).flatMap((end, k) => {
      const terms = range(end - edges[k], edges[k]).map((at) => twins.geometryTerms(band, trace, at, guide[at], REACH));
      return range(6).map((j) => sum(terms.map((own) => own[j])));
    });
    expectClose(kernels.sumGeometry(band, trace, guide, edges, { reach: REACH, huber: 5 }), expected, 1e-3, 1e-4);
  });

  it('in the samples of the shape', () => {
    const prior = trace.shape.map((level) => level ** 0.8);
    const [u, value, weight] = range(3).map(() => floats(band.s.length, () => NaN));
    kernels.sampleShape(band, trace, guide, { prior, reach: REACH }, { u, s: u, value, weight });
    const expected = twins.sampleShape(band, trace, guide, prior, REACH);
    expectClose(
      value,
      expected.map((sample) => sample.value),
      1e-5,
    );
    expectClose(
      weight,
      expected.map((sample) => sample.weight),
    );
    expectClose(
      u.subarray(0, SPAN),
      range(SPAN).map((k) => (band.s[k] - trace.centre[0]) / trace.fwhm[0]),
      1e-6,
    );
  });

  it('in the pulls', () => {
    const [pulls, noises] = range(2).map(() => new Float32Array(band.s.length));
    const worst = kernels.samplePulls(band, 0.2, pulls, noises);
    const expected = columns.map((column) => twins.samplePulls(band, column, 0.2));
    expectClose(
      pulls,
      expected.flat().map(({ pull }) => pull),
      1e-5,
    );
    expectClose(
      noises,
      expected.flat().map(({ noise }) => noise),
    );
    expectClose(
      worst,
      expected.map((own) => Math.max(...own.map(({ square }) => square))),
    );
  });

  it.each([Infinity, 3.3])('in the sums within a radius of %d', (radius) => {
    const plain = new Uint8Array(COLUMNS).map((_, column) => column % 2);
    const aperture = { centre: trace.centre, radius, optimal: radius > 9, plain, outside: 32, tooBright: 6 };
    const expected = columns.flatMap((column) => twins.sumAperture(band, scene, aperture, column));
    expectClose(kernels.sumAperture(band, scene, aperture), expected, 1e-9, 1e-9);
  });
});

describe('the kernels of a slit agree with plain loops', () => {
  const out = new Float32Array(SIZE);

  it('in the grid', () => {
    const [sOrigin, sStep] = [doubles(COLUMNS, (k) => -13 + Math.sin(k)), doubles(COLUMNS, (k) => 1 + k / 9000)];
    const grid = { columns: COLUMNS, rows: ROWS, sOrigin, sStep, s: out, u: new Float32Array(SIZE) };
    kernels.layGrid(grid, Float64Array.from(columns.flatMap((x) => [x, 0.1, x / 7000, 0.003])));
    const [xs, s] = [
      pixels.map((i) => Math.floor(i / ROWS)),
      (i: number) => sOrigin[xs[i]] + (i % ROWS) * sStep[xs[i]],
    ];
    expectClose(grid.s, pixels.map(s), 0, 1e-7);
    expectClose(
      grid.u,
      xs.map((x, i) => x - 0.1 - (x / 7000) * s(i) - 0.003 * s(i) ** 2),
      1e-9,
      1e-7,
    );
  });

  it.each([true, false])('in flattening, with a flat: %s', (hasFlat) => {
    const own = structuredClone(cut);
    [own.data[3], own.floor[4]] = [NaN, 0];
    const given = structuredClone(own);
    const flat = { data: floats(SIZE, (i) => (i % 31 ? 0.8 + (i % 5) / 10 : 0)), mask: cut.mask.toReversed() };
    const flags = { outsideSlit: 256, badPixel: 512, lowResponse: 1024 };
    kernels.flattenPixels(own, { gain: 2, flat: hasFlat ? flat : undefined, reach: 11.5, flags });
    const response = (i: number): number => (hasFlat && flat.data[i]) || 1;
    const ofFlat = (i: number): number => (!hasFlat ? 0 : flat.data[i] > 0 ? flat.mask[i] : 1024);
    const added = (i: number): number => ofFlat(i) | (Math.abs(cut.s[i]) > 11.5 ? 256 : 0) | (i === 3 ? 512 : 0);
    expectClose(
      own.data,
      pixels.map((i) => given.data[i] / response(i)),
    );
    expectClose(
      own.floor,
      pixels.map((i) => given.floor[i] / response(i) ** 2 || 1),
    );
    expectClose(
      own.shot,
      pixels.map((i) => 0.5 / response(i)),
    );
    expectClose(
      own.responseVariance,
      pixels.map((i) => given.responseVariance[i] / response(i) ** 2),
    );
    expectClose(
      own.mask,
      pixels.map((i) => given.mask[i] | added(i)),
      0,
      0,
    );
  });

  it('in the planes', () => {
    kernels.modelVariance(scene, out, 4);
    expectClose(
      out,
      pixels.map((i) => 4 * (cut.floor[i] + cut.shot[i] * positive(sky[i] + light[i]))),
    );
    kernels.cleanPixels(scene, out, { replaced: 9, skyShare: 1, factor: 2 });
    expectClose(
      out,
      pixels.map((i) => 2 * (cut.mask[i] & 9 ? light[i] : cut.data[i] - sky[i])),
      1e-4,
    );
    const table = doubles(700, (k) => 100 + k * Math.cos(k));
    kernels.sampleTable(table, 20, cut.u, out);
    expectClose(
      out,
      pixels.map((i) => sampleAt(table, cut.u[i] - 20)),
      2e-4,
    );
    kernels.subtractSky(cut, sky, out);
    expectClose(
      out,
      pixels.map((i) => (cut.mask[i] ? NaN : cut.data[i] - sky[i])),
    );
    const kept = light.slice();
    kernels.copyKnown(sky, out, kept);
    expectClose(
      kept,
      pixels.map((i) => (cut.mask[i] ? light[i] : sky[i])),
      0,
      0,
    );
    expect(() => kernels.subtractSky(cut, sky, new Float32Array(2 * SIZE))).toThrow(RangeError);
  });

  it.each([0, 1])('in the bright pixels, with %d of the light in their noise', (share) => {
    const limit = (i: number): number => 6 * (cut.floor[i] + cut.shot[i] * positive(sky[i] + share * light[i]));
    const expected = pixels.filter((i) => !cut.mask[i] && positive(cut.data[i] - sky[i] - light[i]) ** 2 >= limit(i));
    expect(expected.length).toBeGreaterThan(100);
    expect(kernels.findBright(scene, 6, share)).toEqual(expected);
  });

  it('in the binned residuals', () => {
    const residual = floats(SIZE, (i) => (cut.mask[i] ? NaN : cut.data[i] - sky[i]));
    const expected = range(2 * 29 + 1).fill(0);
    for (const i of range(799 * ROWS, 3 * ROWS)) {
      const [variance, level] = [cut.floor[i] + cut.shot[i] * positive(sky[i]), positive(light[i])];
      if (!((residual[i] - light[i]) ** 2 <= 20 * (variance + cut.shot[i] * level + 0.01 * level ** 2))) continue;
      const bin = Math.round(cut.s[i]) + 14;
      expected[2 * bin] += residual[i] / variance;
      expected[2 * bin + 1] += 1 / variance;
      expected[2 * 29] += positive(sky[i]) / variance;
    }
    const part = { origin: -14, bins: 29, from: 3, to: 802 };
    expectClose(kernels.binResiduals(cut, { sky, residual, continuum: light }, part), expected, 1e-4);
  });

  it.each([light, undefined])('in the weights and the misfit of the sky %#', (objects) => {
    const excluded = new Uint8Array(SIZE).map((_, i) => Number(i % ROWS === 9));
    const options = { previous: sky, tolerance: 0.01, light: objects, excluded };
    const [s, value, weight] = range(3).map(() => floats(SIZE, () => NaN));
    const samples = { u: cut.u, s, value, weight };
    kernels.weighSky(cut, options, { kappa: 4, sCentre: 1, sScale: 12 }, samples);
    expectClose(
      s,
      pixels.map((i) => (cut.s[i] - 1) / 12),
      1e-7,
    );
    expectClose(
      value,
      pixels.map((i) => cut.data[i] - (objects?.[i] ?? 0)),
    );
    expectClose(
      weight,
      columns.flatMap((column) => twins.skyWeights(cut, options, 4, column)),
    );
    const used = pixels.filter((i) => weight[i] > 0);
    const misfits = used.map((i) => (value[i] - sky[i]) ** 2 / (1 / weight[i] + cut.responseVariance[i] * sky[i] ** 2));
    expectClose(kernels.sumMisfit(samples, sky, cut.responseVariance), [sum(misfits), used.length], 0, 1e-6);
  });

  it.each([true, false])('in straightening, conserving flux: %s', (conserveFlux) => {
    // The slit runs off both ends of the detector.
    const firstRow = new Int32Array(90).map((_, column) => (column >> 2) - 6);
    const [low, high] = [firstRow.map((y) => Math.max(1, -y)), firstRow.map((y) => Math.min(ROWS, 35 - y))];
    const lower = doubles(90, (column) => column / 4 - 4.9);
    const rows = {
      lower,
      upper: lower.map((y) => y + 23.3),
      length: 25,
      reversed: conserveFlux,
      height: 35,
      conserveFlux,
    };
    const grid = cut.floor.subarray(0, 90 * ROWS);
    const detector = (column: number) => (y: number) =>
      y - firstRow[column] >= low[column] && y - firstRow[column] < high[column]
        ? grid[column * ROWS + y - firstRow[column]]
        : 0;
    for (const power of [1, 2] as const) {
      const runs = { x: 0, rows: ROWS, firstRow, low, high };
      const { data } = kernels.straightenColumns(grid, runs, rows, { isVariance: power === 2 });
      const twin = (i: number) => twins.straighten(detector(i % 90), rows, i % 90, Math.floor(i / 90), power);
      expectClose(data, range(90 * 25).map(twin), 1e-9);
    }
  });

  it('in the columns of tilted lines', () => {
    const u = doubles(COLUMNS, (k) => (k === 5 ? NaN : 3 * k + 20));
    const [terms, along] = [floats(4 * COLUMNS, (k) => 0.1 * Math.sin(k)), doubles(ROWS, (row) => row / 13 - 1)];
    const at = (k: number, row: number): number => terms[k] + along[row] * terms[2 * COLUMNS + k];
    const expected = range(ROWS).flatMap((row) => columns.map((k) => u[k] + at(k, row) / (1 - at(COLUMNS + k, row))));
    expectClose(kernels.tiltRows(u, terms, along), expected, 0, 1e-7);
  });
});

it('takes a banded matrix times a solution from the right-hand sides', () => {
  const [band, rhs, solution] = [9 * 4, 9, 9].map((length, seed) => doubles(length, (i) => Math.sin(i * i + seed)));
  const entry = (i: number, j: number): number =>
    Math.abs(i - j) < 4 ? band[4 * Math.min(i, j) + Math.abs(i - j)] : 0;
  const expected = range(9).map((i) => rhs[i] - sum(range(9).map((j) => entry(i, j) * solution[j])));
  expectClose(bandedResiduals(band, rhs, solution), expected, 1e-14, 0);
});

it('gives the checksum of the floats that it encodes', () => {
  const values = floats(40003, (i) => -1e9 * Math.sin(i));
  const bytes = new Uint8Array(values.byteLength);
  expect(kernels.encodeFloat32(values, bytes)).toBe(kernels.checksumWords(bytes));
});

it('lends scratch arrays that no other borrower holds', () => {
  kernels.withScratch(50, 2, (outer) => {
    outer.forEach((values, k) => values.fill(k + 1));
    for (const length of [40, 400]) kernels.withScratch(length, 3, (inner) => inner.map((values) => values.fill(9)));
    expect(outer.map((values) => sum(values))).toEqual([50, 100]);
  });
});
