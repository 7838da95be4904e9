import type { Reason } from '../spectro/verdict.js';

export const FRAME_KINDS = ['bias', 'dark', 'flat', 'arc', 'standard', 'science', 'image', 'unknown'] as const;
export type FrameKind = (typeof FRAME_KINDS)[number];

export interface Site {
  /** Degrees, east positive. */
  longitude: number;
  latitude: number;
  /** Metres. */
  elevation: number;
}

/** What is known of one exposure. What cannot be known is absent, never zero. */
export interface FrameFacts {
  instrument?: string;
  target?: string;
  /** The start of the exposure, ISO 8601 in UTC without a zone letter, and the same as a modified Julian date. */
  dateObs?: string;
  mjd?: number;
  /** Seconds. */
  exposureTime?: number;
  /** At mid-exposure. */
  airmass?: number;
  /** Degrees, ICRS. */
  ra?: number;
  dec?: number;
  site?: Site;
  disperser?: string;
  /** The grating angle, central wavelength or named setting, where the disperser can be turned. */
  setting?: string;
  filter?: string;
  mask?: string;
  /** Arcseconds. */
  slitWidth?: number;
  /** Along raw x and y. */
  binning: [number, number];
  /** Labels that differ between frames read from other parts of the detector, or in another mode. */
  window?: string;
  readout?: string;
  /** Chemical symbols of the arc lamps that were on, or the profile's default lamps. */
  lamps?: string[];
  /** A rough Angstrom per binned pixel and central wavelength: hints for line identification, never its answer. */
  dispersion?: number;
  centralWavelength?: number;
  /** The observatory has already removed the bias from this frame. */
  biasRemoved?: boolean;
  /** Oddities met while reading the header. */
  warnings: Reason[];
}

/** What a user states about one frame. It beats the header, the profile and the pixels. */
export type FrameOverrides = Partial<Omit<FrameFacts, 'warnings'>> & {
  kind?: FrameKind;
  gain?: number;
  readNoise?: number;
  saturation?: number;
  dispersionAxis?: 'x' | 'y';
  /** Stating either makes the frame one of a single amplifier. */
  dataSection?: string;
  overscanSection?: string;
};
