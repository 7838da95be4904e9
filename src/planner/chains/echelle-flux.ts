import { matchStandard } from '../../instruments/standards.js';
import { type PlanBuilder, stemOf } from '../plan-builder.js';
import type { ReadFrame } from '../sorted-frames.js';
import { type Extraction, planFluxes } from './flux.js';

export const ECHELLE_FLUX_RECIPES = ['echelle_response', 'fluxcal'];

/**
 * A response for each exposure of a standard, and fluxes for every exposure from the nearest of them. The responses are
 * not kept for other nights, as the blaze moves with the instrument.
 */
export function planEchelleFluxes(
  extractions: readonly Extraction[],
  builder: PlanBuilder,
  tables: readonly ReadFrame[] = [],
): Extraction[] {
  return planFluxes(extractions, builder, tables, {
    recipe: 'echelle_response',
    apart: (frame) => frame,
    step(draft, { name, facts }) {
      // The planner allows a looser pointing than the recipe does, so it says which star it found.
      const hasTable = draft.calibrations?.some(({ tag }) => tag === 'STD_FLUX_TABLE');
      const isAsked = builder.asked(draft.recipe, 'paccuracy') !== undefined;
      const match = hasTable || isAsked || facts.ra === undefined ? undefined : matchStandard(facts, builder.standards);
      return { ...draft, label: [stemOf(name)], master: undefined, parameters: match && { star: match.star.name } };
    },
  });
}
