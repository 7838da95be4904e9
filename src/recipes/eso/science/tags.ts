import type { ProductDeclaration } from '../../recipe.js';
import type { Dialect } from '../dialect.js';

/** The FORS stem, the VIMOS tag and the meaning of each product. A standard has STD for SCI and STANDARD for SCIENCE. */
const PRODUCTS = {
  reduced: ['REDUCED_SCI', 'MOS_SCIENCE_REDUCED', 'The spectra on even wavelengths, one row for each object.'],
  reducedSky: ['REDUCED_SKY_SCI', 'MOS_SCI_SKY_REDUCED', 'The sky that was subtracted from each of them.'],
  reducedError: ['REDUCED_ERROR_SCI', 'MOS_SCI_ERROR_REDUCED', 'Their errors; 0 where there is no usable value.'],
  unmapped: ['UNMAPPED_SCI', 'MOS_UNMAPPED_SCIENCE', 'The slits on the detector, less the sky.'],
  unmappedError: [undefined, 'MOS_UNMAPPED_SCIENCE_ERR', 'The errors of the slits on the detector.'],
  unmappedSky: ['UNMAPPED_SKY_SCI', 'MOS_SCI_UNMAPPED_SKY', 'The sky on the detector.'],
  mapped: ['MAPPED_SCI', 'MOS_SCIENCE_EXTRACTED', 'The rectified slits, less the sky.'],
  mappedAll: ['MAPPED_ALL_SCI', 'MOS_SCIENCE_SKY_EXTRACTED', 'The rectified slits with their sky.'],
  mappedSky: ['MAPPED_SKY_SCI', 'MOS_SCIENCE_SKY', 'The rectified sky.'],
  objects: ['OBJECT_TABLE_SCI', 'OBJECT_SCI_TABLE', 'The slits, and the rows of the objects in them.'],
  globalSky: ['GLOBAL_SKY_SPECTRUM', 'MOS_SCI_GLOBAL_SKY_SPECTRUM', 'With skyglobal: the sky of all slits.'],
  fringes: [undefined, 'MOS_SCI_FRINGES', 'With dithered exposures: the fringes that were removed.'],
  skyShifts: ['SKY_SHIFTS_SLIT_SCI', 'MOS_SCI_SKYLINES_OFFSETS_SLIT', 'With skyalign: the offset of each sky line.'],
  dispersion: ['DISP_COEFF_SCI', 'MOS_SCI_DISP_COEFF_SKY', 'With skyalign: the shifted wavelength solution.'],
  wavelengthMap: ['WAVELENGTH_MAP_SCI', 'MOS_SCI_WAVELENGTH_MAP_SKY', 'With skyalign: the wavelength of each pixel.'],
  flux: ['REDUCED_FLUX_SCI', 'MOS_SCIENCE_FLUX_REDUCED', 'With a response: the spectra in 1e-16 erg/s/cm2/Angstrom.'],
  fluxError: ['REDUCED_FLUX_ERROR_SCI', 'MOS_SCI_ERROR_FLUX_REDUCED', 'With a response: the errors of the fluxes.'],
  mappedFlux: ['MAPPED_FLUX_SCI', 'MOS_SCIENCE_FLUX_EXTRACTED', 'With a response: the rectified slits as fluxes.'],
} as const;

export type ScienceKind = keyof typeof PRODUCTS;

export function isStandard(tag: string): boolean {
  return tag.includes('STANDARD');
}

/** Undefined for a product that this instrument's pipeline does not have. */
export function scienceTag(
  { instrument, mode, long }: Dialect,
  standard: boolean,
  kind: ScienceKind,
): string | undefined {
  const [stem, vimos] = PRODUCTS[kind];
  const tag = instrument === 'vimos' ? vimos : stem && `${long ? stem.replace('_SLIT_', '_LONG_') : stem}_${mode}`;
  return standard ? tag?.replace('SCIENCE', 'STANDARD').replace('SCI', 'STD') : tag;
}

export function scienceProducts(dialects: readonly Dialect[]): ProductDeclaration[] {
  const described = new Map<string, string>([
    ['SPECTRUM', 'One table for each object, on the detector’s pixels: WAVE, FLUX, ERR, mask, SKY, QUAL.'],
    ['FLUX_SPECTRUM', 'With a response: the same in erg/s/cm2/Angstrom.'],
    ['IDP_SPECTRUM', 'With generate_idp: each spectrum as one row of arrays.'],
    [
      dialects[0].instrument === 'vimos' ? 'MOS_SPECPHOT_TABLE' : 'SPECPHOT_TABLE',
      'From a standard: efficiency and response.',
    ],
  ]);
  for (const standard of [false, true]) {
    for (const kind of Object.keys(PRODUCTS) as ScienceKind[]) {
      const tags = standard && kind === 'fringes' ? [] : dialects.map((dialect) => scienceTag(dialect, standard, kind));
      for (const tag of tags) if (tag) described.set(tag, PRODUCTS[kind][2]);
    }
  }
  return Array.from(described, ([tag, description]) => ({ tag, description }));
}
