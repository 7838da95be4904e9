import type { Polynomial, Values } from '../../../numeric/index.js';
import type { Reason } from '../../verdict.js';
import type { ArcSolution } from '../identify/solution.js';
import type { LineCatalog } from '../line-list.js';

/** A sample is one element of the spectrum, so the same as a pixel. */
export const OFFSET_UNITS = ['wavelength', 'pixel', 'sample'] as const;
export type OffsetUnits = (typeof OFFSET_UNITS)[number];

export const LOCATE_DEFAULTS = { no_dups: true, radius: 3, sigma: 1.5, thresh: 0, units: 'pixel' } as const;

export const LOCATE_RANGES = {
  degree: { minimum: 1, maximum: 7 },
  offset: { minimum: -1e5, maximum: 1e5 },
  radius: { minimum: 0.5, maximum: 50 },
  sigma: { minimum: 0.1, maximum: 20 },
  thresh: { minimum: 0, maximum: 1e12 },
  width: { minimum: 1, maximum: 50 },
};

/** An observed feature and the wavelength, in Angstrom in air, that someone gives it. Both may be rough. */
export interface NamedLine {
  pixel: number;
  wavelength: number;
}

export interface ArcSpectrum {
  flux: Values;
  saturated?: Uint8Array;
  /** The pixel number of `flux[0]`. */
  start?: number;
  /** An earlier solution, which predicts where the lines lie. */
  guess?: Polynomial;
}

export interface LocateSettings {
  /** Keep one line for each observed feature. */
  no_dups?: boolean;
  /** Observed minus predicted position, in `units`. */
  offset?: number;
  /** How far from its predicted pixel a line's feature may lie. */
  radius?: number;
  /** Of the Gaussians in the artificial spectra, in pixels. */
  sigma?: number;
  /** The least height of a feature above its background. */
  thresh?: number;
  units?: OffsetUnits;
  /** A feature's full width at half maximum in pixels. Absent: measured. */
  width?: number;
  /** Find the offset by cross-correlation. Absent: unless `offset` is given. */
  xcor?: boolean;
  /** Of one or two, the last sets the offset. Three or more replace the guess. */
  named?: readonly NamedLine[];
  /** The wavelengths of lines to leave out of the fit. */
  removed?: readonly number[];
  degree?: number;
  lamps?: readonly string[];
}

export interface PredictedLine {
  wavelength: number;
  species: string;
  /** As the line list gives it. */
  strength: number;
  predictedPixel: number;
}

/** `rejected` by the fit as saturated or an outlier; `nearby` if only its closeness ties it to the feature. */
export type LineStatus = 'used' | 'rejected' | 'removed' | 'nearby';

export interface LocatedLine extends PredictedLine {
  pixel: number;
  height: number;
  /** The measured pixel minus that of the fit, or of the prediction where there is no fit. */
  residualPixels: number;
  status: LineStatus;
}

/** Pixels count as the spectrum's `start` says, except within `solution`, where they are indices into the flux. */
export interface Location {
  /** The guess moved by the offset, or else the relation grown from named lines. */
  prediction?: Polynomial;
  /** In the settings' units. */
  offset: number;
  /** The features' width in pixels, as set or measured. */
  width?: number;
  /** The pixels of the observed features. */
  features: number[];
  predicted: PredictedLine[];
  located: LocatedLine[];
  /** The fitted relation. With `solution`, it is absent if and only if there is a `refusal`. */
  dispersion?: Polynomial;
  solution?: ArcSolution;
  refusal?: Reason;
}

/** Plain JSON: all that `locateArcLines` needs, for a program that runs it elsewhere. A bad pixel's flux is null. */
export interface ArcSpectra {
  catalog: LineCatalog;
  spectra: {
    slit: number;
    start: number;
    flux: (number | null)[];
    /** The indices of the saturated pixels. */
    saturated: number[];
    guess?: Polynomial;
    lamps?: readonly string[];
  }[];
}
