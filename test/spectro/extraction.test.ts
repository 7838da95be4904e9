import { describe, expect, it } from 'vitest';
import {
  evaluatePolynomial,
  mean,
  normalCdf,
  pixelGaussian,
  polynomialOf,
  rms,
  standardDeviation,
  sum,
} from '../../src/numeric/index.js';
import { FLAT_SURFACE } from '../../src/numeric/surface.js';
import { subtractNod } from '../../src/spectro/extract/subtract-nod.js';
import {
  extractFrame,
  findSlitsOnFlat,
  isBad,
  normaliseFlat,
  type ExtractedObject,
  type FrameOptions,
} from '../../src/spectro/index.js';
import { imageOf, noise, plainFrame } from '../support/images.js';

const [WIDTH, HEIGHT] = [800, 120];
const slit = { id: 1, lower: polynomialOf([-0.5]), upper: polynomialOf([HEIGHT - 0.5]), start: 0, end: WIDTH };
const solutions = [
  {
    slit,
    tilt: FLAT_SURFACE,
    dispersion: polynomialOf([5000, 2]),
    valid: [0, WIDTH - 1] as [number, number],
    fwhm: 3.5,
  },
];
const perfect = {
  ...imageOf(WIDTH, HEIGHT, () => 1),
  variance: new Float32Array(WIDTH * HEIGHT),
  mask: new Uint16Array(WIDTH * HEIGHT),
};
const sky = (x: number) => 200 + 9000 * pixelGaussian((x % 97) - 40, 1.5);

function expose(light: (x: number, y: number) => number, seed = 1) {
  const normal = noise(seed);
  return plainFrame(
    imageOf(WIDTH, HEIGHT, (x, y) => light(x, y) + Math.sqrt(9 + light(x, y)) * normal()),
    9,
    1,
  );
}
const objectsOf = (frame: ReturnType<typeof expose>, options: FrameOptions = {}) =>
  extractFrame(frame, solutions, { flat: perfect, ...options }).slits[0].objects;
const pulls = ({ spectrum }: ExtractedObject, truth: (x: number) => number) =>
  spectrum.flux.map((flux, x) => (flux - truth(x)) / spectrum.error[x]).filter((_, x) => !isBad(spectrum.quality[x]));

describe('an extended object', () => {
  const share = (y: number) => 0.7 * pixelGaussian(y - 55, 8) + 0.3 * pixelGaussian(y - 68, 2);
  const enclosed = (low: number, high: number) => sum(Array.from({ length: high - low }, (_, k) => share(low + k)));

  it('is summed between the given ends, with a hit filled in and honest errors', () => {
    const frame = expose((x, y) => sky(x) + 6000 * share(y));
    frame.data[60 * WIDTH + 300] += 20000;
    const [inner, outer] = objectsOf(frame, {
      apertures: [
        [39.5, 61.5],
        [61.5, 79.5],
      ],
      skySpans: [
        [3, 22],
        [90, 116],
      ],
    });
    for (const [object, truth] of [
      [inner, 6000 * enclosed(40, 62)],
      [outer, 6000 * enclosed(62, 80)],
    ] as const) {
      const found = pulls(object, () => truth);
      expect(found.length).toBe(WIDTH);
      expect(Math.abs(mean(object.spectrum.flux) / truth - 1)).toBeLessThan(0.005);
      expect(Math.abs(standardDeviation(found) - 1)).toBeLessThan(0.1);
      expect(Math.abs(found[300])).toBeLessThan(4);
    }
  });

  it('is found by itself, with its whole flux', () => {
    const objects = objectsOf(expose((x, y) => sky(x) + 4000 * pixelGaussian(y - 60, 6)));
    expect(objects).toHaveLength(1);
    expect(Math.abs(mean(objects[0].spectrum.flux) / 4000 - 1)).toBeLessThan(0.03);
  });
});

it('takes the sky only from the given windows', () => {
  const frame = expose((x, y) => sky(x) + 2000 * pixelGaussian(y - 60, 1.8) + (y > 80 ? 30 : 0));
  const [object] = objectsOf(frame, {
    positions: [60],
    skySpans: [
      [20, 48],
      [70, 79],
    ],
  });
  expect(Math.abs(mean(object.spectrum.flux) / 2000 - 1)).toBeLessThan(0.007);
});

describe('an object without a continuum', () => {
  const lines = (x: number) => 3000 * pixelGaussian(x - 260, 1.5) + 9000 * pixelGaussian(x - 560, 1.5);

  it('is found by its lines, which keep their flux', () => {
    const objects = objectsOf(
      expose((x, y) => sky(x) + lines(x) * pixelGaussian(y - 44.3, 1.8)),
      { lineSources: true },
    );
    expect(objects.map(({ position }) => Math.round(position))).toEqual([44]);
    expect(objects[0].warnings.map(({ code }) => code)).toEqual(['no-continuum']);
    expect(Math.abs(sum(objects[0].spectrum.flux.subarray(554, 567)) / 9000 - 1)).toBeLessThan(0.06);
  });

  it('is not imitated by cosmic rays', () => {
    const frame = expose(sky);
    for (let k = 0; k < 60; k++)
      for (const step of [0, 1, WIDTH, WIDTH + 1].slice(0, 1 + (k % 4)))
        frame.data[(20 + k) * WIDTH + 13 * k + step] += 100 * (k + 2);
    expect(objectsOf(frame, { lineSources: true })).toEqual([]);
  });
});

describe('fringes', () => {
  const fringe = (x: number, y: number) => 1 + 0.08 * Math.sin(x / 7 + 1.5 * Math.sin(y / 9));
  const fringed = (position: number, seed: number) =>
    expose((x, y) => 4 * sky(x) * fringe(x, y) + 500 * pixelGaussian(y - position, 1.8), seed);

  it('cancel in a nodded pair, with honest errors', () => {
    const [first, second] = [fringed(45, 1), fringed(75, 2)];
    const options = { flat: perfect, positions: [45] };
    const [plain] = objectsOf(fringed(45, 1), options);
    subtractNod(first, second, solutions, { ...options, positions: [75] });
    const [object] = objectsOf(first, options);
    const scatter = ({ spectrum }: ExtractedObject) => rms(spectrum.flux.map((flux) => flux - 500));
    expect(scatter(object)).toBeLessThan(0.5 * scatter(plain));
    expect(Math.abs(rms(pulls(object, () => 500)) - 1)).toBeLessThan(0.12);
  });

  it('stay in the flat, also the part that the whole slit shares', () => {
    const lamp = expose((x, y) => (2e4 + 30 * x) * fringe(x, y));
    const errorOf = (fringes: boolean) => {
      const { data } = normaliseFlat(lamp, solutions, { fringes }).flat;
      return rms(imageOf(600, 100, (x, y) => data[(y + 10) * WIDTH + x + 100] - fringe(x + 100, y + 10)).data);
    };
    expect(errorOf(true)).toBeLessThan(0.012);
    expect(errorOf(false)).toBeGreaterThan(0.025);
  });
});

it('finds a faint, curved order beside a bright one', () => {
  const bend = (x: number) => 1e-4 * (x - 400) ** 2;
  const strip = (y: number, low: number) => normalCdf(y - low) - normalCdf(y - low - 30);
  const slits = findSlitsOnFlat(
    expose((x, y) => 40 * x * strip(y - bend(x), 10) + 1.5 * (WIDTH - x) * strip(y - bend(x), 60)),
  );
  expect(slits.map(({ id }) => id)).toEqual([1, 2]);
  expect(Math.abs(evaluatePolynomial(slits[1].lower, 100) - 60 - bend(100))).toBeLessThan(0.2);
});

it('keeps a vignetted end of the slit out of the sky', () => {
  const [object] = objectsOf(expose((x, y) => sky(x) * normalCdf((y - 12) / 5) + 1000 * pixelGaussian(y - 40, 1.8)));
  expect(Math.abs(mean(object.spectrum.flux) / 1000 - 1)).toBeLessThan(0.02);
  expect(rms(pulls(object, () => 1000))).toBeLessThan(1.1);
});

it('flags the columns of a gap between chips', () => {
  const { mask } = normaliseFlat(
    expose((x) => (x >= 400 && x < 430 ? 0 : 2e4)),
    solutions,
  ).flat;
  const flagged = [380, 402, 415, 427, 450].map((x) => isBad(mask[60 * WIDTH + x]));
  expect(flagged).toEqual([false, true, true, true, false]);
});

describe('regions given by hand', () => {
  const star = (y: number, at: number) => 20000 * pixelGaussian(y - at, 2);

  it('keep the rest of a cut star and an unlisted neighbour out of the sky', () => {
    const frame = expose((x, y) => sky(x) + star(y, 50.5) + 5 * star(y, 80));
    const [half] = objectsOf(frame, { apertures: [[30.5, 50.5]] });
    expect(Math.abs(mean(half.spectrum.flux) / 10000 - 1)).toBeLessThan(0.01);
    const [whole] = objectsOf(frame, { positions: [50.5] });
    expect(Math.abs(mean(whole.spectrum.flux) / 20000 - 1)).toBeLessThan(0.01);
  });

  it.each([0, 0.01, 0.03])('take the sky from one narrow window, at a tilt of %s', (slope) => {
    const tilt = { terms: [polynomialOf([0]), polynomialOf([slope])], yScale: 1 };
    const frame = expose((x, y) => sky(x + 97 - slope * (y - 59.5)) + star(y, 60));
    const options: FrameOptions = { flat: perfect, apertures: [[49.5, 70.5]], skySpans: [[9.5, 15.5]] };
    const [object] = extractFrame(frame, [{ ...solutions[0], tilt }], options).slits[0].objects;
    const found = pulls(object, () => 20000);
    expect(found.length).toBeGreaterThan(0.95 * WIDTH);
    expect(Math.abs(mean(object.spectrum.flux) / 20000 - 1)).toBeLessThan(0.01);
    expect(rms(found)).toBeLessThan(1.3);
  });
});
