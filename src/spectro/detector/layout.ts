/** Columns `x0` to `x1 - 1` and rows `y0` to `y1 - 1`, counted from 0. */
export interface Region {
  x0: number;
  x1: number;
  y0: number;
  y1: number;
}

export interface Amplifier {
  /** The index of the HDU that holds its pixels. */
  hdu: number;
  /** The light-sensitive pixels in that HDU. */
  data: Region;
  /** Pixels that show only the bias level: overscan, prescan or a strip that no light reaches. */
  overscan?: Region;
  /** Where `data` goes in the assembled image, before it is turned. */
  place: { x: number; y: number; flipX?: boolean; flipY?: boolean };
  /** Electrons per adu. */
  gain: number;
  /** Electrons. Absent: measured on the frame. */
  readNoise?: number;
}

/** How the raw pixels of one frame become an image with the dispersion along x. */
export interface DetectorLayout {
  amplifiers: Amplifier[];
  /** The raw axis along which the light is dispersed. */
  dispersionAxis: 'x' | 'y';
  /** Whether wavelength rises or falls with the raw pixel number. Absent: unknown, and the arc decides. */
  direction?: 'rising' | 'falling';
  /** Raw adu at and above which a pixel is saturated. */
  saturation: number;
  /** Raw adu above which the response is not linear. */
  nonlinear?: number;
  /** Known defects, in the assembled image. */
  badRegions?: Region[];
}
