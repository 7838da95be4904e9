import { bridgeGaps } from '../../numeric/interpolate.js';
import { quantileInPlace, runningMedian } from '../../numeric/statistics.js';
import { Flag } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { commonGrid, type GridOptions } from './grid.js';
import { measureLevels, type Level } from './levels.js';
import { medianPenalty } from './median-noise.js';
import { findOutliers } from './outliers.js';
import { resampleSpectrum, type FluxKind, type ResampledSpectrum } from './resample.js';

export interface CoaddInput extends Spectrum {
  binnedError?: Float64Array;
  /** What its values are multiplied by first, such as a ratio of exposure times. */
  factor?: number;
}

export interface CoaddOptions extends GridOptions {
  average?: 'weighted' | 'mean' | 'median';
  /** Whose level the others are brought to. */
  scale?: 'none' | 'first' | 'brightest';
  /** Sigma beyond which a row is an outlier. 0 rejects nothing. */
  reject?: number;
}

export interface Contribution {
  /** Against the first spectrum; absent where it cannot be measured. */
  level?: Level;
  /** The scaling that was applied, apart from the input's own `factor`. */
  scale: number;
  /** Its share of the weights, averaged over the good rows. */
  weight: number;
  rejectedRows: number;
  /** 1 in each row that it went into. */
  used: Uint8Array;
}

export interface Coadd {
  spectrum: ResampledSpectrum;
  contributions: Contribution[];
  /** The inputs' scatter about the result over their errors; NaN where none overlap. */
  chi: number;
}

type Layer = ResampledSpectrum & { expectedVariance: Float64Array };

const WEIGHT_RADIUS = 30;

/**
 * A row's own error rises and falls with its noise, so weights taken from it would favour low values. They come from
 * the rows around it, unless its error is large because pixels were lost.
 */
function withExpectedVariance(spectrum: ResampledSpectrum): Layer {
  const variance = spectrum.binnedError.map((error) => error * error);
  const expectedVariance = runningMedian(variance, WEIGHT_RADIUS);
  for (let i = 0; i < variance.length; i++) {
    if (spectrum.quality[i] & Flag.partialProfile) expectedVariance[i] = Math.max(expectedVariance[i], variance[i]);
  }
  return { ...spectrum, expectedVariance };
}

function scaled(layer: Layer, factor: number): Layer {
  if (factor === 1) return layer;
  const [flux, error, binnedError, sky] = [layer.flux, layer.error, layer.binnedError, layer.sky].map((values) =>
    values.map((value) => value * factor),
  );
  const expectedVariance = layer.expectedVariance.map((variance) => variance * factor * factor);
  return { ...layer, flux, error, binnedError, sky, expectedVariance };
}

function scalesOf(levels: readonly (Level | undefined)[], scale: CoaddOptions['scale']): number[] {
  const least = scale === 'brightest' ? Math.min(...levels.map((level) => level?.factor ?? 1)) : 1;
  return levels.map((level) => (level && scale !== 'none' ? level.factor / least : 1));
}

/** Averages each row of the layers that are `used` in it, and gives the sum of each layer's shares. */
function averageRows(layers: readonly Layer[], used: readonly Uint8Array[], average: CoaddOptions['average']) {
  const { wave } = layers[0];
  const [flux, error, binnedError, sky] = [0, 1, 2, 3].map(() => new Float64Array(wave.length));
  const quality = new Uint16Array(wave.length);
  const [weights, shares, values, errors] = [0, 1, 2, 3].map(() => new Float64Array(layers.length));
  const penaltyOf = average === 'median' ? medianPenalty() : undefined;
  for (let i = 0; i < wave.length; i++) {
    let total = 0;
    let count = 0;
    for (let k = 0; k < layers.length; k++) {
      total += weights[k] = used[k][i] ? (average === 'weighted' ? 1 / layers[k].expectedVariance[i] : 1) : 0;
    }
    for (let k = 0; k < layers.length; k++) {
      const layer = layers[k];
      if (used[k][i] || total === 0) quality[i] |= layer.quality[i];
      if (!used[k][i]) continue;
      const share = weights[k] / total;
      shares[k] += share;
      flux[i] += share * layer.flux[i];
      sky[i] += share * layer.sky[i];
      error[i] += (share * layer.error[i]) ** 2;
      binnedError[i] += (share * layer.binnedError[i]) ** 2;
      values[count] = layer.flux[i];
      errors[count++] = layer.error[i];
    }
    const penalty = penaltyOf?.(errors.subarray(0, count)) ?? 1;
    if (penaltyOf) flux[i] = quantileInPlace(values, count, 0.5);
    error[i] = Math.sqrt(penalty * error[i]);
    binnedError[i] = Math.sqrt(penalty * binnedError[i]);
    if (count === 0) flux[i] = sky[i] = error[i] = binnedError[i] = NaN;
  }
  return { spectrum: { wave, flux, error, binnedError, sky, quality }, shares };
}

function scatterOverErrors(layers: readonly Layer[], used: readonly Uint8Array[]): number {
  let squares = 0;
  let freedom = 0;
  for (let i = 0; i < used[0].length; i++) {
    let weight = 0;
    let first = 0;
    let second = 0;
    let count = 0;
    for (let k = 0; k < layers.length; k++) {
      if (!used[k][i]) continue;
      const precision = layers[k].error[i] ** -2;
      weight += precision;
      first += precision * layers[k].flux[i];
      second += precision * layers[k].flux[i] ** 2;
      count++;
    }
    if (count < 2) continue;
    squares += Math.max(0, second - (first * first) / weight);
    freedom += count - 1;
  }
  return Math.sqrt(squares / freedom);
}

/** Masked rows take values from their neighbours and the largest error, so that every number is finite. */
export function withoutGaps(spectrum: ResampledSpectrum): ResampledSpectrum {
  const filled = (errors: Float64Array) => {
    const largest = errors.reduce((most, error) => (error > most ? error : most), 0) || 1;
    return errors.map((error) => error || largest);
  };
  return {
    ...spectrum,
    flux: bridgeGaps(spectrum.flux),
    sky: bridgeGaps(spectrum.sky),
    error: filled(spectrum.error),
    binnedError: filled(spectrum.binnedError),
  };
}

/** Combines spectra of one object that have one unit, medium and frame of rest. */
export function coaddSpectra(inputs: readonly CoaddInput[], kind: FluxKind, options: CoaddOptions = {}): Coadd {
  const { average = 'weighted', scale = 'none', reject = 5 } = options;
  const wave = commonGrid(inputs, options);
  const given = inputs.map((input) =>
    scaled(withExpectedVariance(resampleSpectrum(input, wave, kind)), input.factor ?? 1),
  );
  const levels = measureLevels(given);
  // Outliers are judged at one level even if the result is not scaled, or a cloud would make outliers of lines.
  const levelled = given.map((layer, k) => scaled(layer, levels[k]?.factor ?? 1));
  const rejected = reject > 0 ? findOutliers(levelled, reject) : undefined;
  const used = given.map(({ flux }, k) => Uint8Array.from(flux, (value, i) => +!(isNaN(value) || rejected?.[k][i])));

  const scales = scalesOf(levels, scale);
  const layers = given.map((layer, k) => scaled(layer, scales[k]));
  const { spectrum, shares } = averageRows(layers, used, average);
  const goodRows = shares.reduce((a, b) => a + b);
  const contributions = inputs.map((_, k) => ({
    level: levels[k],
    scale: scales[k],
    weight: shares[k] / goodRows || 0,
    rejectedRows: rejected?.[k].reduce((a, b) => a + b) ?? 0,
    used: used[k],
  }));
  return { spectrum: withoutGaps(spectrum), contributions, chi: scatterOverErrors(layers, used) };
}
