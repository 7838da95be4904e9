import { describe, expect, it } from 'vitest';
import { mean, standardDeviation } from '../../src/numeric/index.js';
import {
  assembleFrame,
  calibrateFrame,
  combineFrames,
  denoiseMaster,
  Flag,
  masterDark,
  type DetectorLayout,
} from '../../src/spectro/index.js';
import { imageOf, noise, plainFrame } from '../support/images.js';

describe('assembleFrame', () => {
  // Two amplifiers of 3 columns, then 4 overscan columns for each. The light is 10 y + x electrons.
  const raw = imageOf(14, 20, (x, y) =>
    x < 3 ? 100 + 10 * y + x : x < 6 ? 500 + (10 * y + x) / 2 : x < 10 ? 100 : 500,
  );
  const region = (x0: number, x1: number) => ({ x0, x1, y0: 0, y1: 20 });
  const layout: DetectorLayout = {
    amplifiers: [
      { hdu: 0, data: region(0, 3), overscan: region(6, 10), place: { x: 0, y: 0 }, gain: 1 },
      { hdu: 0, data: region(3, 6), overscan: region(10, 14), place: { x: 3, y: 0 }, gain: 2 },
    ],
    dispersionAxis: 'x',
    saturation: 65535,
  };

  it.each([
    ['x', 'rising', (x: number, y: number) => 10 * y + x],
    ['x', 'falling', (x: number, y: number) => 10 * y + 5 - x],
    ['y', 'rising', (x: number, y: number) => 10 * x + y],
    ['y', 'falling', (x: number, y: number) => 10 * (19 - x) + y],
  ] as const)(
    'joins amplifiers at one gain, with the dispersion along %s and %s',
    (dispersionAxis, direction, light) => {
      const frame = assembleFrame(() => raw, { ...layout, dispersionAxis, direction });
      imageOf(frame.width, frame.height, light).data.forEach((value, i) => expect(frame.data[i]).toBeCloseTo(value, 3));
    },
  );

  it('flags saturated, non-linear and listed pixels', () => {
    const limits = { saturation: 597, nonlinear: 596.5, badRegions: [{ x0: 0, x1: 1, y0: 0, y1: 1 }] };
    const { mask } = assembleFrame(() => raw, { ...layout, ...limits });
    expect([mask[0], mask[1], ...mask.slice(-4)]).toEqual([
      Flag.badPixel,
      0,
      0,
      Flag.nonlinear,
      Flag.saturated,
      Flag.saturated,
    ]);
  });

  it('refuses a section beyond the image', () => {
    const amplifiers = [{ ...layout.amplifiers[0], data: region(0, 15) }];
    expect(() => assembleFrame(() => raw, { ...layout, amplifiers })).toThrow(/\[1:15,1:20\] does not fit/);
  });

  it('takes bias level and read noise from the unlit part when nothing else gives them', () => {
    const normal = noise(1);
    const lit = imageOf(200, 200, (_, y) => 900 + 3 * normal() + (y > 40 ? 500 + 20 * normal() : 0));
    const amplifiers = [{ hdu: 0, data: { x0: 0, x1: 200, y0: 0, y1: 200 }, place: { x: 0, y: 0 }, gain: 1 }];
    const frame = calibrateFrame(assembleFrame(() => lit, { ...layout, amplifiers }));
    expect(Math.abs(mean(frame.data.subarray(0, 8000)))).toBeLessThan(0.15);
    expect(Math.abs(frame.readNoise[0] - 3)).toBeLessThan(0.3);
    expect(frame.biasGuessed).toBe(true);
  });
});

describe('masters', () => {
  const whole = [{ x0: 0, x1: 256, y0: 0, y1: 256 }];

  it.each(['ksigma', 'median'] as const)('a %s stack drops a hit and states its own noise', (method) => {
    const normal = noise(2);
    const frames = [0, 1, 2, 3, 4].map(() =>
      plainFrame(
        imageOf(256, 256, () => 4 * normal()),
        16,
        1e9,
      ),
    );
    frames[2].data[7] = 5000;
    const stack = combineFrames(frames, { method });
    expect(Math.abs(stack.data[7])).toBeLessThan(10);
    expect(Math.abs(standardDeviation(stack.data) / Math.sqrt(mean(stack.floor)) - 1)).toBeLessThan(0.015);
  });

  it.each([0, 3])('denoising keeps the pattern and a fixed pixel scatter of %d, with honest errors', (fixed) => {
    const normal = noise(3);
    const truth = imageOf(256, 256, (x, y) => 5 * Math.sin(x) + (y % 3) + (x === 9 && y === 9 ? 80 : fixed * normal()));
    const data = truth.data.map((value) => value + 2 * normal());
    const master = denoiseMaster(
      { ...truth, data, variance: data.map(() => 4), mask: new Uint16Array(data.length) },
      whole,
    );
    const error = standardDeviation(master.data.map((value, i) => value - truth.data[i]));
    expect(error).toBeLessThan(fixed === 0 ? 0.3 : 1.75);
    expect(Math.abs(error - Math.sqrt(mean(master.variance)))).toBeLessThan(0.1);
    expect(Math.abs(master.data[9 * 256 + 9] - truth.data[9 * 256 + 9])).toBeLessThan(8);
  });

  it('gives the dark current per second from unequal exposures', () => {
    const normal = noise(4);
    const darks = [600, 900, 900].map((seconds) => {
      const image = imageOf(256, 256, (x, y) => {
        const signal = seconds * (x === 5 && y === 0 ? 2 : 0.05);
        return signal + Math.sqrt(9 + signal) * normal();
      });
      return { frame: plainFrame(image, 9, 1), seconds };
    });
    const dark = masterDark(darks, whole);
    expect(mean(dark.data.subarray(256))).toBeCloseTo(0.05, 3);
    expect(Math.abs(dark.data[5] - 2)).toBeLessThan(0.12);
    expect(dark.hotPixels).toBe(1);
  });
});
