import type { HduToWrite, HeaderEntry } from '../../../formats/index.js';
import { judge } from '../../../spectro/verdict.js';
import type { StepContext } from '../../steps/inputs.js';
import { esoProduct } from '../eso-product.js';
import type { ScienceParameters } from './parameters.js';
import type { ScienceReduction } from './reduce-exposure.js';
import { isStandard, scienceTag, type ScienceKind } from './tags.js';

/** Where the products of one reduction go, and in what unit. */
export interface ScienceOutput {
  reduction: ScienceReduction;
  parameters: ScienceParameters;
  /** What turns adu into the unit of ESO's layout, and its name. */
  scale: number;
  unit: 'ADU/s' | 'ADU';
  /** Builds and writes a product, unless the instrument has none of this kind. */
  write(kind: ScienceKind, hdus: () => HduToWrite[], cards?: HeaderEntry[]): Promise<void>;
}

export function scienceOutput(
  context: StepContext,
  reduction: ScienceReduction,
  parameters: ScienceParameters,
): ScienceOutput {
  const { raw, calibrations, exposures, warnings } = reduction;
  const seconds = raw.facts.exposureTime ?? 0;
  const perSecond = (parameters.time_normalise ?? true) && seconds > 0;
  const common: HeaderEntry[] = [
    ['ESO PRO EXPTTOT', raw.facts.exposureTime, '[s] of all exposures'],
    ['ESO PRO DATANCOM', exposures.length, 'exposures combined'],
    ['ESO PRO SCIENCE', !isStandard(raw.input.tag)],
    ...(exposures.length > 1 ? exposures : []).map(({ offset }, k): HeaderEntry => [
      `ESO PRO OFFSET${k + 1}`,
      offset,
      '[pixel]',
    ]),
  ];
  return {
    reduction,
    parameters,
    scale: perSecond ? 1 / seconds : 1,
    unit: perSecond ? 'ADU/s' : 'ADU',
    async write(kind, hdus, cards = []) {
      const tag = scienceTag(calibrations.dialect, isStandard(raw.input.tag), kind);
      if (!tag) return;
      await context.write(
        esoProduct(context, { tag, header: raw.header, cards: [...common, ...cards], ...judge(warnings) }, hdus()),
      );
    },
  };
}
