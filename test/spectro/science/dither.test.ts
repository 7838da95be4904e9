import { describe, expect, it } from 'vitest';
import { rms, sum } from '../../../src/numeric/statistics.js';
import {
  extractDithered,
  extractFrame,
  findOffset,
  offsetBetween,
  shiftImage,
  type DitheredOptions,
} from '../../../src/spectro/index.js';
import { compare, maskFrame, SKY_LINES, SOLUTIONS } from './small-mask.js';

function exposures({ offsets = [0, 9, -8], fringes = 0, times = [1, 1, 1], hit = false, flexure = 0 } = {}) {
  return offsets.map((offset, k) => {
    const frame = maskFrame({ seed: k + 1, offset, fringes, time: times[k], flexure: k * flexure });
    if (hit && k === 0) frame.data[28 * frame.width + 150] += 5000;
    const { slits } = extractFrame(frame, SOLUTIONS, { cosmics: !hit, skyLines: SKY_LINES });
    return { slits, offset, seconds: 100 * times[k] };
  });
}

const spectrumOf = (given: ReturnType<typeof exposures>, options: DitheredOptions = {}) =>
  extractDithered(given, options, []).slits[0].objects[0].spectrum;

describe('offsets', () => {
  it('takes the offset on which most slits agree', () => {
    expect(findOffset([[10, 30], [5], [20], []], [[16.1], [11, 40], [25.9], [3]])).toBeCloseTo(6, 9);
    expect(findOffset([[10], []], [[], [4]])).toBeUndefined();
  });

  it('measures a dither to a small part of a pixel', () => {
    const [first, second] = exposures({ offsets: [0, 6.4] });
    expect(offsetBetween(first.slits, second.slits)).toBeCloseTo(6.4, 1);
  });
});

it('shifts an image by fractions of a pixel with its flux', () => {
  const data = new Float32Array(25);
  data[12] = 8;
  const moved = shiftImage({ width: 5, height: 5, data }, 1.25, -0.5).data;
  expect([moved[8], moved[9], moved[13], moved[14], sum(moved)]).toEqual([3, 1, 3, 1, 8]);
});

describe('stacks', () => {
  const clean = exposures();
  const single = compare(clean[0].slits[0].objects[0].spectrum);
  const withHit = exposures({ hit: true });

  it.each(['mean', 'median', 'minmax', 'ksigma'] as const)('%s keeps the flux, with honest errors', (method) => {
    const { ratio, pull, scatter } = compare(spectrumOf(clean, { stack: { method } }), 3);
    expect(Math.abs(ratio - 1)).toBeLessThan(0.03);
    expect(Math.abs(pull - 1)).toBeLessThan(0.15);
    expect(scatter / 3).toBeLessThan(0.8 * single.scatter);
    const struck = spectrumOf(withHit, { stack: { method }, cosmics: false }).flux[150];
    expect(struck > 3000).toBe(method === 'mean');
  });

  it('weights exposures by their time', () => {
    const { ratio, pull } = compare(spectrumOf(exposures({ times: [0.5, 3, 1.5] })), 5);
    expect(Math.abs(ratio - 1)).toBeLessThan(0.03);
    expect(Math.abs(pull - 1)).toBeLessThan(0.15);
  });

  it.each(['integer', 'float'] as const)('%s alignment keeps a line in place despite tilt and flexure', (alignment) => {
    const { wave, flux } = spectrumOf(exposures({ offsets: [0, 8.4, 12.3], flexure: 1 }), { stack: { alignment } });
    const line = flux.map((value, i) => (Math.abs(wave[i] - 5400) < 14 ? value - 1200 : 0));
    expect(Math.abs(sum(line.map((value, i) => value * wave[i])) / sum(line) - 5400)).toBeLessThan(0.5);
  });

  it('removes fringes', () => {
    const [kept, removed] = [undefined, 3].map((fringeOffset) =>
      compare(spectrumOf(exposures({ fringes: 0.15, offsets: [0, 14, -14] }), { fringeOffset }), 3),
    );
    expect(removed.scatter).toBeLessThan(0.6 * kept.scatter);
    expect(Math.abs(removed.ratio - 1)).toBeLessThan(0.03);
  });

  it('takes nothing from exposures without fringes', () => {
    const { fringes } = extractDithered(exposures(), { fringeOffset: 3 }, []);
    expect(fringes.map(({ values }) => rms(values))).toEqual([0, 0, 0]);
  });
});
