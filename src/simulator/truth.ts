import { sampleAt } from '../numeric/interpolate.js';
import type { Hit } from './cosmic-rays.js';
import type { Detector } from './detector.js';
import type { Night } from './options.js';
import type { SourceColumn } from './source.js';

/** One object in one exposure. Each array has a value per detector column, by rising wavelength. */
export interface ObjectTruth {
  slit: number;
  /** The raw position across the dispersion at mid-spectrum, as OBJPOS gives it. */
  position: number;
  /** The y of the object in the ideal frame. */
  trace: number[];
  /** Angstrom in air, topocentric. */
  wavelength: number[];
  /** Adu of the first amplifier for the whole exposure, with an even slit and even pixels. */
  flux: number[];
  /** Adu in one pixel at the object's position. */
  sky: number[];
  /** One sigma of `flux` for an optimal extraction that knows the profile, the sky and the calibrations exactly. */
  optimalNoise: number[];
}

export interface ExposureTruth {
  frame: string;
  /** The pixels struck by cosmic rays, in the ideal frame. */
  hits: Hit[];
  objects: ObjectTruth[];
}

export interface NightTruth {
  version: 1;
  /** The options, with every default filled in. */
  night: Night;
  exposures: ExposureTruth[];
}

/** Expected electrons in each pixel of the ideal frame. */
export interface Scene {
  sky: Float64Array;
  /** The sky and every source. */
  light: Float64Array;
  exposureTime: number;
}

export function objectTruth(slit: number, columns: SourceColumn[], scene: Scene, detector: Detector): ObjectTruth {
  const { length, height, amplifiers } = detector.options;
  const { gain } = amplifiers[0];
  const trace = columns.map(({ y }) => y);
  const nearestRow = (y: number) => Math.min(height - 1, Math.max(0, Math.round(y)));
  return {
    slit,
    position: detector.rawPosition(sampleAt(trace, (length - 1) / 2)),
    trace,
    wavelength: columns.map(({ wavelength }) => wavelength),
    flux: columns.map(({ flux }) => flux / gain),
    sky: columns.map(({ y }, x) => scene.sky[nearestRow(y) * length + x] / gain),
    optimalNoise: columns.map((column, x) => optimalNoise(column, x, scene, detector) / gain),
  };
}

/** The Cramér-Rao bound on the flux of one column, in electrons. */
function optimalNoise({ shares, firstRow }: SourceColumn, x: number, scene: Scene, detector: Detector): number {
  const { length, pixelType } = detector.options;
  let information = 0;
  shares.forEach((share, row) => {
    const i = (firstRow + row) * length + x;
    const { gain, readNoise } = detector.amplifierAt(x, firstRow + row);
    const rounding = pixelType === 'uint16' ? (gain * gain) / 12 : 0;
    const electrons = scene.light[i] * detector.response[i] + scene.exposureTime * detector.darkRate[i];
    information += (share * detector.response[i]) ** 2 / (electrons + readNoise * readNoise + rounding);
  });
  return 1 / Math.sqrt(information);
}
