import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { Header, readFits, writeFits } from '../../../src/formats/index.js';
import { readExposure } from '../../../src/instruments/exposure.js';
import type { FrameOverrides } from '../../../src/instruments/facts.js';
import { imageHdus } from '../../../src/instruments/frame-headers.js';
import { inferProfile } from '../../../src/instruments/infer/infer-profile.js';
import { profileText } from '../../../src/instruments/infer/profile-text.js';
import { resolveProfile } from '../../../src/instruments/profiles.js';
import { summariseFrame } from '../../../src/instruments/summary.js';
import { median } from '../../../src/numeric/statistics.js';
import { assembleFrame } from '../../../src/spectro/detector/assemble.js';
import { disguise } from '../../support/disguise.js';
import {
  type Camera,
  type Cards,
  expose,
  extensionsOf,
  fileOf,
  HEIGHT,
  READ_NOISE,
  type Scene,
  SCENES,
  WIDTH,
} from './camera.js';

const NIGHT: Scene[] = ['flat', 'flat', 'arc', 'star', 'bias', 'bias'];
const UNBIASED = NIGHT.slice(0, 4);
const ONE: Camera = { grid: [1, 1], gains: [1.8], overscan: 'after' };
const TWO: Camera = { grid: [2, 1], gains: [1.8, 2], overscan: 'after' };

const filesOf = (camera: Camera, scenes = NIGHT) => scenes.map((scene, k) => fileOf(camera, scene, k + 1));

function infer(files: Uint8Array[]) {
  const inference = inferProfile(files.map((bytes) => summariseFrame(bytes, { standards: () => [] })))!;
  const profile = resolveProfile(parse(profileText(inference)));
  expect(profile).toEqual(inference.profile);
  const read = (k = 0, overrides?: FrameOverrides) => readExposure(readFits(files[k]), { profile, overrides });
  const why = (what: string) => inference.detectors[0].guesses.find((guess) => guess.what === what)?.why;
  return { ...inference, ...read(), read, why };
}

/** The first file is a flat. Assembled, it must be the scene again, in electrons and without steps. */
function expectTheFlat(files: Uint8Array[], gains: number[]) {
  const { layout } = infer(files);
  const hdus = imageHdus(readFits(files[0]));
  const { width, height, data, gain } = assembleFrame(
    (hdu) => hdus.find(({ index }) => index === hdu)!.readImage(),
    layout,
  );
  expect([layout.dispersionAxis, width, height, layout.amplifiers.length]).toEqual(['x', WIDTH, HEIGHT, gains.length]);
  expect(Math.abs(gain / gains[0] - 1)).toBeLessThan(0.08);
  const box = (x0: number, y0: number, value: (x: number, y: number) => number) =>
    median(Array.from({ length: 400 }, (_, i) => value(x0 + (i % 40), y0 + Math.floor(i / 40))));
  for (const x0 of [20, 130, 240, 350]) {
    for (const y0 of [45, 105]) {
      const ratio = box(x0, y0, (x, y) => (gains[0] * data[y * width + x]) / SCENES.flat(x, y));
      expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
    }
    expect(Math.abs(box(x0, 0, (x, y) => data[(y % 3) * width + x]))).toBeLessThan(1.5);
  }
  return layout;
}

describe('amplifiers in one image, without a keyword', () => {
  const cameras: [string, Camera][] = [
    ['one', ONE],
    ['two with their overscans last', TWO],
    ['two with overscans outside', { ...TWO, overscan: 'outside' }],
    ['two with overscans between', { ...TWO, overscan: 'between' }],
    ['four in a row', { grid: [4, 1], gains: [1.8, 2, 1.9, 1.7], overscan: 'after' }],
    ['four quadrants', { grid: [2, 2], gains: [1.8, 2, 1.9, 1.7], overscan: 'outside' }],
  ];
  it.each(cameras)('%s', (_, camera) => {
    const { amplifiers } = expectTheFlat(filesOf(camera), camera.gains);
    for (const { readNoise = 0 } of amplifiers) expect(Math.abs(readNoise / READ_NOISE - 1)).toBeLessThan(0.15);
  });
  it.each(cameras)('%s, in a night without biases', (_, camera) => {
    expectTheFlat(filesOf(camera, UNBIASED), camera.gains);
  });

  it('follows a mirrored, transposed and rebinned copy', () => {
    const files = filesOf(TWO).map((bytes) => disguise(bytes, { mirror: 'x', bin: [2, 1], transpose: true }));
    expect(infer(files).layout).toMatchObject({
      dispersionAxis: 'y',
      amplifiers: [
        { data: { y0: 16, y1: 116 }, overscan: { y0: 0, y1: 8 } },
        { data: { y0: 116, y1: 216 }, overscan: { y0: 8, y1: 16 } },
      ],
    });
  });
});

describe('amplifiers in extensions', () => {
  const camera: Camera = { grid: [4, 1], gains: [1.8, 2, 1.9, 1.7], overscan: 'after' };
  const night = (cards: (k: number) => Cards) => NIGHT.map((scene, k) => extensionsOf(camera, scene, k + 1, cards));
  const placed = (k: number) => ({
    DETSEC: `[${[100 * k + 1, 100 * k + 100][k % 2]}:${[100 * k + 100, 100 * k + 1][k % 2]},1:160]`,
  });

  it('places and turns them by DETSEC', () => void expectTheFlat(night(placed), camera.gains));

  it('lays them side by side without it, and warns of gaps', () => {
    const files = night(() => ({}));
    expectTheFlat(files, camera.gains);
    expect(infer(files).facts.warnings).toMatchObject([{ code: 'detector-caution' }]);
  });

  it('reads one chip where the spectrum crosses a gap of unknown width', () => {
    const { layout, facts } = infer(night((k) => ({ ...placed(k), CCDNAME: `chip ${k >> 1}` })));
    expect(layout.amplifiers.map(({ hdu }) => hdu)).toEqual([1, 2]);
    expect(facts.warnings[0].message).toMatch(/gaps/);
  });
});

describe('a header against the pixels', () => {
  const withCards = (cards: Cards, camera = ONE) => infer(filesOf({ ...camera, cards }));

  it('keeps what is right', () => {
    const { layout, profile } = withCards({ GAIN: 1.8, BIASSEC: '[403:416,1:160]', DATASEC: '[1:400,1:160]' });
    expect(layout.amplifiers).toMatchObject([{ gain: 1.8, data: { x1: 400 }, overscan: { x0: 402, x1: 416 } }]);
    expect(profile.readouts?.[0].amplifiers?.[0].gain).toBeUndefined();
  });

  it('overrules DISPAXIS, BIASSEC and GAIN', () => {
    const { layout, why } = withCards({ DISPAXIS: 2, GAIN: 1, BIASSEC: '[1:16,1:160]', DATASEC: '[17:416,1:160]' });
    expect(layout).toMatchObject({
      dispersionAxis: 'x',
      amplifiers: [{ data: { x0: 0, x1: 400 }, overscan: { x0: 400 } }],
    });
    expect(Math.abs(layout.amplifiers[0].gain / 1.8 - 1)).toBeLessThan(0.08);
    expect([why('dispersion axis'), why('overscan'), why('gain')].join()).toMatch(/wrong.*holds light.*does not fit/);
  });

  it('inverts a gain in adu per electron', () => {
    expect(withCards({ GAIN: 1 / 1.8 }).layout.amplifiers[0].gain).toBe(1.8);
  });

  it('reads numbered sections and gains', () => {
    const cards = {
      DSEC11: '[1:200,1:160]',
      DSEC12: '[201:400,1:160]',
      BSEC11: '[403:416,1:160]',
      BSEC12: '[419:432,1:160]',
    };
    expect(withCards({ ...cards, GTGAIN11: 1.8, GTGAIN12: 2 }, TWO).layout.amplifiers).toMatchObject([
      { gain: 1.8, overscan: { x0: 402 } },
      { gain: 2, overscan: { x0: 418 } },
    ]);
  });
});

describe('what a night lacks', () => {
  it('takes the bias level from beyond the slit', () => {
    const [{ overscan, data }] = infer(filesOf({ ...ONE, overscan: 'none' }, UNBIASED)).layout.amplifiers;
    expect(data).toEqual({ x0: 0, x1: WIDTH, y0: 0, y1: HEIGHT });
    expect(Math.max(SCENES.flat(WIDTH, overscan!.y0), SCENES.flat(WIDTH, overscan!.y1 - 1))).toBeLessThan(150);
  });

  it('takes dark columns outside DATASEC as overscan where no light shows their edge', () => {
    const { layout } = infer(filesOf({ ...TWO, cards: { DATASEC: '[1:400,1:160]' } }, ['bias', 'bias']));
    expect(layout.amplifiers).toMatchObject([{ overscan: { x0: 400, x1: 416 } }, { overscan: { x0: 416, x1: 432 } }]);
  });

  it('does not take a padding of zeros for the bias level', () => {
    const files = NIGHT.map((scene, k) => {
      const image = expose(ONE, scene, k + 1);
      image.data.forEach((_, i) => i % image.width < 30 && (image.data[i] = 0));
      return writeFits([{ header: Header.from({}), image }]);
    });
    const { layout, facts } = infer(files);
    expect(facts.biasRemoved).toBeUndefined();
    expect(layout.amplifiers).toMatchObject([{ data: { x1: 400 }, overscan: { x0: 400 } }]);
  });

  it('measures the gain without a pair', () => {
    const { layout, why } = infer(filesOf(ONE, ['flat', 'arc', 'star']));
    expect(Math.abs(layout.amplifiers[0].gain / 1.8 - 1)).toBeLessThan(0.15);
    expect(why('gain')).toMatch(/rise of the noise/);
  });

  it('says that biases alone give neither axis nor gain', () => {
    const { facts } = infer(filesOf(ONE, ['bias', 'bias']));
    expect(facts.warnings.map(({ code }) => code)).toEqual(['gain-assumed', 'dispersion-axis-assumed']);
  });
});

it('finds saturation below the integer limit, and only there', () => {
  const { saturation } = infer(filesOf({ ...ONE, fullScale: 52_000 }, [...NIGHT, 'glare'])).layout;
  expect(saturation).toBeGreaterThan(51_000);
  expect(saturation).toBeLessThanOrEqual(52_000);
  expect(infer(filesOf(ONE)).layout.saturation).toBe(65_535);
});

it('fits a trimmed frame without its bias to the raw ones', () => {
  const { data } = expose({ ...ONE, overscan: 'none' }, 'arc', 9);
  const image = { width: WIDTH, height: HEIGHT, data: Float32Array.from(data, (value) => value - 900) };
  const { read } = infer([...filesOf(ONE), writeFits([{ header: Header.from({}), image }])]);
  const [raw, processed] = [read(0), read(NIGHT.length)];
  expect([raw.facts.biasRemoved, processed.facts.biasRemoved]).toEqual([undefined, true]);
  expect(processed.layout.amplifiers[0].data).toEqual(raw.layout.amplifiers[0].data);
  expect(Math.abs(processed.layout.amplifiers[0].gain / 1.8 - 1)).toBeLessThan(0.15);
});

it('tells a frame without its bias from raw ones of the same size and type by a keyword of its own', () => {
  const floats = (scene: Scene, seed: number, level: number, cards: Cards) => {
    const { width, height, data } = expose(ONE, scene, seed);
    const image = { width, height, data: Float32Array.from(data, (value) => value - level) };
    return writeFits([{ header: Header.from(cards), image }]);
  };
  const { read } = infer([floats('bias', 1, 0, {}), floats('bias', 2, 0, {}), floats('arc', 3, 900, { LEVEL: 1 })]);
  expect([0, 1, 2].map((k) => read(k).facts.biasRemoved)).toEqual([undefined, undefined, true]);
  expect(read(0).profile.readouts?.map(({ dispersionAxis }) => dispersionAxis)).toEqual(['x', 'x']);
});

it('keeps two detectors apart, whatever the order of the files', () => {
  const files = [
    ...filesOf({ ...ONE, cards: { INSTRUME: 'A (blue)' } }),
    ...filesOf({ ...ONE, gains: [3], cards: { INSTRUME: 'B' } }),
  ];
  const { read, profile } = infer(files);
  expect([0, NIGHT.length].map((k) => Math.round(read(k).layout.amplifiers[0].gain))).toEqual([2, 3]);
  expect(infer(files.toReversed()).profile).toEqual(profile);
});

it('lets each guess be overruled for one frame', () => {
  const stated = { dispersionAxis: 'y', dataSection: '[3:390,*]', overscanSection: '[405:410,*]', gain: 4 } as const;
  expect(infer(filesOf(TWO)).read(0, stated).layout).toMatchObject({
    dispersionAxis: 'y',
    amplifiers: [{ data: { x0: 2, x1: 390 }, overscan: { x0: 404, x1: 410 }, gain: 4 }],
  });
});
