import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { numericColumn, readFits, type ImageHdu, type TableHdu } from '../../../src/formats/index.js';
import { createImage, createRandom, evaluatePolynomial, median, type Image } from '../../../src/numeric/index.js';
import { simulateEchelle, type SimulatedEchelle } from '../../../src/simulator/echelle/simulate-echelle.js';
import { traceFrame, traceOrders, type TracedOrder } from '../../../src/spectro/echelle/trace/index.js';
import { transposeImage } from '../../../src/kernels/index.js';
import { hasShared, sharedPath } from '../../support/outside.js';

const rowsAt = (orders: TracedOrder[], x: number) => orders.map(({ centre }) => evaluatePolynomial(centre, x));

function worstMiss(orders: TracedOrder[], echelle: SimulatedEchelle): number {
  const truth = echelle.orders.map(({ centre }) => centre).sort((a, b) => a[200] - b[200]);
  expect(orders).toHaveLength(truth.length);
  return Math.max(
    ...orders.map(({ centre }, k) => Math.max(...truth[k].map((y, x) => Math.abs(y - evaluatePolynomial(centre, x))))),
  );
}

/** Straight, slightly sloping bands of 100 adu over a noise of 2. */
function bands(rows: number[], half = 4): Image {
  const random = createRandom(5);
  const image = createImage(256, 256);
  image.data.forEach((_, at) => {
    const y = Math.floor(at / 256) - 0.02 * (at % 256);
    const light = rows.reduce((total, row) => total + Math.max(0, Math.min(1, half + 0.5 - Math.abs(y - row))), 0);
    image.data[at] = 100 * light + random.normal(1000, 2);
  });
  return image;
}

describe('traceOrders', () => {
  it.each([
    ['fibre', 'flat'],
    ['fibre', 'star'],
    ['fibre', 'arc'],
    ['tilted', 'flat'],
    ['tilted', 'arc'],
  ] as const)('follows a %s %s within 0.05 pixel in every column', (design, scene) => {
    const echelle = simulateEchelle({ design, seed: 11 });
    expect(worstMiss(traceOrders(echelle.observe(echelle[scene]())), echelle)).toBeLessThan(0.05);
  });

  it('keeps the numbers when orders are missing, the first among them', () => {
    const rows = [20, 40, 61, 83, 106, 130, 155, 181, 208, 236];
    const numbers = (kept: number[]) => traceOrders(bands(kept.map((k) => rows[k - 1]))).map(({ index }) => index);
    for (const kept of [rows.map((_, k) => k + 1), [2, 3, 4, 7, 8, 9, 10]]) expect(numbers(kept)).toEqual(kept);
  });

  it('gives the two fibres of an order one number', () => {
    const orders = traceOrders(
      bands(
        [30, 70, 110, 150, 190].flatMap((row) => [row, row + 12]),
        2,
      ),
    );
    expect(orders.map(({ index, trace }) => 10 * index + (trace ?? 0))).toEqual([
      11, 12, 21, 22, 31, 32, 41, 42, 51, 52,
    ]);
  });

  const image = bands([40, 80, 120, 160, 200]);

  it('puts the edges at half light, on either axis', () => {
    const { axis, orders } = traceFrame(transposeImage(image));
    expect(axis).toBe('y');
    expect(evaluatePolynomial(orders[0].lower, 100)).toBeCloseTo(38, 1);
    expect(evaluatePolynomial(orders[0].upper, 100)).toBeCloseTo(46, 1);
  });

  it('obeys its options', () => {
    expect(traceOrders(image, { degree: 1, threshold: 80, minCluster: 1500 })[0].centre.coefficients).toHaveLength(2);
    for (const options of [{ threshold: 150 }, { minCluster: 3000 }, { smoothY: 3, threshold: 50 }]) {
      expect(() => traceOrders(image, options)).toThrow('No orders');
    }
    // Lines one column wide are lost to the opening, and diluted by the smoothing.
    const thin = { ...image, data: image.data.map((value, at) => (at % 8 === 3 ? value : 1000 + (at % 3))) };
    expect(() => traceOrders(thin)).toThrow('No orders');
    expect(traceOrders(thin, { opening: false, threshold: 20, smoothX: 2 })).toHaveLength(5);
    expect(() => traceOrders(thin, { opening: false, threshold: 20, smoothX: 16 })).toThrow('No orders');
  });

  it('refuses noise, scattered spots and an empty frame', () => {
    const spots = bands([]);
    const random = createRandom(2);
    for (let k = 0; k < 300; k++) {
      const at = Math.floor(random.uniform(0, 250 * 256));
      for (let row = 0; row < 4; row++) spots.data.fill(3000, at + 256 * row, at + 256 * row + 4);
    }
    for (const frame of [bands([]), spots, createImage(64, 64), createImage(64, 64, NaN)]) {
      expect(() => traceFrame(frame)).toThrow('No orders');
    }
  });
});

describe.skipIf(!hasShared('data', 'echelle'))('traces of real frames', () => {
  const open = (name: string) => readFits(readFileSync(sharedPath('data', 'echelle', name)));
  const traced = (name: string) => traceOrders((open(name)[0] as ImageHdu).readImage());

  it("finds ESO's orders on a faint UVES star, and no others", () => {
    const table = (open('uves_blue/order.tfits')[1] as TableHdu).readTable();
    const [order, x, y] = ['ORDER', 'X', 'YFIT'].map((name) => numericColumn(table, name));
    const groups = [...new Set(order)].map((number) => [...order.keys()].filter((row) => order[row] === number));
    const misses = traced('uves_blue/order.fits').map(({ centre }) =>
      Math.min(
        ...groups.map((rows) =>
          median(rows.map((row) => Math.abs(evaluatePolynomial(centre, (x[row] - 1) / 2) - (y[row] - 1) / 2))),
        ),
      ),
    );
    expect(misses.filter((miss) => miss < 2).length).toBeGreaterThanOrEqual(29);
    // The star lies up to 2.1 pixels from the flat's table; orders are 24 pixels apart or more.
    expect(Math.max(...misses)).toBeLessThan(2.5);
  });

  it("finds the same orders on the eShel's arc as on its flat", () => {
    const [flat, arc] = ['flat-0001-6s', 'comp-0001-10s'].map((name) =>
      traced(`eshel_doao/raw/${name}.fit.gz`).filter(({ index }) => index >= 6 && index <= 29),
    );
    const peaks = [
      140, 160, 179, 197, 215, 232, 248, 264, 280, 294, 309, 322, 336, 349, 361, 373, 385, 396, 407, 418, 429, 439, 449,
      459,
    ];
    expect([flat.length, arc.length]).toEqual([24, 24]);
    rowsAt(flat, 700).forEach((row, k) => expect(Math.abs(row - peaks[k])).toBeLessThan(2));
    for (const x of [300, 700, 1100]) {
      rowsAt(arc, x).forEach((row, k) => expect(Math.abs(row - rowsAt(flat, x)[k])).toBeLessThan(0.3));
    }
  });
});
