import type { Line } from '../lines.js';
import type { DetectorOptions, NightOptions } from '../options.js';

// Positions refer to the ideal frame of ../options.ts: wavelength rises with x in every order.

export interface EchelleOptics {
  /** The lowest and the highest order that reach the detector. */
  orders: [number, number];
  /** Angstrom: the order's number times the wavelength of its blaze peak. */
  gratingConstant: number;
  /** The tangent of the blaze angle: 2 for an R2 grating. */
  blazeTangent: number;
  /** Of the camera, in pixels. */
  focalLength: number;
  /** Pixels from the detector's middle to the blaze peaks. */
  blazeShift: number;
  /** The camera's cubic distortion along the orders: pixels at the detector's ends. */
  distortion: number;
  /** A prism crowds the red orders and a grating the blue ones. */
  crossDisperser: 'prism' | 'grating';
  /** The y of the blaze peak in the lowest order, which is the reddest, and in the highest. */
  rows: [number, number];
  /** Pixels by which an order's ends lie above its middle. */
  bow: number;
  /** A fibre gives every source one profile. In a slit a star has the seeing's, and lamps and sky fill its length. */
  feed: 'fibre' | 'slit';
  /** Across the order, the fibre or slit is a box of `slitLength` pixels blurred by a Gaussian of sigma `blur`. */
  slitLength: number;
  blur: number;
  /** FWHM in pixels of a Gaussian line, before the pixels sum it. */
  lineWidth: number;
  /** A line moves `(tilt + tiltChange u) s + curvature s²` pixels in x, at s pixels above the order's centre. */
  tilt: number;
  tiltChange: number;
  curvature: number;
  /** Light spread widely over the detector, as a share of that in the orders. */
  scatter: number;
  /** Electrons for each photon on the mirror, at the best order's blaze peak. */
  peakEfficiency: number;
  /** Metres. */
  mirrorDiameter: number;
  /** Factors on the light of single orders, by number: 0 removes one. */
  dimmed: Record<number, number>;
}

export interface EchelleCalibrations {
  /** Numbers of frames. */
  biases: number;
  darks: number;
  flats: number;
  arcs: number;
  /** Seconds of a dark. Unset: as the first exposure. */
  darkTime?: number;
  /** Electrons in the brightest pixel of a flat, and at the peak of an arc line of strength 1000 on the blaze. */
  flatLevel: number;
  arcLevel: number;
  /** Replaces the thorium and argon lines. */
  arcLines?: readonly Line[];
}

export interface EchelleExposure {
  /** The file name. */
  name: string;
  target: string;
  /** Degrees. */
  ra: number;
  dec: number;
  airmass: number;
  exposureTime: number;
  /** Erg/s/cm2/Angstrom above the atmosphere. It must be smooth over a line's width. */
  flux(wavelength: number): number;
  /** Unresolved lines, at rest: the equivalent width is in Angstrom, and positive for absorption. */
  lines: readonly (readonly [wavelength: number, equivalentWidth: number])[];
  /** Km/s by which the lines recede from the telescope. */
  velocity: number;
  /** In a slit: the star's FWHM, and its place above the order's centre, in pixels. */
  seeing: number;
  offset: number;
  /** Electrons per column of an even sky that fills the slit, at the best order's blaze peak. */
  sky: number;
  cosmicRays: number;
}

export const ECHELLE_DESIGNS = ['fibre', 'slit', 'tilted'] as const;
export type EchelleDesign = (typeof ECHELLE_DESIGNS)[number];

export interface EchelleOptions extends Pick<NightOptions, 'seed' | 'start' | 'header'> {
  /** The defaults of `optics` and `detector`. */
  design?: EchelleDesign;
  optics?: Partial<EchelleOptics>;
  detector?: Partial<DetectorOptions>;
  calibrations?: Partial<EchelleCalibrations>;
  exposures?: Partial<EchelleExposure>[];
  /** Adds standard.fits, an exposure of GD 71. */
  standard?: boolean | Partial<EchelleExposure>;
}

/** Options with nothing left out. */
export interface EchelleNight extends Required<Pick<NightOptions, 'seed' | 'start' | 'header'>> {
  optics: EchelleOptics;
  detector: DetectorOptions;
  calibrations: EchelleCalibrations;
  exposures: EchelleExposure[];
}
