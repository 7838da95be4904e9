import { transposeImage } from '../../kernels/index.js';
import type { Image } from '../../numeric/image.js';
import { forEachFlagged } from '../../spectro/detector/mask.js';

export const FORS_MODES = ['MXU', 'MOS', 'LSS', 'PMOS'] as const;
export type Mode = (typeof FORS_MODES)[number];
export type Instrument = 'fors' | 'vimos';

/** Which of ESO's pipelines, in which mode, a set of tags and layouts belongs to. */
export interface Dialect {
  instrument: Instrument;
  mode: Mode;
  /** One long slit: LSS, or a FORS mask whose slits are all in line. */
  long: boolean;
}

export const VIMOS: Dialect = { instrument: 'vimos', mode: 'MOS', long: false };

/** The dialect that a tag such as `MOS_SCIENCE`, `LAMP_MXU` or `DISP_COEFF_LONG_MOS` belongs to. */
export function dialectOfTag(tag: string): Dialect {
  const mode = FORS_MODES.find((name) => tag.endsWith(`_${name}`));
  return mode ? { instrument: 'fors', mode, long: mode === 'LSS' || tag.includes('_LONG_') } : VIMOS;
}

/** Every dialect of FORS in these modes, the LONG forms included. */
export function forsDialects(modes: readonly Mode[] = FORS_MODES): Dialect[] {
  const forms = { MXU: [false, true], MOS: [false, true], LSS: [true], PMOS: [false] };
  return modes.flatMap((mode) => forms[mode].map((long): Dialect => ({ instrument: 'fors', mode, long })));
}

/** FORS's stem of each calibration's tag, and VIMOS's where that differs. */
const STEMS = {
  combinedFlat: ['MASTER_SCREEN_FLAT', 'COMBINED_SCREEN_FLAT'],
  flat: ['MASTER_NORM_FLAT', 'MASTER_SCREEN_FLAT'],
  mappedCombinedFlat: ['MAPPED_SCREEN_FLAT'],
  mappedFlat: ['MAPPED_NORM_FLAT'],
  flatSed: ['FLAT_SED'],
  arc: ['REDUCED_LAMP', 'ARC_SPECTRUM_EXTRACTED'],
  dispersion: ['DISP_COEFF'],
  residuals: ['DISP_RESIDUALS'],
  residualTable: ['DISP_RESIDUALS_TABLE'],
  detectedLines: ['DETECTED_LINES'],
  delta: ['DELTA_IMAGE'],
  wavelengthMap: ['WAVELENGTH_MAP'],
  spatialMap: ['SPATIAL_MAP'],
  slitMap: ['SLIT_MAP'],
  detection: ['SPECTRA_DETECTION'],
  traces: ['CURV_TRACES'],
  curvature: ['CURV_COEFF'],
  resolution: ['SPECTRAL_RESOLUTION'],
  slits: ['SLIT_LOCATION'],
} as const;

export type CalibrationKind = keyof typeof STEMS;

export function calibrationTag({ instrument, mode, long }: Dialect, kind: CalibrationKind): string {
  const stems: readonly string[] = STEMS[kind];
  if (instrument === 'vimos') return `MOS_${stems.at(-1)}`;
  return `${stems[0]}${long && mode !== 'LSS' ? '_LONG' : ''}_${mode}`;
}

/** The tags that a calibration may have in a mode: its plain form, and its LONG form where there is one. */
export function calibrationTags(dialect: Dialect, kind: CalibrationKind): string[] {
  const forms = dialect.instrument === 'vimos' ? [dialect] : forsDialects([dialect.mode]);
  return forms.map((form) => calibrationTag(form, kind));
}

/** VIMOS's rectified images start from the largest y of the turned frame, FORS's from the smallest. */
export function rowsAreReversed({ instrument }: Dialect): boolean {
  return instrument === 'vimos';
}

/** ESO's dispersion polynomials count from the edge of the first pixel, not its centre. */
export const ESO_X_OFFSET = 0.5;

/** The y of ESO's curvature polynomials, as `offset + sign * y` of the turned frame. */
export function esoAxisAcross(dialect: Dialect, height: number): { offset: number; sign: 1 | -1 } {
  return rowsAreReversed(dialect) ? { offset: height, sign: -1 } : { offset: 1, sign: 1 };
}

type Pixels = Float32Array | Uint16Array | Int16Array;
export type Plane<T extends Pixels> = Pick<Image, 'width' | 'height'> & { data: T };

function transpose<T extends Pixels>({ width, height, data }: Plane<T>, into?: Float32Array): Plane<T> {
  if (data instanceof Float32Array) return transposeImage({ width, height, data }, into) as Plane<T>;
  // The others are masks, and mostly zero.
  const turned = new (data.constructor as new (length: number) => T)(data.length);
  const flags = new Uint16Array(data.buffer, data.byteOffset, data.length);
  forEachFlagged(flags, (i) => (turned[(i % width) * height + Math.floor(i / width)] = data[i]));
  return { width: height, height: width, data: turned };
}

/** A turned image as ESO stores it: the trimmed detector. VIMOS's goes `into` that array if given; FORS's is not copied. */
export function toCcd<T extends Pixels>({ instrument }: Dialect, plane: Plane<T>, into?: Float32Array): Plane<T> {
  return instrument === 'vimos'
    ? transpose(plane, into)
    : { width: plane.width, height: plane.height, data: plane.data };
}

/** The turn is its own inverse. */
export const fromCcd = toCcd;

/** For a recipe's `check`: tags of more than one FORS mode. */
export function mixedModes(tags: readonly string[]): string[] {
  const ofFors = tags.filter((tag) => dialectOfTag(tag).instrument === 'fors');
  const other = ofFors.find((tag) => dialectOfTag(tag).mode !== dialectOfTag(ofFors[0]).mode);
  return other ? [`${ofFors[0]} and ${other} are of different modes.`] : [];
}
