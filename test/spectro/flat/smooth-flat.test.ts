import { describe, expect, it } from 'vitest';
import { createRandom, polynomialOf, rms } from '../../../src/numeric/index.js';
import { lampSed, smoothFlat, type SmoothFlatOptions } from '../../../src/spectro/index.js';

const [width, height] = [300, 60];
const slit = { id: 1, start: 0, end: width, lower: polynomialOf([4.6]), upper: polynomialOf([54.4]) };
const lamp = (x: number) => 3e4 * (0.2 + x / 300 + 0.3 * (x / 300) ** 2);
const slope = (y: number) => 1 + 0.004 * (y - 29.5);
const random = createRandom(5);
const response = Float32Array.from({ length: width * height }, () => 1 + 0.01 * random.normal());
const flatOf = (light: (x: number, y: number) => number) => ({
  width,
  height,
  data: response.map((value, i) => value * light(i % width, Math.floor(i / width))),
  floor: new Float32Array(response.length).fill(4),
  gain: 1,
  mask: new Uint16Array(response.length),
});
const inside = [...response.keys()].filter(
  (i) => i % width > 20 && i % width < 280 && i > 18 * width && i < 42 * width,
);

function error(
  options: SmoothFlatOptions,
  kept: (x: number, y: number) => number,
  light = (x: number, y: number) => lamp(x) * slope(y),
) {
  const { data } = smoothFlat(flatOf(light), [{ slit }], options).flat;
  return rms(inside.map((i) => data[i] / response[i] / kept(i % width, Math.floor(i / width)) - 1));
}

describe('smoothFlat', () => {
  const spectral = [{ radius: 10 }, { knots: 6 }, { degree: 2 }];
  const spatial = [{ radius: 8 }, { degree: 1 }];

  it.each(spectral.flatMap((along) => spatial.map((across) => ({ spectral: along, spatial: across }))))(
    'leaves the pixel response with %j',
    (options) => expect(error(options, () => 1)).toBeLessThan(0.003),
  );

  it('keeps the slit’s transmission, or the lamp’s spectrum, along an axis that is not smoothed', () => {
    expect(error({ spectral: { knots: 6 } }, (_, y) => slope(y))).toBeLessThan(0.002);
    expect(error({ spatial: { degree: 1 } }, (x) => lamp(x) / 23_935)).toBeLessThan(0.004);
  });

  it('follows a profile that changes with wavelength only if local', () => {
    const twisted = (x: number, y: number) => lamp(x) * (1 + 3e-5 * (x - 150) * (y - 29.5));
    const options = { spectral: { radius: 10 }, spatial: { degree: 1 } };
    expect(error(options, () => 1, twisted)).toBeLessThan(0.003);
    expect(error({ ...options, local: false }, () => 1, twisted)).toBeGreaterThan(0.01);
  });

  it('gives 1 where the lamp is below the threshold', () => {
    const { data } = smoothFlat(flatOf(lamp), [{ slit }], { spectral: { knots: 6 }, threshold: 0.5 }).flat;
    expect(data[30 * width + 50]).toBe(1);
    expect(data[30 * width + 250]).toBeCloseTo(response[30 * width + 250], 2);
  });
});

it('gives the lamp’s energy distribution relative to the reference wavelength', () => {
  const solution = { slit, tilt: { terms: [], yScale: 1 }, dispersion: polynomialOf([5000, 2]), fwhm: 3 };
  const spectrum = Float32Array.from({ length: width }, (_, x) => lamp(x));
  const { values, norm } = lampSed(
    spectrum,
    { ...solution, valid: [0, 299] },
    { start: 4898, step: 4, count: 150 },
    5300,
  );
  expect(norm / lamp(150)).toBeCloseTo(2, 2);
  expect(values[50]).toBeCloseTo(lamp(50) / lamp(150), 2);
  expect(values[5]).toBe(0);
});
