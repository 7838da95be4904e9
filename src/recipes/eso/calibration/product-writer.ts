import type { HduToWrite, Header, HeaderEntry } from '../../../formats/index.js';
import type { Judgement } from '../../../spectro/verdict.js';
import type { QualityFigures } from '../../recipe.js';
import type { StepContext } from '../../steps/inputs.js';
import { calibrationTag, type CalibrationKind, type Dialect } from '../dialect.js';
import { esoProduct } from '../eso-product.js';

export type WriteProduct = (
  kind: CalibrationKind,
  hdus: readonly HduToWrite[],
  cards?: readonly HeaderEntry[],
) => Promise<void>;

/** Writes products that share a header, a verdict and some cards, each under its tag in this dialect. */
export function productWriter(
  context: StepContext,
  dialect: Dialect,
  shared: Judgement & { header: Header; cards?: readonly HeaderEntry[]; quality?: QualityFigures },
): WriteProduct {
  return (kind, hdus, cards = []) => {
    const facts = { ...shared, tag: calibrationTag(dialect, kind), cards: [...(shared.cards ?? []), ...cards] };
    return context.write(esoProduct(context, facts, hdus));
  };
}
