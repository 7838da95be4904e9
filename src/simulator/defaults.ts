import { createRandom, type Random } from '../numeric/random.js';
import type { DetectorOptions, ExposureOptions, Night, NightOptions, SlitOptions, SourceOptions } from './options.js';

export const DETECTOR: DetectorOptions = {
  length: 1024,
  height: 200,
  amplifiers: [{ gain: 1.6, readNoise: 3.8, biasLevel: 1000 }],
  prescan: 0,
  overscan: 32,
  biasStructure: 1.5,
  biasDrift: 2,
  saturation: 65535,
  pixelResponse: 0.015,
  darkCurrent: 0,
  hotPixels: 0,
  badColumns: [],
  mirrored: false,
  transposed: false,
  pixelType: 'uint16',
};

export const CALIBRATIONS: Night['calibrations'] = {
  biases: 5,
  darks: 0,
  flats: 5,
  arcs: 1,
  flatLevel: 60_000,
  arcLevel: 60_000,
  lamps: ['He', 'Ne', 'Ar'],
};

export function checkedStart(start = '2024-03-10T02:00:00'): string {
  if (Number.isNaN(Date.parse(`${start}Z`))) throw new RangeError(`The start "${start}" is not an ISO 8601 time.`);
  return start;
}

/** Fills in what the options leave out. The seed varies the optics and the sources as well as the noise. */
export function resolveNight(options: NightOptions): Night {
  const { seed = 1, header = {} } = options;
  const start = checkedStart(options.start);
  const detector = { ...DETECTOR, ...options.detector };
  const slits = (options.slits ?? [{}]).map((slit, index) => ({
    ...defaultSlit(index, detector, createRandom(seed, `slit ${index}`)),
    ...slit,
  }));
  if (slits.length === 0) throw new RangeError('A night needs at least one slit.');
  const exposures = (options.exposures ?? [{}]).map((exposure, index) => ({
    ...defaultExposure(index, slits[0], detector, createRandom(seed, `exposure ${index}`)),
    ...exposure,
  }));
  const calibrations = { ...CALIBRATIONS, ...options.calibrations };
  return { seed, start, header, detector, slits, calibrations, exposures };
}

function defaultSlit(index: number, { height }: DetectorOptions, random: Random): SlitOptions {
  return {
    id: index + 1,
    center: (height - 1) / 2 + random.uniform(-1, 1),
    length: 0.88 * height,
    width: 3,
    blur: 0.8,
    centralWavelength: 6430 + random.uniform(-10, 10),
    dispersion: 3 * random.uniform(0.995, 1.005),
    nonlinearity: [random.uniform(0.02, 0.04), random.uniform(-0.008, -0.003)],
    trace: [random.uniform(-2.5, 2.5), random.uniform(1, 2)],
    tilt: random.uniform(0.008, 0.02),
    tiltChange: random.uniform(-0.003, 0.003),
    curvature: random.uniform(1e-4, 2e-4),
    roughness: 0.008,
    gradient: 0.015,
  };
}

function defaultExposure(index: number, slit: SlitOptions, detector: DetectorOptions, random: Random): ExposureOptions {
  const range = slit.dispersion * detector.length;
  const source = (place: number, continuum: number): SourceOptions => ({
    offset: place * Math.min(slit.length, detector.height) + random.uniform(-2, 2),
    continuum,
    temperature: random.uniform(4500, 9000),
    lines: [-0.3, 0, 0.3].map((part, k) => ({
      wavelength: slit.centralWavelength + range * (part + random.uniform(-0.1, 0.1)),
      electrons: continuum * [6, -1.5, 12][k],
    })),
  });
  return {
    name: `science_${index + 1}.fits`,
    target: `Field ${index + 1}`,
    ra: 150.1 + 5 * index,
    dec: -22.4,
    airmass: 1.15,
    exposureTime: 900,
    seeing: random.uniform(3.6, 4.6),
    sky: 150,
    flexure: random.uniform(-0.8, 0.8),
    refraction: random.uniform(-0.5, 0.5),
    cosmicRays: Math.round((detector.length * detector.height) / 4000),
    hits: [],
    sources: [source(-0.27, 900), source(0.02, 4000), source(0.28, 250)],
  };
}
