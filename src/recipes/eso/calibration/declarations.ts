import type { InputDeclaration, ProductDeclaration } from '../../recipe.js';
import { calibrationTag, type CalibrationKind, type Dialect } from '../dialect.js';

const PRODUCTS: Record<CalibrationKind, string> = {
  dispersion: 'The dispersion of each rectified row; each slit’s exact solution and verdict.',
  slits: 'Where each slit lies, on the detector and in rectified images.',
  curvature: 'The edges of the slits, as polynomials.',
  traces: 'The edges as measured.',
  flat: 'The normalised flat, with its errors and mask.',
  combinedFlat: 'The stacked flat.',
  mappedFlat: 'The normalised flat, rectified.',
  mappedCombinedFlat: 'The stacked flat, rectified.',
  flatSed: 'The spectrum of the flat lamp through each slit.',
  arc: 'The arc, rectified.',
  wavelengthMap: 'The wavelength of each pixel.',
  spatialMap: 'The place of each pixel along its slit.',
  slitMap: 'Where the slits show the reference wavelength.',
  detection: 'The rectified arc, by detector row.',
  delta: 'The departure from a linear dispersion, in pixels.',
  residuals: 'The residual of each line in each row, in pixels.',
  residualTable: 'The residuals of every tenth row.',
  detectedLines: 'Each line as measured in each row.',
  resolution: 'The width and resolving power at each line.',
};

const OF_MASKS: readonly string[] = ['curvature', 'traces', 'spatialMap', 'slitMap', 'detection'];

export function calibrationProducts(dialects: readonly Dialect[]): ProductDeclaration[] {
  const products = dialects.flatMap((dialect) =>
    Object.entries(PRODUCTS)
      .filter(([kind]) => !(dialect.long && OF_MASKS.includes(kind)))
      .filter(([kind]) => dialect.instrument === 'fors' || !kind.startsWith('mapped'))
      .map(([kind, description]) => ({ tag: calibrationTag(dialect, kind as CalibrationKind), description })),
  );
  const description = 'The optics as a function of the place on the mask, if six slits or more were identified.';
  return [...products, { tag: 'GLOBAL_DISTORTION_TABLE', description }];
}

export function calibrationRecipeInputs(tags: {
  flats: readonly string[];
  arcs: readonly string[];
  catalog: string;
  configuration: string;
}): InputDeclaration[] {
  const raw = (group: string, description: string) => (tag: string) =>
    ({ tag, description, role: 'raw', required: true, multiple: true, group }) as const;
  return [
    ...tags.flats.map(raw('flat', 'Spectra of a continuum lamp through the mask.')),
    ...tags.arcs.map(raw('arc', 'Spectra of the arc lamps through the mask. Several are summed.')),
    { tag: 'MASTER_BIAS', description: 'Ours or ESO’s.', role: 'calibration', required: true },
    {
      tag: tags.catalog,
      description: 'Arc lines in the column WLEN. Without it the built-in lists are used.',
      role: 'calibration',
      required: false,
    },
    {
      tag: tags.configuration,
      description: 'Values for the parameters that are not given.',
      role: 'calibration',
      required: false,
    },
  ];
}

export const CALIBRATION_QUALITY = {
  slits: 'Slits calibrated.',
  refusedSlits: 'Slits that gave no solution.',
  lines: 'Lines in the fit of a typical slit.',
  rmsPixels: 'Their scatter about the fit.',
  resolution: 'Wavelength over the width of an arc line.',
  flats: 'Flats combined.',
  responseRms: 'Pixel-to-pixel spread of the response.',
};
