import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readFits, type ImageHdu } from '../../../src/formats/index.js';
import { clamp, evaluatePolynomial, rms, sum, type Image } from '../../../src/numeric/index.js';
import { builtInReferences } from '../../../src/runner/reference-tables.js';
import { traceOrders, type TracedOrder } from '../../../src/spectro/echelle/trace/index.js';
import { solveEchelle } from '../../../src/spectro/echelle/wavelength/solve-echelle.js';
import { hasShared, sharedPath } from '../../support/outside.js';

const FOLDER = ['data', 'echelle', 'eshel_doao'];
const [BIAS, SATURATION, HALF_WIDTH] = [1347, 65_000, 3];
const LIGHT_SPEED = 299_792.458;
/** Where orders 53 down to 28 cross column 700, by the data set's notes. */
const ROWS = [
  140, 160, 179, 197, 215, 232, 248, 264, 280, 294, 309, 322, 336, 349, 361, 373, 385, 396, 407, 418, 429, 439, 449,
  459, 468, 478,
];

const frame = (name: string) =>
  (readFits(readFileSync(sharedPath(...FOLDER, 'raw', `${name}.fit.gz`)))[0] as ImageHdu).readImage();

function sumOrder({ data, width }: Image, { index, centre, start, end }: TracedOrder) {
  const [flux, saturated] = [new Float64Array(width).fill(NaN), new Uint8Array(width)];
  for (let x = start; x < end; x++) {
    const middle = evaluatePolynomial(centre, x);
    flux[x] = 0;
    for (let y = Math.round(middle - HALF_WIDTH); y <= Math.round(middle + HALF_WIDTH); y++) {
      flux[x] += clamp(HALF_WIDTH + 0.5 - Math.abs(y - middle), 0, 1) * (data[y * width + x] - BIAS);
      if (data[y * width + x] > SATURATION) saturated[x] = 1;
    }
  }
  return { index, flux, saturated };
}

test.skipIf(!hasShared(...FOLDER))('an eShel arc gets its true order numbers and one wavelength scale', () => {
  const traces = traceOrders(frame('flat-0001-6s'));
  const arc = frame('comp-0001-10s');
  const solution = solveEchelle(
    traces.map((trace) => sumOrder(arc, trace)),
    builtInReferences().echelleLines(),
  );

  const numberAt = (row: number) => {
    const trace = traces.find(({ centre }) => Math.abs(evaluatePolynomial(centre, 700) - row) < 3);
    return solution.orders.find(({ index }) => index === trace?.index)?.order;
  };
  expect(ROWS.map(numberAt)).toEqual(ROWS.map((_, k) => 53 - k));

  const lines = solution.orders.flatMap((order) => order.lines);
  const residuals = lines.filter(({ used }) => used).map(({ residualPixels }) => residualPixels);
  expect(residuals.length).toBeGreaterThan(800);
  expect(rms(residuals)).toBeLessThan(0.15);

  // No third of an order may stand off from the weighted mean of its lines, in km/s.
  const offsets = solution.orders.flatMap(({ dispersion, lines: all }) => {
    const used = all.filter((line) => line.used);
    if (used.length < 24) return [];
    const speeds = used.map(
      ({ pixel, wavelength }) => LIGHT_SPEED * (evaluatePolynomial(dispersion, pixel) / wavelength - 1),
    );
    const weights = used.map(({ pixelError }) => pixelError ** -2);
    const weighted = speeds.map((speed, i) => speed * weights[i]);
    const third = (values: number[], k: number) =>
      sum(values.slice((k * used.length) / 3, ((k + 1) * used.length) / 3));
    return [0, 1, 2].map((k) => third(weighted, k) / third(weights, k));
  });
  expect(offsets.length).toBeGreaterThan(45);
  expect(rms(offsets)).toBeLessThan(0.3);
});
