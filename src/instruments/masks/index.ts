import type { MaskDescription } from '../../spectro/masks/description.js';
import { type HeaderValues, textOf, valuesOf } from '../header-values.js';
import { readForsMask } from './fors-mask.js';
import { validateSlits } from './slit-cards.js';
import { readVimosMask } from './vimos-mask.js';

export { validateSlits } from './slit-cards.js';
export { sameMask } from './slitlets.js';

/**
 * The slits that a VIMOS or FORS header lists for its chip, or nothing if it lists none.
 * Throws a `Refusal` for a list that is incomplete or impossible.
 */
export function readMask(header: HeaderValues | { toJSON(): HeaderValues }): MaskDescription | undefined {
  const values = valuesOf(header);
  const instrument = textOf(values, 'INSTRUME') ?? '';
  const read = /^VIMOS$/i.test(instrument) ? readVimosMask : /^FORS[12]$/i.test(instrument) ? readForsMask : undefined;
  const mask = read?.(values);
  if (mask) validateSlits(mask);
  return mask;
}
