import type { InputDeclaration } from '../recipe.js';

/** The masters that `loadDetectorMasters` reads. */
export const DETECTOR_INPUTS: readonly InputDeclaration[] = [
  { tag: 'MASTER_BIAS', description: 'From the recipe bias.', role: 'calibration', required: false },
  { tag: 'MASTER_DARK', description: 'From the recipe dark.', role: 'calibration', required: false },
];
