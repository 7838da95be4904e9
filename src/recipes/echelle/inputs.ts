import { ECHELLE_FLAT } from '../products/echelle-flat-file.js';
import type { InputDeclaration } from '../recipe.js';

export const FLAT_INPUT: InputDeclaration = {
  tag: ECHELLE_FLAT,
  description: 'From the recipe echelle_flat.',
  role: 'calibration',
  required: true,
};
