import { expect, it } from 'vitest';
import { divideByLight, scaleWithErrors } from '../../src/kernels/index.js';
import { createRandom } from '../../src/numeric/random.js';

const LENGTH = 20_001;

function draws(name: string, low: number, high: number): Float32Array {
  const random = createRandom(1, name);
  return Float32Array.from({ length: LENGTH }, () => random.uniform(low, high));
}

const firstMiss = (found: Float32Array, wanted: readonly number[], tolerance: number): number =>
  wanted.findIndex((value, i) => !(Math.abs(found[i] - value) <= tolerance * Math.abs(value)));

it('scales a stack and gives its errors as a plain loop does', () => {
  const [data, floor] = [draws('data', -50, 900), draws('floor', 1, 9)];
  const errors = Array.from(floor, (least, i) => 5 * Math.sqrt(least + Math.max(0, data[i]) / 1.7));
  const scaled = Array.from(data, (value) => 5 * value);
  scaleWithErrors(data, floor, 1.7, 5);
  expect([firstMiss(data, scaled, 1e-6), firstMiss(floor, errors, 1e-6)]).toEqual([-1, -1]);
});

it.each([true, false])('divides a flat by its light as a plain loop does, with illumination: %s', (illumination) => {
  const [lamp, transmission] = [draws('lamp', -20, 900), draws('transmission', -0.1, 1.1)];
  const data = draws('response', -0.1, 2).map((response, i) => response * lamp[i] * transmission[i]);
  const [floor, shot] = [draws('floor', 1, 9), draws('shot', 0.3, 0.6)];
  const mask = Uint16Array.from(data, (_, i) => (i % 13 === 2 ? 2 : 0));
  const prior = 0.05 ** 2;
  const wanted = Array.from(data, (value, i) => {
    const model = lamp[i] * transmission[i];
    const seen = mask[i] === 0 && model > 0;
    const noise = seen ? (floor[i] + shot[i] * model) / model ** 2 : Infinity;
    const departure = seen ? value / model - 1 : 0;
    const reach = 4.5 * Math.sqrt(noise + prior);
    const defect = noise < 0.01 && model > 150 && Math.abs(departure) > reach;
    const belief = prior / (prior + noise);
    const pixel = 1 + (defect ? departure : belief * Math.max(-reach, Math.min(reach, departure)));
    const slit = illumination ? Math.max(0.02, transmission[i]) : 1;
    const flag = pixel < 0.5 || transmission[i] < 0.5 ? 16 : pixel > 1.5 ? 1 : 0;
    return [Math.max(0.02, pixel) * slit, (defect ? noise : (1 - belief) * prior) * slit ** 2, flag];
  });
  const limits = { low: { limit: 0.5, flag: 16 }, high: { limit: 1.5, flag: 1 } };
  const rules = { spread: 0.05, scatteredLight: 150, illumination, ...limits };
  divideByLight({ data, floor, shot, mask }, { lamp, transmission }, rules);
  const misses = [data, floor, Float32Array.from(mask)].map((found, k) =>
    firstMiss(
      found,
      wanted.map((one) => one[k]),
      1e-4,
    ),
  );
  expect(misses).toEqual([-1, -1, -1]);
  expect(new Set(mask)).toEqual(new Set([0, 1, 16]));
});
