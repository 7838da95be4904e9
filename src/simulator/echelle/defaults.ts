import { standardNamed } from '../../instruments/standards.js';
import { interpolate } from '../../numeric/interpolate.js';
import { createRandom, type Random } from '../../numeric/random.js';
import { builtInReferences } from '../../runner/reference-tables.js';
import { checkedStart, DETECTOR } from '../defaults.js';
import type { Line } from '../lines.js';
import type { EchelleDesign, EchelleExposure, EchelleNight, EchelleOptics, EchelleOptions } from './options.js';

const STANDARD = 'GD 71';
/** One line that no list holds for so many that one does. */
const LISTED_PER_STRAY = 10;

const FIBRE: EchelleOptics = {
  orders: [34, 45],
  gratingConstant: 224_600,
  blazeTangent: 2,
  focalLength: 7000,
  blazeShift: 0,
  distortion: 1.5,
  crossDisperser: 'prism',
  rows: [212, 32],
  bow: 9,
  feed: 'fibre',
  slitLength: 3,
  blur: 0.9,
  lineWidth: 2.8,
  tilt: 0,
  tiltChange: 0,
  curvature: 0,
  scatter: 0.03,
  peakEfficiency: 0.15,
  mirrorDiameter: 3.6,
  dimmed: {},
};

const SLIT = { feed: 'slit', crossDisperser: 'grating', slitLength: 18, blur: 0.7 } as const;

/** After a Shelyak eShel, the blue arm of UVES, and the visible arm of X-shooter, each cut down to a few orders. */
const DESIGNS: Record<EchelleDesign, { height: number; optics: EchelleOptics }> = {
  fibre: { height: 256, optics: FIBRE },
  slit: {
    height: 360,
    optics: {
      ...FIBRE,
      ...SLIT,
      orders: [108, 117],
      gratingConstant: 465_000,
      blazeTangent: 4,
      focalLength: 11_000,
      rows: [315, 42],
      bow: 3,
      tilt: 0.01,
    },
  },
  tilted: {
    height: 340,
    optics: {
      ...FIBRE,
      ...SLIT,
      orders: [22, 29],
      gratingConstant: 136_000,
      blazeTangent: 1.4,
      focalLength: 6500,
      crossDisperser: 'prism',
      rows: [283, 45],
      bow: 14,
      tilt: 0.15,
      tiltChange: 0.03,
      curvature: 1e-3,
    },
  },
};

/** Fills in what the options leave out. The seed varies the optics and the stars as well as the noise. */
export function resolveEchelle(options: EchelleOptions): EchelleNight {
  const { seed = 1, header = {}, design = 'fibre', standard } = options;
  const { height, optics: usual } = DESIGNS[design];
  const random = createRandom(seed, 'optics');
  const lift = random.uniform(-2, 2);
  const optics: EchelleOptics = {
    ...usual,
    gratingConstant: usual.gratingConstant * random.uniform(0.998, 1.002),
    focalLength: usual.focalLength * random.uniform(0.98, 1.02),
    blazeShift: random.uniform(-20, 20),
    bow: usual.bow * random.uniform(0.8, 1.2),
    rows: [usual.rows[0] + lift, usual.rows[1] + lift],
    ...options.optics,
  };
  const [lowest, highest] = optics.orders;
  if (!(Number.isInteger(lowest) && Number.isInteger(highest) && lowest >= 1 && highest > lowest))
    throw new RangeError(`The orders must be two rising whole numbers, not ${lowest} and ${highest}.`);
  const asked = [...(options.exposures ?? [{}])];
  if (standard) asked.push({ ...standardExposure(), ...(standard === true ? {} : standard) });
  return {
    seed,
    start: checkedStart(options.start),
    header,
    optics,
    detector: { ...DETECTOR, height, ...options.detector },
    calibrations: {
      biases: 3,
      darks: 0,
      flats: 3,
      arcs: 1,
      flatLevel: 60_000,
      arcLevel: 80_000,
      ...options.calibrations,
    },
    exposures: asked.map((exposure, index) => ({
      ...defaultExposure(index, optics, createRandom(seed, `exposure ${index}`)),
      ...exposure,
    })),
  };
}

function defaultExposure(index: number, { gratingConstant, orders }: EchelleOptics, random: Random): EchelleExposure {
  const [blue, red] = [gratingConstant / (orders[1] + 0.5), gratingConstant / (orders[0] - 0.5)];
  const pixel = (red - blue) / (orders[1] - orders[0] + 1) / 700;
  return {
    name: `science_${index + 1}.fits`,
    target: `Star ${index + 1}`,
    ra: 150.1 + 5 * index,
    dec: -22.4,
    airmass: 1.4,
    exposureTime: 600,
    flux: (wavelength) => 8e-14 * (wavelength / 5500) ** -1.2,
    lines: Array.from({ length: 40 }, () => [random.uniform(blue, red), pixel * random.uniform(0.3, 1.5)]),
    velocity: 0,
    seeing: random.uniform(3.2, 4),
    offset: random.uniform(-1, 1),
    sky: 0,
    cosmicRays: 20,
  };
}

function standardExposure(): Partial<EchelleExposure> {
  const references = builtInReferences();
  const star = standardNamed(STANDARD, references.standards());
  if (!star) throw new Error(`${STANDARD} is missing from the built-in standards.`);
  const { wave, value } = references.standardFlux(star);
  const flux = (wavelength: number) => interpolate(wave, value, wavelength);
  const { name: target, ra, dec } = star;
  return { name: 'standard.fits', target, ra, dec, airmass: 1.15, exposureTime: 1800, flux, lines: [] };
}

/** The built-in thorium and argon lines as one lamp might show them: at other strengths, and among unlisted ones. */
export function thoriumArgonLines(seed: number): Line[] {
  const random = createRandom(seed, 'lamp');
  const { Th, Ar } = builtInReferences().lines();
  const listed = [...Th, ...Ar].map(({ wavelength, strength }): Line => {
    return [wavelength, strength * Math.exp(random.normal(0, 0.5))];
  });
  const strays = listed
    .filter((_, index) => index % LISTED_PER_STRAY === 0)
    .map(([wavelength]): Line => [wavelength + random.uniform(-30, 30), random.uniform(3, 30)]);
  return [...listed, ...strays];
}
