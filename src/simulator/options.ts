import type { Lamp, Line } from './lines.js';

// Everything is described in an ideal frame: x runs from blue to red, y along the slits, and pixel centres are on
// integers from 0. The read-out alone mirrors, transposes and splits it. Wavelengths are Angstrom in air.

export interface DetectorOptions {
  /** Light-sensitive pixels along the dispersion and across it. */
  length: number;
  height: number;
  /** One amplifier gives a single image, several give an extension each. Gain is in electrons per adu, noise in electrons. */
  amplifiers: { gain: number; readNoise: number; biasLevel: number }[];
  /** Raw columns before and after each amplifier's data. */
  prescan: number;
  overscan: number;
  /** Adu: the size of the fixed bias pattern, and of the level's wander between frames and along the read-out. */
  biasStructure: number;
  biasDrift: number;
  /** The raw adu at which pixels are cut flat. */
  saturation: number;
  /** Relative rms of the pixels' sensitivity. */
  pixelResponse: number;
  /** Electrons per second and pixel. */
  darkCurrent: number;
  hotPixels: number;
  /** The x of columns that are all but dead. */
  badColumns: number[];
  /** Wavelength falls with the raw pixel number. */
  mirrored: boolean;
  /** The dispersion runs along raw y. */
  transposed: boolean;
  pixelType: 'uint16' | 'float32';
}

export interface SlitOptions {
  id: number;
  /** The y of the slit's middle at the middle column, and its length in pixels. It may overfill the detector. */
  center: number;
  length: number;
  /** A line is a box of `width` pixels, blurred by a Gaussian of sigma `blur`. */
  width: number;
  blur: number;
  /** Wavelength and Angstrom per pixel at the middle of the slit and of the detector. */
  centralWavelength: number;
  dispersion: number;
  /** Pixels by which the whole spectrum lies to the red of the detector's middle, as for a slit off the axis. */
  shift?: number;
  /** Angstrom: where a filter passes half. */
  band?: [number, number];
  /** Terms in u², u³, ... as shares of half the wavelength range, where u runs from -1 to 1 along the detector. */
  nonlinearity: number[];
  /** The shift of the slit's image in y: pixels times u, u², ... */
  trace: number[];
  /** A line moves `(tilt + tiltChange u) s + curvature s²` pixels in x, at s pixels from the slit's middle. */
  tilt: number;
  tiltChange: number;
  curvature: number;
  /** Relative rms of the slit's transmission, and its change from the middle to one end. */
  roughness: number;
  gradient: number;
}

export interface SourceLine {
  wavelength: number;
  /** In the whole unresolved line; negative for absorption. */
  electrons: number;
  /** Its width along the slit over the continuum's. */
  widthFactor?: number;
}

export interface SourceOptions {
  /** The slit's id; the first slit if absent. */
  slit?: number;
  /** Pixels from the slit's middle. */
  offset: number;
  /** Electrons per column at the central wavelength, and the temperature of the black body in kelvin. */
  continuum: number;
  temperature?: number;
  /** Electrons per Angstrom, in place of the black body. */
  spectrum?: (wavelength: number) => number;
  lines?: SourceLine[];
  /** The share of the continuum and the lines that reaches this slit, as in one beam of a polarimeter. */
  share?: (wavelength: number) => number;
}

export interface ExposureOptions {
  /** The file name. */
  name: string;
  target: string;
  /** Degrees. */
  ra: number;
  dec: number;
  airmass: number;
  /** Seconds. Sources and sky are given for the whole exposure, so this scales only the dark current. */
  exposureTime: number;
  /** FWHM in pixels at the central wavelength. */
  seeing: number;
  /** Electrons per pixel in the sky's continuum at the central wavelength; the lines scale with it. */
  sky: number;
  /** The relative depth of a ripple that interference in the chip lays on the sky, and that no flat shows. */
  fringes?: number;
  /** Pixels by which the spectrum has moved to the red since the arc. */
  flexure: number;
  /** Pixels by which the atmosphere moves sources along the slit, from the middle to the red end. */
  refraction: number;
  /** A number of random tracks, and single-pixel hits at chosen places. */
  cosmicRays: number;
  hits: { x: number; y: number; electrons: number }[];
  sources: SourceOptions[];
}

export interface CalibrationOptions {
  /** Numbers of frames. */
  biases: number;
  darks: number;
  flats: number;
  arcs: number;
  /** Electrons in the brightest pixel of a flat, and at the peak of an arc line of strength 100. */
  flatLevel: number;
  arcLevel: number;
  lamps: Lamp[];
  /** Replaces the lamps' own lines. */
  arcLines?: Line[];
}

export interface NightOptions {
  seed?: number;
  /** When the first science exposure starts, ISO 8601 in UTC without a zone letter. */
  start?: string;
  detector?: Partial<DetectorOptions>;
  slits?: Partial<SlitOptions>[];
  calibrations?: Partial<CalibrationOptions>;
  exposures?: Partial<ExposureOptions>[];
  /** Cards to set in every primary header; `undefined` removes one. */
  header?: Record<string, string | number | boolean | undefined>;
}

/** Options with nothing left out. */
export interface Night extends Required<NightOptions> {
  detector: DetectorOptions;
  slits: SlitOptions[];
  calibrations: CalibrationOptions;
  exposures: ExposureOptions[];
}
