import { describe, expect, it } from 'vitest';
import { createRandom } from '../../../src/numeric/random.js';
import { matchMask, multiplexGroups, multiplexOf, turnSlits, type SeenSlit } from '../../../src/spectro/masks/index.js';
import { describeMask, type TestSlit } from './synthetic-mask.js';

const HEIGHT = 2048;

function randomMask(seed: number, count: number): TestSlit[] {
  const random = createRandom(seed, 'mask');
  const pitch = Math.max(40, 1900 / count);
  return Array.from({ length: count }, (_, k) => ({
    id: k + 1,
    x: random.uniform(100, 1900),
    y: 70 + ((pitch * (k + 0.5 + random.uniform(-0.15, 0.15))) % 1900),
    length: pitch * random.uniform(0.4, 0.7),
  }));
}

/** Through optics that turn, squeeze x, and distort by up to 30 pixels along each axis. */
function observe(slits: TestSlit[], seed: number): SeenSlit[] {
  const random = createRandom(seed, 'optics');
  const [turn, squeeze] = [random.uniform(-0.06, 0.06), random.uniform(0.8, 1.2)];
  const [k1, k2] = [0, 1].map(() => (random.uniform() < 0.5 ? -30 : 30));
  return slits.map(({ x, y, length }) => {
    const [a, b] = [(x - 1000) / 1000, (y - 1024) / 1000];
    const [dx, dy] =
      seed % 2 ? [k1 * b * b, k2 * b * a * a] : [(k1 * a * (a * a + b * b)) / 2, (k1 * b * (a * a + b * b)) / 2];
    return {
      x: 2000 + 1000 * (squeeze * a - turn * b) + dx + random.normal(0, 0.3),
      y: 1024 + 1000 * (b + turn * a) + dy + random.normal(0, 0.3),
      length: length + random.normal(0, 0.4),
    };
  });
}

const idsOf = (seen: SeenSlit[], slits: TestSlit[], signs?: number[]) =>
  matchMask(seen, describeMask({ slits }, signs), HEIGHT).match?.slits.map((slit) => slit?.id);

/** FORS's slitlets: evenly spaced, of two lengths in turn. */
const slitlets = (xOf: (k: number) => number, count = 11): TestSlit[] =>
  Array.from({ length: count }, (_, k) => ({ id: k + 1, x: xOf(k), y: 120 + 180 * k, length: k % 2 ? 160 : 177 }));

describe('matchMask', () => {
  it.each([3, 6, 12, 24, 120])('names %i slits at 30 pixels of distortion, in any mirror', (count) => {
    for (let seed = 1; seed <= (count > 50 ? 2 : 12); seed++) {
      const slits = randomMask(seed, count);
      const signs = [seed & 2 ? -1 : 1, seed & 4 ? -1 : 1];
      const ids = idsOf(observe(slits, seed), slits, signs);
      // Three slits may well be ambiguous, but must never be wrong.
      if (ids || count > 3) expect(ids, `seed ${seed}`).toEqual(slits.map(({ id }) => id));
    }
  });

  it('is not misled by missing and spurious slits', () => {
    for (let seed = 1; seed <= 12; seed++) {
      const slits = randomMask(seed, 24);
      const shown = slits.filter(({ id }) => id % 4 !== 0);
      // Nothing can tell a ghost that stands where a missing slit should from that slit.
      const ghosts = randomMask(seed + 100, 24).filter(
        ({ id, x }) => id % 6 === 0 && Math.abs(x - slits[id - 1].x) > 15,
      );
      const expected = [...shown.map(({ id }) => id), ...ghosts.map(() => undefined)];
      expect(idsOf(observe([...shown, ...ghosts], seed), slits), `seed ${seed}`).toEqual(expected);
    }
  });

  it.each([4, 6, 12, 24])('finds no match to another mask of %i slits', (count) => {
    for (let seed = 1; seed <= 12; seed++)
      expect(
        idsOf(observe(randomMask(seed, count), seed), randomMask(seed + 50, count)),
        `seed ${seed}`,
      ).toBeUndefined();
  });

  it('names evenly spaced slitlets unless the pattern is symmetric or could be shifted', () => {
    const scattered = slitlets((k) => 600 + 130 * ((k * k + k) % 7) + 20 * k);
    expect(idsOf(observe(scattered, 1), scattered)).toEqual(scattered.map(({ id }) => id));
    const stairs = slitlets((k) => 500 + 100 * k);
    const outcome = matchMask(observe(stairs, 2), describeMask({ slits: stairs }), HEIGHT);
    expect(outcome).toMatchObject({ failure: 'ambiguous', asDesigned: { slits: stairs.map(({ id }) => ({ id })) } });
    const longer = slitlets((k) => 500 + 50 * k, 19);
    expect(idsOf(observe(longer.slice(0, 11), 2), longer)).toBeUndefined();
  });

  it('does not guess between two slits alike', () => {
    const pair = [300, 900].map((y, k) => ({ id: k + 1, x: 700 + 400 * k, y, length: 80 }));
    expect(matchMask(observe(pair, 1), describeMask({ slits: pair }), HEIGHT).failure).toBe('ambiguous');
    expect(idsOf(observe(pair.slice(1), 1), pair)).toBeUndefined();
  });
});

describe('multiplexing', () => {
  it('counts the spectra on one row, and groups them', () => {
    const slits = [100, 140, 110, 120].map((y, k) => ({ id: k, x: 500 * k, y, length: 40 }));
    expect([2, 3, 4].map((count) => multiplexOf(describeMask({ slits: slits.slice(0, count) }).slits))).toEqual([
      1, 2, 3,
    ]);
    expect(
      multiplexGroups([
        [0, 10],
        [5, 15],
        [10, 20],
        [30, 40],
      ]),
    ).toEqual([0, 1, 0, 0]);
  });
});

describe('turnSlits', () => {
  it('turns anticlockwise by quarters, about the origin or with an image', () => {
    const slit = { id: 1, lower: { x: 3, y: 1 }, upper: { x: 4, y: 2 } };
    expect(turnSlits([slit], 1)).toEqual([{ id: 1, lower: { x: -1, y: 3 }, upper: { x: -2, y: 4 } }]);
    expect(turnSlits([slit], 2, { width: 10, height: 6 })).toEqual([
      { id: 1, lower: { x: 5, y: 3 }, upper: { x: 6, y: 4 } },
    ]);
    expect(turnSlits(turnSlits([slit], 1, { width: 10, height: 6 }), -1, { width: 6, height: 10 })).toEqual([slit]);
  });
});
