import { mean, sum } from '../../numeric/statistics.js';
import type { WavelengthGrid } from '../rectify/layout.js';
import { binTogether, type BeamSpectrum, type BinnedSpectrum } from './bin-spectra.js';
import type { Modulation, StokesName } from './modulation.js';
import type { Beams } from './pair-objects.js';

/** A value and its 1 sigma for each bin, NaN where there is none. */
export interface Measured {
  value: Float64Array;
  error: Float64Array;
}

/** A Stokes parameter over I, as a fraction. */
export interface StokesParameter extends Measured {
  /** Half the difference between alternate pairs of exposures, which is zero but for noise and faults. Needs two pairs. */
  null?: Measured;
}

export interface StokesSpectrum extends Partial<Record<StokesName, StokesParameter>> {
  /** The centres of the bins, in Angstrom. */
  wave: Float64Array;
  /** The counts of both beams of all paired exposures. */
  intensity: Measured;
  /** Half the difference between the beams' imbalance in the Q pairs and in the U pairs: a null that four angles give. */
  crossNull?: Measured;
  /** The covariance of q and u, once they have been rotated. */
  covariance?: Float64Array;
  /** The variance of an average over many bins is this factor above what independent bins would give. */
  correlation: number;
}

/** Below this S/N in a bin of one beam, a ratio of fluxes is too far from Gaussian for its error to mean much. */
export const LEAST_BEAM_SNR = 4;

/** In units of atanh(X), in which the beams' gains and the exposures' transparencies only add. */
interface Estimate {
  value: Float64Array;
  weight: Float64Array;
}

interface PairEstimate {
  signal: Estimate;
  imbalance: Estimate;
}

/** The ratio method, on the ordinary and extraordinary beams of the `plus` exposure and then of the `minus` one. */
function estimatePair(beams: readonly BinnedSpectrum[]): PairEstimate {
  const count = beams[0].flux.length;
  const [signal, imbalance, weight] = Array.from({ length: 3 }, () => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    let relativeVariance = 0;
    for (const { flux, variance } of beams) relativeVariance += flux[i] > 0 ? variance[i] / flux[i] ** 2 : Infinity;
    if (!(relativeVariance <= beams.length / LEAST_BEAM_SNR ** 2)) continue;
    const plus = Math.log(beams[0].flux[i] / beams[1].flux[i]);
    const minus = Math.log(beams[2].flux[i] / beams[3].flux[i]);
    signal[i] = (plus - minus) / 4;
    imbalance[i] = (plus + minus) / 4;
    weight[i] = 16 / relativeVariance;
  }
  return { signal: { value: signal, weight }, imbalance: { value: imbalance, weight } };
}

function weightedMean(estimates: readonly Estimate[]): Estimate {
  const weight = estimates[0].weight.map((_, i) => sum(estimates.map((each) => each.weight[i])));
  const value = weight.map((total, i) => sum(estimates.map((each) => each.weight[i] * each.value[i])) / total);
  return { value, weight };
}

function halfDifference(first: readonly Estimate[], second: readonly Estimate[]): Estimate {
  const [a, b] = [weightedMean(first), weightedMean(second)];
  return {
    value: a.value.map((value, i) => (value - b.value[i]) / 2),
    weight: a.weight.map((weight, i) => 4 / (1 / weight + 1 / b.weight[i])),
  };
}

function asFraction(estimate: Estimate): Measured {
  const value = estimate.value.map(Math.tanh);
  return { value, error: value.map((fraction, i) => (1 - fraction ** 2) / Math.sqrt(estimate.weight[i])) };
}

function combinePairs(pairs: readonly PairEstimate[]): StokesParameter {
  const signals = pairs.map(({ signal }) => signal);
  const alternate = (parity: number) => signals.filter((_, k) => k % 2 === parity);
  const parameter = asFraction(weightedMean(signals));
  return pairs.length < 2 ? parameter : { ...parameter, null: asFraction(halfDifference(alternate(0), alternate(1))) };
}

/** Where a spectrum lacks a bin, the others make up for it in proportion to its share of the light. */
function totalIntensity(spectra: readonly BinnedSpectrum[]): Measured {
  const bins = [...spectra[0].flux.keys()];
  const complete = bins.filter((i) => spectra.every(({ flux }) => Number.isFinite(flux[i])));
  const totals = spectra.map(({ flux }) => sum(complete.map((i) => flux[i])));
  const shares = totals.every((total) => total > 0) ? totals : totals.map(() => 1);
  const [value, error] = [new Float64Array(bins.length), new Float64Array(bins.length)];
  for (const i of bins) {
    let [share, variance] = [0, 0];
    spectra.forEach((spectrum, k) => {
      if (Number.isNaN(spectrum.flux[i])) return;
      value[i] += spectrum.flux[i];
      variance += spectrum.variance[i];
      share += shares[k];
    });
    value[i] *= sum(shares) / share;
    error[i] = (Math.sqrt(variance) * sum(shares)) / share;
  }
  return { value, error };
}

/**
 * One object's Stokes parameters in the instrument's frame, from both its beams in each exposure.
 * The beams' gains and the exposures' transparencies cancel exactly, whatever their dependence on wavelength.
 */
export function measureStokes(
  exposures: readonly Beams<BeamSpectrum>[],
  { pairs }: Pick<Modulation, 'pairs'>,
  bins: WavelengthGrid,
): StokesSpectrum {
  const binned = pairs.map(({ plus, minus }) =>
    binTogether(
      [plus, minus].flatMap((k) => [exposures[k].ordinary, exposures[k].extraordinary]),
      bins,
    ),
  );
  const estimates = binned.map(estimatePair);
  const pairsOf = (name: StokesName) => estimates.filter((_, k) => pairs[k].stokes === name);
  const stokes: StokesSpectrum = {
    wave: Float64Array.from({ length: bins.count }, (_, i) => bins.start + (i + 0.5) * bins.step),
    intensity: totalIntensity(binned.flat()),
    correlation: mean(binned.flat().map(({ correlation }) => correlation)),
  };
  for (const name of new Set(pairs.map((pair) => pair.stokes))) stokes[name] = combinePairs(pairsOf(name));
  if (stokes.q && stokes.u) {
    const imbalances = (name: StokesName) => pairsOf(name).map(({ imbalance }) => imbalance);
    stokes.crossNull = asFraction(halfDifference(imbalances('q'), imbalances('u')));
  }
  return stokes;
}
