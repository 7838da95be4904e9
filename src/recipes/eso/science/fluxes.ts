import { median } from '../../../numeric/statistics.js';
import type { Curve } from '../../../spectro/flux/tables.js';
import { binCentre, type WavelengthGrid } from '../../../spectro/rectify/layout.js';
import { Refusal, type Reason } from '../../../spectro/verdict.js';
import type { StepContext } from '../../steps/inputs.js';
import type { RawFrame } from '../../steps/raw-frame.js';
import type { EsoSlit } from '../geometry-tables.js';
import { ESO_FLUX_UNIT, photometricFactors, type CountOrigin, type Photometry } from '../photometry.js';
import { esoResponse, type ResponseParameters } from '../response.js';
import { solutionOf, type ScienceReduction } from './reduce-exposure.js';
import type { FluxScale } from './write-images.js';

type Observation = Pick<ScienceReduction, 'raw' | 'calibrations'>;

const centresOf = (grid: WavelengthGrid): Float64Array =>
  Float64Array.from({ length: grid.count }, (_, bin) => binCentre(grid, bin));

/** What the counts in one slit were taken with. */
export function countOrigin({ raw, calibrations: { flatSed } }: Observation, { slit }: EsoSlit): CountOrigin {
  const values = flatSed?.slits.get(slit.id)?.values;
  const lamp: Curve | undefined = values && { wave: centresOf(flatSed.grid), value: new Float64Array(values) };
  return { facts: raw.facts, gain: raw.assembled.gain, flatSed: lamp };
}

export function fluxScaleOf(observation: Observation, photometry: Photometry): FluxScale {
  const wave = centresOf(observation.calibrations.grid);
  return (solution) =>
    photometricFactors(photometry, wave, countOrigin(observation, solution)).map(
      (factor) => factor / ESO_FLUX_UNIT || 0,
    );
}

/** VIMOS exposes a standard four times, and only the exposure whose number is its quadrant's has the star in a slit. */
export function starElsewhere({ header, input }: RawFrame): Reason | undefined {
  const [count, number, quadrant] = ['TPL NEXP', 'TPL EXPNO', 'OCS CON QUAD'].map((key) => header.number(`ESO ${key}`));
  if (count === undefined || quadrant === undefined || (count === 4 && number === quadrant)) return undefined;
  return {
    code: 'standard-elsewhere',
    message: `${input.name} is exposure ${number} of ${count} in quadrant ${quadrant}, so the star is not known to be on it and no response was made. Set anyframe=true if it is.`,
  };
}

/** The response from the brightest object of a standard's exposure. */
export async function measureStandard(
  context: StepContext & { parameters: ResponseParameters },
  reduction: ScienceReduction,
): ReturnType<typeof esoResponse> {
  const { raw, slits, calibrations, warnings } = reduction;
  const star = slits
    .flatMap((slit) =>
      slit.objects.map((object) => ({ solution: solutionOf(slit), object, level: median(object.spectrum.flux) })),
    )
    .sort((a, b) => b.level - a.level)
    .at(0);
  if (!star)
    throw new Refusal(
      'no-standard',
      `No star was found on ${raw.input.name}, so there is no response. Check the frame.`,
    );
  const { start, step, count } = calibrations.grid;
  return esoResponse(context, {
    ...countOrigin(reduction, star.solution),
    facts: raw.facts,
    spectrum: star.object.spectrum,
    header: raw.header,
    range: [start, start + count * step],
    // A standard's exposure is short, so it seldom shows sky lines, and a response does not need them.
    warnings: [...warnings, ...star.solution.warnings, ...star.object.warnings].filter(
      ({ code }) => code !== 'no-sky-lines',
    ),
  });
}
