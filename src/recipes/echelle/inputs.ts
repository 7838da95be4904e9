import { ECHELLE_FLAT } from '../products/echelle-flat-file.js';
import type { InputDeclaration } from '../recipe.js';

export const DETECTOR_INPUTS: readonly InputDeclaration[] = [
  { tag: 'MASTER_BIAS', description: 'From the recipe bias.', role: 'calibration', required: false },
  { tag: 'MASTER_DARK', description: 'From the recipe dark.', role: 'calibration', required: false },
];

export const FLAT_INPUT: InputDeclaration = {
  tag: ECHELLE_FLAT,
  description: 'From the recipe echelle_flat.',
  role: 'calibration',
  required: true,
};
