import { describe, expect, it } from 'vitest';
import { createRandom, mean, rms } from '../../../src/numeric/index.js';
import { Flag } from '../../../src/spectro/detector/mask.js';
import {
  averageOver,
  checkPolarimetricStandard,
  checkRetarderAngles,
  judgeStokes,
  linearPolarisation,
  linearSpectrum,
  measureStokes,
  pairObjects,
  rotateToSky,
  type Beam,
  type Measured,
  type PolarimetricStandard,
  type Retarder,
} from '../../../src/spectro/polarimetry/index.js';

const RADIANS = Math.PI / 180;
const FOUR = [0, 22.5, 45, 67.5];
const EIGHT = [...FOUR, 90, 112.5, 135, 157.5];
const BINS = { start: 4099, step: 2, count: 1900 };

const settings = (angles: number[], retarder: Retarder = 'half-wave') =>
  angles.map((angle, k) => ({ name: `e${k}`, retarder, angle }));

interface Light {
  q?: number;
  u?: number;
  v?: number;
  angles?: number[];
  counts?: number;
  seed?: number;
  /** Of the plate's fast axis, in degrees. */
  axisError?: (wave: number) => number;
  /** The extraordinary beam's gain in each exposure. */
  gain?: (exposure: number) => number;
}

/** Both beams by the first row of the Mueller matrix of a retarder and a polariser, on pixels that differ for each. */
function observe({
  q = 0,
  u = 0,
  v,
  angles = EIGHT,
  counts = 2e4,
  seed = 1,
  axisError = () => 0,
  gain = () => 0.6,
}: Light) {
  const random = createRandom(seed);
  const retardance = v === undefined ? Math.PI : Math.PI / 2;
  const exposures = angles.map((angle, k) => {
    const transparency = random.uniform(0.5, 1);
    const beam = (sign: number) => {
      const shift = random.uniform(0, 2);
      const wave = Float64Array.from({ length: 2000 }, (_, i) => 4000 + shift + 2 * i);
      const expected = wave.map((at) => {
        const twice = 2 * (angle + axisError(at)) * RADIANS;
        const [c, s, cd] = [Math.cos(twice), Math.sin(twice), Math.cos(retardance)];
        const analysed = q * (c * c + s * s * cd) + u * s * c * (1 - cd) + (v ?? 0) * s * Math.sin(retardance);
        return counts * transparency ** (5000 / at) * (sign > 0 ? 1 : (gain(k) * at) / 6000) * (1 + sign * analysed);
      });
      const error = expected.map((value) => Math.sqrt(value + 100));
      return {
        wave,
        error,
        flux: expected.map((value, i) => random.normal(value, error[i])),
        quality: new Uint16Array(2000),
      };
    };
    return { ordinary: beam(1), extraordinary: beam(-1) };
  });
  const modulation = checkRetarderAngles(settings(angles, v === undefined ? 'half-wave' : 'quarter-wave'));
  return { exposures, measure: (bins = BINS) => measureStokes(exposures, modulation, bins) };
}

function expectUnitPulls(measured: Measured | undefined, truth: number) {
  const pulls = measured!.value.map((value, i) => (value - truth) / measured!.error[i]).filter(Number.isFinite);
  expect(pulls.length).toBeGreaterThan(0.9 * measured!.value.length);
  expect(Math.abs(mean(pulls))).toBeLessThan(4.5 / Math.sqrt(pulls.length));
  expect(Math.abs(rms(pulls) - 1)).toBeLessThan(3 / Math.sqrt(pulls.length));
}

describe('checkRetarderAngles', () => {
  it('pairs opposite angles in any order and any turn of the plate', () => {
    expect(checkRetarderAngles(settings([45, 359.9, 112.5, 67.5])).pairs).toEqual([
      { stokes: 'q', plus: 1, minus: 0 },
      { stokes: 'u', plus: 2, minus: 3 },
    ]);
    expect(checkRetarderAngles(settings([315, 45, 225, 135], 'quarter-wave')).pairs).toEqual([
      { stokes: 'v', plus: 1, minus: 0 },
      { stokes: 'v', plus: 2, minus: 3 },
    ]);
  });

  it('leaves out the first exposure of a sequence that was started again', () => {
    const { pairs, warnings } = checkRetarderAngles(settings([0, ...FOUR]));
    expect(pairs[0]).toEqual({ stokes: 'q', plus: 1, minus: 3 });
    expect(warnings).toEqual([{ code: 'exposure-unpaired', message: expect.stringContaining('e0') }]);
  });

  it.each([
    [settings([0, 22.5, 45]), /no exposure at 67.5/],
    [settings([0, 22.5, 45, 60]), /e3 was taken at 60/],
    [settings([0, 22.5, 45, NaN]), /e3 was taken at NaN/],
    [settings([45, 225], 'quarter-wave'), /no exposure at -45/],
    [[...settings(FOUR), ...settings([45], 'quarter-wave')], /linear and circular/],
    [[], /no exposures/],
  ])('refuses a faulty sequence by name: %#', (sequence, message) => {
    expect(() => checkRetarderAngles(sequence)).toThrow(message);
  });
});

describe('pairObjects', () => {
  const seen = (beam: Beam, slit: number, ...offsets: number[]) => offsets.map((offset) => ({ beam, slit, offset }));

  it('keeps only what both beams of every exposure show, and gives no sighting to two objects', () => {
    const exposures = [
      [
        ...seen('ordinary', 1, 3, 0),
        ...seen('extraordinary', 1, 0.4, 3.2),
        ...seen('ordinary', 2, 0),
        ...seen('extraordinary', 2, 0),
      ],
      [
        ...seen('ordinary', 1, 2.5),
        ...seen('extraordinary', 1, 0, 2.8),
        ...seen('ordinary', 2, 4),
        ...seen('extraordinary', 2, 4),
      ],
    ];
    const { objects, unpaired } = pairObjects(exposures);
    const offsets = objects.map((object) =>
      object.flatMap((beams) => [beams.ordinary.offset, beams.extraordinary.offset]),
    );
    expect(offsets).toEqual([
      [3, 3.2, 2.5, 2.8],
      [0, 0, 4, 4],
    ]);
    expect(unpaired.map(({ offset }) => offset)).toEqual([0, 0.4, 0]);
    expect(pairObjects(exposures, 2).objects).toHaveLength(1);
  });
});

describe('measureStokes', () => {
  it.each([
    { q: 0.03, u: -0.015 },
    { q: -0.4, u: 0.55 },
    { q: 0.03, u: 0.05, counts: 200 },
  ])('returns q, u and nulls with unit pulls, through unequal gains and passing cloud: %o', (light) => {
    const stokes = observe(light).measure();
    expectUnitPulls(stokes.q, light.q);
    expectUnitPulls(stokes.u, light.u);
    for (const measured of [stokes.q?.null, stokes.u?.null, stokes.crossNull]) expectUnitPulls(measured, 0);
    expect(judgeStokes(stokes).warnings).toEqual([]);
  });

  it('returns v, whatever the linear polarisation', () => {
    const stokes = observe({ v: -0.01, q: 0.1, u: 0.2, angles: [-45, 45, 45, -45] }).measure();
    expectUnitPulls(stokes.v, -0.01);
    expectUnitPulls(stokes.v?.null, 0);
    expect(linearSpectrum(stokes)).toBeUndefined();
  });

  it('reaches the photon limit and keeps the counts', () => {
    const { exposures, measure } = observe({ gain: () => 1 });
    const { q, intensity } = measure({ start: 5900, step: 200, count: 1 });
    const counts = exposures
      .flatMap(({ ordinary, extraordinary }) => [ordinary, extraordinary])
      .reduce((total, { flux }) => total + 100 * mean(flux.subarray(950, 1050)), 0);
    expect(intensity.value[0] / counts).toBeCloseTo(1, 2);
    expect(q!.error[0] / Math.sqrt(2 / counts)).toBeGreaterThan(0.93);
    expect(q!.error[0] / Math.sqrt(2 / counts)).toBeLessThan(1.1);
  });

  it('gives averages honest errors though neighbouring bins share pixels', () => {
    const pulls = [1, 2, 3, 4, 5].flatMap((seed) => {
      const stokes = observe({ q: 0.02, seed }).measure();
      return Array.from({ length: 60 }, (_, k) => {
        const { value, error } = averageOver(stokes, stokes.q!, [4100 + 60 * k, 4159 + 60 * k]);
        return (value - 0.02) / error;
      });
    });
    expect(Math.abs(rms(pulls) - 1)).toBeLessThan(0.1);
  });

  it('does not take a masked pixel on an emission line for polarisation', () => {
    const { exposures, measure } = observe({ angles: FOUR });
    for (const { wave, flux } of exposures.flatMap(({ ordinary, extraordinary }) => [ordinary, extraordinary])) {
      wave.forEach((at, i) => (flux[i] *= 1 + 3 * Math.exp(-0.5 * ((at - 6000) / 10) ** 2)));
    }
    exposures[0].ordinary.quality.fill(Flag.cosmicRay, 997, 1003);
    exposures[0].ordinary.flux.fill(1e7, 997, 1003);
    const { q } = measure({ start: 5950, step: 100, count: 1 });
    expect(Math.abs(q!.value[0])).toBeLessThan(4 * q!.error[0]);
  });

  it('withholds bins that are too faint, and measures them when they are wider', () => {
    const { measure } = observe({ q: 0.05, counts: 25 });
    expect(judgeStokes(measure()).warnings.map(({ code }) => code)).toContain('too-faint-for-bins');
    expectUnitPulls(measure({ start: 4100, step: 50, count: 76 }).q, 0.05);
  });

  it('warns when a beam’s gain drifts, even with four angles', () => {
    const stokes = observe({ angles: FOUR, gain: (k) => (k === 3 ? 0.61 : 0.6) }).measure();
    expect(judgeStokes(stokes).warnings.map(({ code }) => code)).toEqual(['null-not-zero']);
  });
});

describe('the angle on the sky', () => {
  it('takes out the zero angle, adds the position angle, and stops where the table does', () => {
    // The plate's axis is off by half of what it adds to the angle, the other way.
    const stokes = observe({
      q: 0.1 * Math.cos(40 * RADIANS),
      u: 0.1 * Math.sin(40 * RADIANS),
      axisError: (at) => -(at - 5000) / 1000,
    }).measure();
    const zeroAngle = { wave: [4000, 7800], angle: [-2, 5.6] };
    const sky = rotateToSky(stokes, { positionAngle: 130, zeroAngle });
    const linear = linearSpectrum(sky);
    expectUnitPulls(linear?.angle, 150);
    expectUnitPulls(linear?.degree, 0.1);
    expectUnitPulls(sky.u, 0.1 * Math.sin(300 * RADIANS));
    expect(sky.q?.value.at(-1)).toBeNaN();
  });

  it('removes the bias of the degree at an S/N of 2.5', () => {
    const random = createRandom(3);
    const draws = Array.from({ length: 20000 }, () => ({
      q: random.normal(0.025, 0.01),
      u: random.normal(0, 0.01),
      qError: 0.01,
      uError: 0.01,
    }));
    expect(mean(draws.map(({ q, u }) => Math.hypot(q, u)))).toBeGreaterThan(0.0268);
    expect(Math.abs(mean(draws.map((draw) => linearPolarisation(draw).degree)) - 0.025)).toBeLessThan(0.0003);
    expect(linearPolarisation({ q: 0, u: 0, qError: 1, uError: 1 })).toMatchObject({
      degree: 0,
      angleError: 180 / Math.sqrt(12),
    });
  });
});

describe('checkPolarimetricStandard', () => {
  const objects = [observe({ counts: 500 }).measure(), observe({ q: 0.05, u: 0.001 }).measure()];
  const star = (degree: number, angle: number, band = 'V'): PolarimetricStandard[] => [
    { name: 'far', ra: 0.3, dec: -30, bands: {} },
    { name: 'near', ra: 359.95, dec: -30, bands: { [band]: { degree, degreeError: 0.0002, angle, angleError: 0.1 } } },
  ];
  const pointing = { ra: 0.01, dec: -30 };

  it('finds the brightest object to agree with the nearest star', () => {
    const check = checkPolarimetricStandard(objects, star(0.05, 0.573), pointing);
    expect(check).toMatchObject({ star: 'near', object: 1, band: 'V', polarised: true, warnings: [] });
    expect(Math.abs(check.degreeOffset)).toBeLessThan(3 * check.degreeOffsetError);
  });

  it('measures a departure, across the wrap of the angle', () => {
    const check = checkPolarimetricStandard(objects, star(0.04, 175), pointing);
    expect(check.degreeOffset).toBeCloseTo(0.25, 1);
    expect(check.angleOffset).toBeCloseTo(5.57, 0);
    expect(check.warnings[0].code).toBe('standard-disagrees');
  });

  it('gives the measured degree for an unpolarised star', () => {
    const check = checkPolarimetricStandard(objects, star(0, 0), pointing);
    expect(check).toMatchObject({
      polarised: false,
      angleOffset: 0,
      angleOffsetError: 0,
      degreeOffset: expect.closeTo(0.05, 2),
    });
  });

  it('refuses another field, and a band outside the spectrum', () => {
    expect(() => checkPolarimetricStandard(objects, star(0.05, 0), { ra: 2, dec: -30 })).toThrow(
      /no polarimetric standard/,
    );
    expect(() => checkPolarimetricStandard(objects, star(0.05, 0, 'I'), pointing)).toThrow(/do not cover/);
  });
});
