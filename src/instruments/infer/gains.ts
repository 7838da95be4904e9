import { mean } from '../../numeric/statistics.js';
import { factReader, positive } from '../keywords.js';
import { seamRatio, type ViewsByHdu, viewsIn } from './mosaic.js';
import { type MeasuredGain, measureTransfer } from './photon-transfer.js';
import type { FoundAmplifier } from './regions.js';
import { AXES, type Guess, lengthOf, otherAxis, spanOf } from './views.js';

/** Absent: the header's value holds, or nothing is known. */
export interface Response {
  gain?: number;
  readNoise?: number;
}

const plausible = (gain: number) => gain >= 0.02 && gain <= 30;
const rounded = (value: number) => Number(value.toPrecision(4));
const listed = (values: number[]) => [...new Set(values.map((value) => value.toPrecision(3)))].join(', ');

/** Each gain over the first, from the light being continuous where amplifiers meet. Absent if a seam is dark. */
function relativeGains(amplifiers: FoundAmplifier[], views: ViewsByHdu): number[] | undefined {
  const gains: (number | undefined)[] = amplifiers.map((_, k) => (k === 0 ? 1 : undefined));
  const seams = amplifiers.flatMap((a, i) =>
    amplifiers.flatMap((b, j) =>
      AXES.filter((axis) => a.place[axis] + lengthOf(spanOf(a.data, axis)) === b.place[axis])
        .filter((axis) => a.place[otherAxis(axis)] === b.place[otherAxis(axis)])
        .map((axis) => ({ i, j, ratio: seamRatio(a, b, axis, views) })),
    ),
  );
  for (let round = 0; round < amplifiers.length; round++) {
    for (const { i, j, ratio } of seams) {
      if (!ratio || ratio < 0.5 || ratio > 2) continue;
      if (gains[i]) gains[j] ??= gains[i] / ratio;
      else if (gains[j]) gains[i] = gains[j] * ratio;
    }
  }
  return gains.every((gain) => gain !== undefined) ? gains : undefined;
}

/** The one factor by which `relative` best gives the measured gains. */
function commonFactor(measured: (MeasuredGain | undefined)[], relative: number[]): MeasuredGain | undefined {
  const known = measured.flatMap((m, k) => (m ? { ...m, log: Math.log(m.gain / relative[k]) } : []));
  const weight = known.reduce((sum, { error }) => sum + error ** -2, 0);
  const gain = Math.exp(known.reduce((sum, { log, error }) => sum + log / error ** 2, 0) / weight);
  const error = weight ** -0.5;
  return error < 0.2 ? { gain, error, pairs: Math.min(...known.map(({ pairs }) => pairs)) } : undefined;
}

const source = ({ pairs, error }: MeasuredGain) =>
  `${pairs > 0 ? `The noise in ${pairs} ${pairs > 1 ? 'pairs' : 'pair'} of like exposures` : 'The rise of the noise with the level'}` +
  ` gives it to ${Math.ceil(100 * error)}%.`;

/** Brighter pixels share charge, and one frame has a pattern of its own, so a header gets the benefit of the doubt. */
function agrees({ gain, error, pairs }: MeasuredGain, placeholder: boolean): boolean {
  return Math.abs(Math.log(gain)) < 2.5 * error + (placeholder ? 0.03 : pairs > 0 ? 0.1 : 0.25);
}

function chooseGains(amplifiers: FoundAmplifier[], views: ViewsByHdu, measured: (MeasuredGain | undefined)[]) {
  const stated = amplifiers.map(
    (a) => a.gain ?? factReader(viewsIn(views, a.hdu)[0].header).number('gain', positive) ?? NaN,
  );
  const usable = stated.every(plausible);
  const check = usable ? commonFactor(measured, stated) : undefined;
  const believed =
    usable &&
    (!check ||
      agrees(
        check,
        stated.every((gain) => gain === 1),
      ));
  const seams = amplifiers.length > 1 ? relativeGains(amplifiers, views) : undefined;
  const tied = seams ? ' The light across the seams gives their ratios.' : '';
  if (believed) {
    const verdict = check
      ? `the noise agrees: ${listed(stated.map((gain) => gain * check.gain))}`
      : 'the frames cannot test it';
    const why = `The header says so, and ${verdict}.`;
    // One figure for several amplifiers is their mean.
    if (seams && new Set(stated).size === 1)
      return { gains: seams.map((g) => (g * stated[0]) / mean(seams)), why: why + tied };
    return { gains: stated, why, fromHeader: amplifiers.every(({ gain }) => gain === undefined) };
  }
  const inverse = stated.map((gain) => 1 / gain);
  const inverted = inverse.every(plausible) ? commonFactor(measured, inverse) : undefined;
  if (inverted && inverted.pairs > 0 && agrees(inverted, true)) {
    return { gains: inverse, why: `The header's ${listed(stated)} is in adu per electron. ${source(inverted)}` };
  }
  const relative = seams ?? amplifiers.map(() => 1);
  const common = commonFactor(measured, relative);
  if (!common) return undefined;
  const gains = relative.map((share, k) => {
    const own = measured[k];
    const differs = !seams && own && Math.abs(Math.log(own.gain / common.gain)) > 3 * own.error;
    return differs ? own.gain : share * common.gain;
  });
  const header = stated.some(Number.isNaN) ? 'The header has none.' : `The header's ${listed(stated)} does not fit.`;
  return { gains, why: `${header} ${source(common)}${tied}` };
}

/** Gain and read noise of each amplifier. Adds its reasons to `guesses`. */
export function inferResponse(
  amplifiers: FoundAmplifier[],
  views: ViewsByHdu,
  saturation: number,
  guesses: Guess[],
): Response[] {
  const measured = amplifiers.map((amplifier) => measureTransfer(amplifier, viewsIn(views, amplifier.hdu), saturation));
  const chosen = chooseGains(
    amplifiers,
    views,
    measured.map(({ gain }) => gain),
  );
  if (!chosen) {
    guesses.push({
      what: 'gain',
      value: 'unknown',
      why: 'The header has no plausible one, and the frames have too little smooth light.',
    });
    return amplifiers.map(() => ({}));
  }
  guesses.push({ what: 'gain', value: `${listed(chosen.gains)} electrons per adu`, why: chosen.why });

  const noises = measured.map(({ readNoise = NaN }, k) => readNoise * chosen.gains[k]);
  const stated = amplifiers.map(
    ({ hdu }) => factReader(viewsIn(views, hdu)[0].header).number('readNoise', positive) ?? NaN,
  );
  const replaced = noises.every(positive) && noises.some((noise, k) => !(Math.abs(noise / stated[k] - 1) < 0.15));
  if (replaced) {
    const header = stated.some(Number.isNaN) ? 'The header has none.' : `The header's ${listed(stated)} does not fit.`;
    const why = `${header} It is the scatter of ${measured[0].biases > 0 ? 'the frames without light' : 'the unlit pixels'}.`;
    guesses.push({ what: 'read noise', value: `${listed(noises)} electrons`, why });
  }
  return amplifiers.map((_, k) => ({
    ...(!chosen.fromHeader && { gain: rounded(chosen.gains[k]) }),
    ...(replaced && { readNoise: rounded(noises[k]) }),
  }));
}
