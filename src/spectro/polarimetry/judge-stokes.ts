import { robustSigma } from '../../numeric/statistics.js';
import type { Reason } from '../verdict.js';
import { averageOver } from './average.js';
import { LEAST_BEAM_SNR, type StokesSpectrum } from './stokes.js';

export interface StokesJudgement {
  /** The share of the bins with light that have Stokes parameters. */
  measuredShare: number;
  /** The scatter of the null parameters about zero over their errors. NaN without any. */
  nullChi: number;
  warnings: Reason[];
}

/** A mean null below this fraction is under what a dual-beam polarimeter can be trusted to, however significant. */
const NULL_FLOOR = 5e-4;

/** Checks that enough bins were bright enough, and that the null parameters are noise. */
export function judgeStokes(stokes: StokesSpectrum): StokesJudgement {
  const { q, u, v, crossNull, intensity } = stokes;
  const countFinite = (values?: Float64Array) => values?.filter(Number.isFinite).length ?? 0;
  const measuredShare = countFinite((q ?? v)?.value) / Math.max(1, countFinite(intensity.value));
  const nulls = [q?.null, u?.null, v?.null, crossNull].filter((each) => each !== undefined);
  const pulls = nulls
    .flatMap(({ value, error }) => [...value.map((each, i) => each / error[i])])
    .filter(Number.isFinite);
  const nullChi = pulls.length > 0 ? robustSigma(pulls, 0) : NaN;
  const offset = nulls
    .map((each) => averageOver(stokes, each))
    .find(({ value, error }) => Math.abs(value) > Math.max(5 * error, NULL_FLOOR));

  const warnings: Reason[] = [];
  if (measuredShare < 0.5) {
    warnings.push({
      code: 'too-faint-for-bins',
      message: `Only ${Math.round(100 * measuredShare)}% of the bins have Stokes parameters, which need an S/N of ${LEAST_BEAM_SNR} in each beam. Use wider bins.`,
    });
  }
  if (offset || nullChi > 1.3 + 5 / Math.sqrt(pulls.length)) {
    const finding = offset
      ? `A null parameter averages ${(100 * offset.value).toFixed(2)}% instead of zero`
      : `The null parameters scatter by ${nullChi.toFixed(1)} times their errors`;
    warnings.push({
      code: 'null-not-zero',
      message: `${finding}, so the errors are too small. The object or the instrument changed during the sequence: compare the exposures.`,
    });
  }
  return { measuredShare, nullChi, warnings };
}
