import { createRandom } from '../numeric/random.js';
import { cosmicRayHits, type Hit } from './cosmic-rays.js';
import { resolveNight } from './defaults.js';
import { Detector } from './detector.js';
import { arcSpectrum, fillSlits, flatSpectrum } from './illumination.js';
import type { Night, NightOptions } from './options.js';
import { writePlainFrame, type Observation, type SimulatedKind } from './plain-dialect.js';
import { renderScene } from './scene.js';
import { Slit } from './slit.js';
import type { ExposureTruth, NightTruth } from './truth.js';

export interface SimulatedFrame {
  name: string;
  kind: SimulatedKind;
  bytes: Uint8Array;
}

export interface SimulatedNight {
  frames: SimulatedFrame[];
  truth: NightTruth;
}

/** A frame before the detector has seen it. */
interface Shot extends Observation {
  name: string;
  light?: Float64Array;
  hits?: Hit[];
}

export const READOUT_SECONDS = 40;
/** Calibrations end this long before the first science exposure. */
const CALIBRATION_LEAD_SECONDS = 3600;

/** Raw FITS frames of one night and the truth about them. The same options give the same bytes. */
export function simulateNight(options: NightOptions = {}): SimulatedNight {
  const night = resolveNight(options);
  const { seed } = night;
  const detector = new Detector(night.detector, seed);
  const slits = night.slits.map((slit) => new Slit(slit, night.detector.length, createRandom(seed, `jaws ${slit.id}`)));

  const shots = calibrationShots(night, slits);
  const exposures: ExposureTruth[] = [];
  let clock = Date.parse(`${night.start}Z`);
  for (const exposure of night.exposures) {
    const { name, exposureTime, cosmicRays } = exposure;
    const { light, objects } = renderScene(exposure, slits, detector);
    const hits = [...cosmicRayHits(cosmicRays, night.detector, createRandom(seed, `rays ${name}`)), ...exposure.hits];
    shots.push({ name, kind: 'science', start: new Date(clock), exposureTime, exposure, light, hits });
    exposures.push({ frame: name, hits, objects });
    clock += 1000 * (exposureTime + READOUT_SECONDS);
  }

  const frames = shots.map((shot) => {
    const readouts = detector.expose(shot.light, shot.exposureTime, shot.hits ?? [], createRandom(seed, shot.name));
    return { name: shot.name, kind: shot.kind, bytes: writePlainFrame(shot, readouts, night) };
  });
  return { frames, truth: { version: 1, night, exposures } };
}

export function calibrationShots(
  night: Pick<Night, 'start' | 'calibrations' | 'detector' | 'exposures'>,
  slits: Slit[],
): Shot[] {
  const { calibrations, detector } = night;
  const series = [
    { kind: 'bias', count: calibrations.biases, exposureTime: 0 },
    { kind: 'dark', count: calibrations.darks, exposureTime: night.exposures[0]?.exposureTime ?? 900 },
    { kind: 'flat', count: calibrations.flats, exposureTime: 10, lamp: flatSpectrum },
    { kind: 'arc', count: calibrations.arcs, exposureTime: 5, lamp: arcSpectrum },
  ] satisfies { kind: SimulatedKind; count: number; exposureTime: number; lamp?: typeof arcSpectrum }[];
  const duration = series.reduce(
    (total, { count, exposureTime }) => total + count * (exposureTime + READOUT_SECONDS),
    0,
  );
  let clock = Date.parse(`${night.start}Z`) - 1000 * (CALIBRATION_LEAD_SECONDS + duration);
  return series.flatMap(({ kind, count, exposureTime, lamp }) => {
    const light = lamp && count > 0 ? fillSlits(slits, (slit) => lamp(slit, calibrations), detector) : undefined;
    return Array.from({ length: count }, (_, index) => {
      const start = new Date(clock);
      clock += 1000 * (exposureTime + READOUT_SECONDS);
      return { name: `${kind}_${index + 1}.fits`, kind, start, exposureTime, light };
    });
  });
}
