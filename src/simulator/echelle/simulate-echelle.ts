import type { Image } from '../../numeric/image.js';
import { createRandom } from '../../numeric/random.js';
import { cosmicRayHits, type Hit } from '../cosmic-rays.js';
import { Detector } from '../detector.js';
import { writePlainFrame, type Observation } from '../plain-dialect.js';
import { READOUT_SECONDS, type SimulatedFrame } from '../simulate-night.js';
import { resolveEchelle } from './defaults.js';
import type { EchelleExposure, EchelleNight, EchelleOptions } from './options.js';
import { arcScene, flatScene, starScene, type EchelleScene } from './scenes.js';
import { Spectrograph } from './spectrograph.js';

/** One value for each column of the ideal frame. */
export interface OrderTruth {
  order: number;
  /** Its y. It may lie off the detector. */
  centre: number[];
  /** Angstrom in air, on the centre. */
  wavelength: number[];
  /** Electrons for each photon on the mirror. */
  efficiency: number[];
}

export interface EchelleTruth {
  version: 1;
  night: EchelleNight;
  /** By rising number, so from red to blue. */
  orders: OrderTruth[];
  /** `flux` is the star's adu of the first amplifier, by order and column. */
  exposures: { frame: string; hits: Hit[]; flux: number[][] }[];
}

/** An echelle's light as arrays, for tests that need no files. */
export interface SimulatedEchelle {
  night: EchelleNight;
  spectrograph: Spectrograph;
  orders: OrderTruth[];
  flat(): EchelleScene;
  arc(): EchelleScene;
  /** Of one of `night.exposures`. */
  star(index?: number): EchelleScene;
  /** Electrons in the ideal frame with photon and read noise, and no other fault. Each `stream` has its own noise. */
  observe(scene: EchelleScene, stream?: string): Image;
}

export function simulateEchelle(options: EchelleOptions = {}): SimulatedEchelle {
  const night = resolveEchelle(options);
  const { length, height, amplifiers } = night.detector;
  const spectrograph = new Spectrograph(night.optics, night.detector);
  const orders = spectrograph.orders.map((order) => {
    const wavelength = Array.from({ length }, (_, x) => spectrograph.wavelengthAt(order, x));
    const centre = wavelength.map((_, x) => spectrograph.centreAt(order, x));
    return { order, centre, wavelength, efficiency: wavelength.map((at) => spectrograph.efficiency(order, at)) };
  });
  return {
    night,
    spectrograph,
    orders,
    flat: () => flatScene(spectrograph, night),
    arc: () => arcScene(spectrograph, night),
    star: (index = 0) => starScene(spectrograph, night.exposures[index]),
    observe({ light }, stream = '') {
      const random = createRandom(night.seed, `observe ${stream}`);
      const data = new Float32Array(light.length);
      for (let i = 0; i < data.length; i++)
        data[i] = random.poisson(light[i]) + random.normal(0, amplifiers[0].readNoise);
      return { width: length, height, data };
    },
  };
}

interface Shot extends Omit<Observation, 'start'> {
  name: string;
  exposure?: EchelleExposure;
  light?: Float64Array;
  hits?: Hit[];
}

function calibrationShots({ night: { calibrations, exposures }, flat, arc }: SimulatedEchelle): Shot[] {
  const series = [
    { kind: 'bias', count: calibrations.biases, exposureTime: 0 },
    {
      kind: 'dark',
      count: calibrations.darks,
      exposureTime: calibrations.darkTime ?? exposures[0]?.exposureTime ?? 600,
    },
    { kind: 'flat', count: calibrations.flats, exposureTime: 6, scene: flat },
    { kind: 'arc', count: calibrations.arcs, exposureTime: 10, scene: arc },
  ] satisfies (Omit<Shot, 'name'> & { count: number; scene?: () => EchelleScene })[];
  return series.flatMap(({ kind, count, exposureTime, scene }) => {
    const light = count > 0 ? scene?.().light : undefined;
    return Array.from({ length: count }, (_, index) => ({
      name: `${kind}_${index + 1}.fits`,
      kind,
      exposureTime,
      light,
    }));
  });
}

/** Raw FITS frames of an echelle that has no profile, and the truth about them. The same options give the same bytes. */
export function simulateEchelleNight(options: EchelleOptions = {}): { frames: SimulatedFrame[]; truth: EchelleTruth } {
  const echelle = simulateEchelle(options);
  const { night, orders } = echelle;
  const { seed, detector: chip } = night;
  const shots = calibrationShots(echelle);
  const duration = ({ exposureTime }: Shot) => 1000 * (exposureTime + READOUT_SECONDS);
  let clock = shots.reduce((time, shot) => time - duration(shot), Date.parse(`${night.start}Z`));

  const exposures = night.exposures.map((exposure, index) => {
    const { name, exposureTime, cosmicRays } = exposure;
    const { light, electrons } = echelle.star(index);
    const hits = cosmicRayHits(cosmicRays, chip, createRandom(seed, `rays ${name}`));
    shots.push({ name, kind: 'science', exposureTime, exposure, light, hits });
    return { frame: name, hits, flux: electrons.map((order) => Array.from(order, (e) => e / chip.amplifiers[0].gain)) };
  });

  const detector = new Detector(chip, seed);
  const header = { INSTRUME: 'SIMECH', GRISM: undefined, SLIT: undefined, GRATING: 'ECHELLE', ...night.header };
  const setup = {
    detector: chip,
    header,
    slits: [{ width: night.optics.lineWidth }],
    calibrations: { lamps: ['ThAr'] },
  };
  const frames = shots.map((shot) => {
    const start = new Date(clock);
    clock += duration(shot);
    const readouts = detector.expose(shot.light, shot.exposureTime, shot.hits ?? [], createRandom(seed, shot.name));
    return { name: shot.name, kind: shot.kind, bytes: writePlainFrame({ ...shot, start }, readouts, setup) };
  });
  return { frames, truth: { version: 1, night, orders, exposures } };
}
