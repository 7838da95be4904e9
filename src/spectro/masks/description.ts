/**
 * A slit as the mask was cut, in millimetres on the mask. The axes are those of the turned detector, as nearly as
 * the instrument's design says: x along the dispersion, towards the red, and y along the slits.
 */
export interface MaskSlit {
  id: number;
  /** Its two ends, the one of smaller y first. A tilted slit's ends differ in x. */
  lower: { x: number; y: number };
  upper: { x: number; y: number };
  width?: number;
  /** It bends between its ends. */
  curved?: boolean;
  /** A hole for aligning the mask. It shows on the detector, but gives no spectrum. */
  reference?: boolean;
  /** The target, in degrees. */
  ra?: number;
  dec?: number;
  name?: string;
  /** In polarimetry each slit gives two spectra: which of them this is. */
  beam?: 'ordinary' | 'extraordinary';
}

export interface MaskDescription {
  mode: 'LSS' | 'MOS' | 'MXU' | 'PMOS';
  /** Those that can fall on this chip. */
  slits: MaskSlit[];
  /** All slits are in line, and so make one long slit. */
  longSlit: boolean;
  /** A rough scale in binned pixels per millimetre along x and y, where the header gives one. */
  pixelsPerMm?: [number, number];
}

export function centreOf({ lower, upper }: MaskSlit): { x: number; y: number } {
  return { x: (lower.x + upper.x) / 2, y: (lower.y + upper.y) / 2 };
}
