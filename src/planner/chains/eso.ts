import { maskChain } from './masks.js';

export const vimos = maskChain({
  name: 'vimos',
  recipes: { bias: 'vmbias', calibration: 'vmmoscalib', science: 'vmmosscience' },
  rawTag: (kind) => ({ flat: 'MOS_SCREEN_FLAT', arc: 'MOS_ARC_SPECTRUM', science: 'MOS_SCIENCE' })[kind],
});

export const fors = maskChain({
  name: 'fors',
  recipes: { bias: 'fors_bias', calibration: 'fors_calib', science: 'fors_science', polarimetry: 'fors_pmos_science' },
  rawTag: (kind, { mode }) => `${{ flat: 'SCREEN_FLAT', arc: 'LAMP', science: 'SCIENCE' }[kind]}_${mode}`,
  best: { skyalign: 0, cosmics: true },
});
