export const QUICK_LOOK = 'QUICK_LOOK';

/** The tags of the products that get each kind of picture. */
const LOOKS = {
  spectrum: /^((FLUX|COADD|NORMALISED)_)?SPECTRUM$/,
  stokes: /^STOKES$/,
  frame: /^FRAME_2D$/,
  solution: /^WAVE_SOLUTION$/,
  lsf: /^LSF_PROFILE$/,
  response: /^RESPONSE$/,
  traces: /^TRACE_WAVE$/,
  specphot: /^(MOS_)?SPECPHOT_TABLE$/,
  efficiency: /^EFFICIENCY_TABLE$/,
  image:
    /^(ECHELLE_FLAT|MASTER_(BIAS|DARK|FLAT|NORM_FLAT_\w+)|(REDUCED_LAMP|MAPPED_SCI|MAPPED_STD)_\w+|MOS_(MASTER_SCREEN_FLAT|(ARC_SPECTRUM|SCIENCE|STANDARD)_EXTRACTED))$/,
};

export type Look = keyof typeof LOOKS;

export const lookOf = (tag: string): Look | undefined =>
  (Object.keys(LOOKS) as Look[]).find((look) => LOOKS[look].test(tag));

/** The name, or the path, of a product's picture. */
export const quickLookName = (product: string): string => `${product.replace(/\.fits$/, '')}.png`;
