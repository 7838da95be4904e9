import { describe, expect, it } from 'vitest';
import { Header, writeFits } from '../../src/formats/index.js';
import type { HeaderValues } from '../../src/instruments/header-values.js';
import { type FrameSummary, summariseFrame } from '../../src/instruments/summary.js';
import { sortedFrames } from '../../src/planner/sorted-frames.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';

const [LENGTH, ROWS] = [480, 160];
type Light = (x: number, y: number) => number;
const bell = (offset: number, sigma: number) => Math.exp(-0.5 * (offset / sigma) ** 2);
const comb = (places: number[], x: number, sigma = 1.5) => places.reduce((sum, at) => sum + bell(x - at, sigma), 0);
const [ARC, SKY] = [
  [40, 75, 131, 170, 222, 290, 333, 401, 440],
  [58, 110, 150, 200, 260, 310, 370, 420],
];
const lamp = (x: number) => 30_000 * bell(x - 400, 170);

const LIGHT = {
  none: () => 0,
  arc: (x, y) => 9000 * comb(ARC, x + 0.03 * y),
  wideArc: (x) => 9000 * comb([85, 180, 335, 400], x, 7),
  flat: lamp,
  fringes: (x, y) => lamp(x) * (1 + 0.15 * Math.sin(x / 3 + 3 * Math.sin(y / 17))),
  orders: (x, y) => lamp(x) * comb([45, 115], y, 7),
  twilight: (x) => 0.4 * lamp(x) * (1 - 0.5 * comb(SKY, x, 2)),
  even: () => 20_000,
  sky: (x) => 20 + 900 * comb(SKY, x),
  star: (x, y) => 20 + 900 * comb(SKY, x) + 400 * bell(y - 70 - 0.01 * x, 2),
  faint: (x, y) => 20 + 3000 * comb(SKY, x) + 15 * bell(y - 70, 2),
  field: (x, y) =>
    300 + ARC.reduce((sum, at) => sum + 2000 * bell(Math.hypot(x - at, y - 20 - ((at * 7) % 120)), 2), 0),
} satisfies Record<string, Light>;
type Shot = [light: keyof typeof LIGHT, header?: HeaderValues];

let seed = 1;
const uniform = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
const normal = () => 2 * (uniform() + uniform() + uniform() - 1.5);

/** Two amplifiers, 300 adu apart, and no overscan. */
function image(light: Light, from: number, to: number, transposed: boolean) {
  const length = to - from;
  const data = new Uint16Array(length * ROWS);
  for (let y = 0; y < ROWS; y++) {
    for (let x = from; x < to; x++) {
      const signal = light(x, y);
      const value = (x < LENGTH / 2 ? 1000 : 1300) + signal + Math.sqrt(16 + signal / 1.5) * normal();
      data[transposed ? (x - from) * ROWS + y : y * length + x - from] = value;
    }
  }
  return transposed ? { width: ROWS, height: length, data } : { width: length, height: ROWS, data };
}

const LAYOUTS = {
  'along x': (light: Light) => [image(light, 0, LENGTH, false)],
  'along y': (light: Light) => [image(light, 0, LENGTH, true)],
  'in extensions': (light: Light) => [0, LENGTH / 2].map((from) => image(light, from, from + LENGTH / 2, false)),
};

function readNight(summaries: FrameSummary[]) {
  const frames = summaries.map((summary, i) => ({ id: `${i}`, name: `${i}`, sha256: `${i}`, summary }));
  return sortedFrames(frames, builtInReferences());
}

describe.each(Object.entries(LAYOUTS))('a night with the dispersion %s', (_, imagesOf) => {
  const summaries = new Map<string, FrameSummary>();
  function summaryOf([light, header = {}]: Shot): FrameSummary {
    const hdus = () => imagesOf(LIGHT[light]).map((image) => ({ header: Header.from({}), image }));
    const summary = summaries.get(light) ?? summariseFrame(writeFits(hdus()), builtInReferences());
    summaries.set(light, summary);
    return { ...summary, header };
  }
  const USUAL: Shot[] = [['none'], ['flat'], ['arc', { IMAGETYP: 'arc' }], ['star']];
  const target = (EXPTIME: number) => ({ IMAGETYP: 'object', OBJECT: 'NGC 1', EXPTIME });

  it.each<[...Shot, string]>([
    ['none', {}, 'bias'],
    ['none', { EXPTIME: 600 }, 'dark'],
    ['none', { IMAGETYP: 'flat' }, 'flat, left out'],
    ['none', { ...target(10), OBJECT: 'dome flat' }, 'flat, left out'],
    ['arc', {}, 'arc'],
    ['arc', target(5), 'arc'],
    ['arc', { IMAGETYP: 'flat' }, 'arc'],
    ['arc', { IMAGETYP: 'dark', EXPTIME: 30 }, 'arc'],
    ['arc', { IMAGETYP: 'bias', EXPTIME: 0 }, 'bias, left out'],
    ['arc', { IMAGETYP: 'arc', OBJECT: 'focus 3' }, 'unknown'],
    ['arc', { IMAGETYP: 'arc', BUNIT: 'erg/s/cm2/A' }, 'unknown'],
    ['wideArc', { IMAGETYP: 'arc' }, 'arc'],
    ['wideArc', {}, 'arc'],
    ['flat', { IMAGETYP: 'arc' }, 'flat'],
    ['flat', target(5), 'flat'],
    ['fringes', {}, 'flat'],
    ['fringes', { IMAGETYP: 'flat' }, 'flat'],
    ['orders', { IMAGETYP: 'flat' }, 'flat'],
    ['orders', { ...target(5), LAMPS: 'quartz' }, 'flat'],
    ['twilight', target(5), 'flat, left out'],
    ['even', {}, 'image'],
    ['even', { IMAGETYP: 'flat' }, 'flat'],
    ['field', target(30), 'image'],
    ['sky', target(20), 'science'],
    ['sky', { ...target(20), LAMPS: 'Ne' }, 'science'],
    ['faint', {}, 'science'],
    ['star', { ...target(20), LAMPS: 'Ne' }, 'science'],
    ['star', { ...target(20), LAMPS: 'quartz' }, 'science'],
    ['star', { OBJECT: 'Feige 110' }, 'standard'],
  ])('takes %s with %j for %s', (light, header, wanted) => {
    const [{ kind, unusable, why }] = readNight([[light, header] as Shot, ...USUAL].map(summaryOf));
    expect(unusable ? `${kind}, left out` : kind, why).toBe(wanted);
  });

  it('is read from summaries that an earlier release stored', () => {
    const shots: Shot[] = [['arc', { OBJECT: 'arc' }], ['star'], ['flat', { IMAGETYP: 'flat' }]];
    const old = shots
      .map(summaryOf)
      .map((s) => ({ ...s, survey: undefined, pixels: { ...s.pixels!, scene: undefined } }));
    expect(readNight(old).map(({ kind }) => kind)).toEqual(['arc', 'science', 'flat']);
  });

  it("is not split by the jitter of a grating's angle, but is by another angle", () => {
    const read = readNight([5.012, 5.0, 5.004, 5.3].map((GRANGLE) => summaryOf(['arc', { GRANGLE }])));
    expect(read.map(({ facts }) => facts.setting)).toEqual(['5', '5', '5', '5.3']);
  });
});
