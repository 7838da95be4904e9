import type { CalibrationOptions, DetectorOptions, ExposureOptions, NightOptions } from '../options.js';
import type { PolarimetryOptions } from '../polarimetry.js';

export const MASK_INSTRUMENTS = ['fors2-mxu', 'fors2-mos', 'fors2-lss', 'fors2-pmos', 'vimos'] as const;
export type MaskInstrument = (typeof MASK_INSTRUMENTS)[number];

/** A slit as the header describes it, in pixels of the ideal frame, before the optics turn and distort it. */
export interface CutSlit {
  id: number;
  /** Its middle: `shift` to the red of the middle column, at row `center`. */
  shift: number;
  center: number;
  length: number;
  /** 3 if absent. */
  width?: number;
  /** Degrees by which its upper end leans to the blue. Only MXU headers can tell. */
  angle?: number;
  reference?: boolean;
  /** It is in the header, but lets no light through. */
  blocked?: boolean;
}

export interface Grism {
  name: string;
  /** Angstrom per unbinned pixel at the reference wavelength, which falls where the slit is. */
  dispersion: number;
  reference: number;
  /** What the filter passes, in Angstrom. */
  band: [number, number];
}

export interface MaskExposureOptions extends ExposureOptions {
  /** Pixels by which the telescope has moved every source up its slit. */
  dither: number;
  /** In polarimetry: the plate, a half-wave one if absent, and its angle in degrees. */
  retarder?: 'half-wave' | 'quarter-wave';
  retarderAngle?: number;
  /** Cards for this frame alone. */
  header?: NightOptions['header'];
}

/** Kinds of slit to add to the default mask of MXU or VIMOS. */
export interface MaskFeatures {
  /** The second and third slit have no gap between them. */
  touching?: boolean;
  /** The fourth slit leans by 12 degrees. */
  tilted?: boolean;
  /** Two holes for alignment. */
  reference?: boolean;
  /** One slit hangs over the top of the chip, and one lies beyond it. */
  offChip?: boolean;
  /** Two spectra share each row, on a detector twice as long. */
  multiplexed?: boolean;
}

export interface MaskNightOptions extends MaskFeatures, Pick<NightOptions, 'seed' | 'start' | 'header'> {
  instrument: MaskInstrument;
  /** FORS2's chip, 1 or 2, or VIMOS's quadrant, 1 to 4. */
  chip?: number;
  /** Along the dispersion and across it. The sizes in `detector` are in binned pixels. */
  binning?: [number, number];
  maskId?: number;
  /** Put before every file name. */
  prefix?: string;
  grism?: Partial<Grism>;
  detector?: Partial<DetectorOptions>;
  /** For MXU and VIMOS: the slits, or how many there are. */
  slits?: CutSlit[] | number;
  /** For MOS: all slitlets stand in line, as one long slit. */
  aligned?: boolean;
  /** Pixels by which the optics push the corners of the field outwards. */
  distortion?: number;
  /** Degrees by which the detector is turned against the mask. */
  rotation?: number;
  calibrations?: Partial<CalibrationOptions>;
  /** By default one exposure with a source in each slit; in polarimetry four, at 0, 22.5, 45 and 67.5 degrees. */
  exposures?: Partial<MaskExposureOptions>[];
  /** Short for one exposure at each of these `dither`s. */
  dithers?: number[];
  /** The relative depth of fringes in the sky of every exposure. */
  fringes?: number;
  /** Adds `standard.fits`: a flux standard in the middle slit. */
  standard?: boolean;
  /** For PMOS: the stars' polarisation and what the instrument does to it. */
  polarimetry?: PolarimetryOptions;
}

/** The instrument as it is set for one night. */
export interface MaskSetup {
  instrument: MaskInstrument;
  chip: number;
  binning: [number, number];
  maskId: number;
  grism: Grism;
  detector: DetectorOptions;
  /** Binned pixels per millimetre of the mask, along the dispersion and across it. */
  pixelsPerMm: [number, number];
  /** The row on which the optical axis falls. */
  axisRow: number;
}
