import { interpolate, sampleAt } from '../../numeric/interpolate.js';
import type { CalibrationOptions, SlitOptions } from '../options.js';
import type { Slit } from '../slit.js';
import { passband } from '../spectrum.js';
import type { ExposureTruth, ObjectTruth } from '../truth.js';
import type { CutSlit, MaskExposureOptions, MaskSetup } from './options.js';
import { efficiency, electronsPerFlux, extinction, standardFlux } from './photometry.js';

/** A slit whose light reaches the detector. Each array has a value per column of the ideal frame. */
export interface SlitTruth extends SlitOptions {
  reference: boolean;
  /** The x of its middle at the grism's reference wavelength, where its y is `center`. */
  x: number;
  /** The y of its middle, and the wavelength there in the arc. */
  centers: number[];
  wavelength: number[];
}

export interface MaskObjectTruth extends ObjectTruth {
  /** Above the atmosphere, in 1e-16 erg/s/cm²/Å. Zero where the filter passes less than half. */
  physicalFlux: number[];
}

export interface MaskExposureTruth extends ExposureTruth {
  options: MaskExposureOptions;
  objects: MaskObjectTruth[];
}

export interface MaskNightTruth {
  version: 1;
  seed: number;
  setup: MaskSetup;
  calibrations: CalibrationOptions;
  /** What the header lists, and what of it the detector sees. */
  mask: CutSlit[];
  slits: SlitTruth[];
  /** The standard star, if there is one, comes last. */
  exposures: MaskExposureTruth[];
  /** Against wavelength: electrons per photon, magnitudes per airmass, and 1e-16 erg/s/cm²/Å. */
  photometry: Record<'wavelength' | 'efficiency' | 'extinction' | 'standardFlux', number[]>;
}

export function slitTruth(slit: Slit, mask: CutSlit[]): SlitTruth {
  const columns = Array.from({ length: slit.columns }, (_, x) => x);
  return {
    ...slit.options,
    reference: mask.some(({ id, reference }) => reference && id === slit.options.id),
    x: (slit.columns - 1) / 2 + (slit.options.shift ?? 0),
    centers: columns.map((x) => slit.centerAt(x)),
    wavelength: columns.map((x) => slit.wavelengthAt(x)),
  };
}

export function maskObjectTruth(
  object: ObjectTruth,
  slit: Slit,
  exposure: MaskExposureOptions,
  { detector, grism, instrument }: MaskSetup,
): MaskObjectTruth {
  const { wavelength, flux, trace } = object;
  const physicalFlux = wavelength.map((at, x) => {
    const passed = passband(slit, at);
    const electrons = (flux[x] * detector.amplifiers[0].gain) / slit.dispersionAt(x);
    return passed < 0.5 ? 0 : electrons / passed / electronsPerFlux(slit, at, exposure);
  });
  const lit = wavelength.flatMap((at, x) => (passband(slit, at) < 0.5 ? [] : x));
  const row =
    instrument === 'vimos'
      ? interpolate(Float64Array.from(wavelength), Float64Array.from(trace), grism.reference)
      : sampleAt(trace, (lit[0] + lit[lit.length - 1]) / 2);
  return { ...object, position: row + detector.prescan, physicalFlux };
}

export function photometryTruth(slit: Slit, { grism: { band } }: MaskSetup): MaskNightTruth['photometry'] {
  const wavelength = Array.from({ length: Math.floor((band[1] - band[0]) / 10) + 1 }, (_, i) => band[0] + 10 * i);
  return {
    wavelength,
    efficiency: wavelength.map((at) => efficiency(slit, at)),
    extinction: wavelength.map(extinction),
    standardFlux: wavelength.map(standardFlux),
  };
}
