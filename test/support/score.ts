import { mean, median, rms, standardDeviation, sum } from '../../src/numeric/statistics.js';
import type { NightTruth, ObjectTruth } from '../../src/simulator/index.js';
import type { Spectrum } from './products.js';

/** Pixels within which a spectrum counts as an object's. */
const MATCH_RADIUS = 1.5;
/** A bright sky line raises the sky to this many times its median. */
const SKY_LINE_CONTRAST = 3;

export type Measured = Pick<Spectrum, 'frame' | 'position' | 'wave' | 'flux' | 'error' | 'mask'>;

/** One row of a spectrum beside the truth. */
export interface Row {
  masked: boolean;
  onSkyLine: boolean;
  /** In pixels. */
  wavelengthError: number;
  flux: number;
  trueFlux: number;
  error: number;
  optimalNoise: number;
}

export interface Comparison {
  /** The rows of each object that was found. */
  objects: Row[][];
  missed: number;
  spurious: number;
}

/** Rows are detector pixels, so the two are laid side by side: nothing is fitted, shifted or scaled. */
export function compareSpectrum(spectrum: Measured, truth: ObjectTruth): Row[] {
  const { wavelength } = truth;
  if (spectrum.wave.length !== wavelength.length) {
    throw new Error(`A spectrum has ${spectrum.wave.length} rows for ${wavelength.length} detector pixels.`);
  }
  const skyLevel = median(truth.sky);
  return wavelength.map((trueWavelength, i) => ({
    masked: spectrum.mask[i],
    onSkyLine: truth.sky[i] > SKY_LINE_CONTRAST * skyLevel,
    wavelengthError: (spectrum.wave[i] - trueWavelength) / Math.abs(wavelength[i > 0 ? i - 1 : 1] - trueWavelength),
    flux: spectrum.flux[i],
    trueFlux: truth.flux[i],
    error: spectrum.error[i],
    optimalNoise: truth.optimalNoise[i],
  }));
}

export function compareNight(spectra: Measured[], truth: NightTruth): Comparison {
  const unclaimed = new Set(spectra);
  const objects: Row[][] = [];
  let missed = 0;
  for (const exposure of truth.exposures) {
    for (const object of exposure.objects) {
      const match = [...unclaimed].find(
        ({ frame, position }) => frame === exposure.frame && Math.abs(position - object.position) < MATCH_RADIUS,
      );
      if (match && unclaimed.delete(match)) objects.push(compareSpectrum(match, object));
      else missed++;
    }
  }
  return { objects, missed, spurious: unclaimed.size };
}

/** Figures over the unmasked rows. No outlier is clipped: a bad row must be masked or it counts. */
export function score(allRows: Row[]) {
  const rows = allRows.filter(({ masked }) => !masked);
  const pulls = rows.map((row) => (row.flux - row.trueFlux) / row.error);
  return {
    rows: rows.length,
    maskedShare: 1 - rows.length / allRows.length,
    wavelengthRms: rms(rows.map((row) => row.wavelengthError)),
    /** The S/N reached over the optimal, from the actual scatter about the truth and not from ERR. */
    efficiency: 1 / rms(rows.map((row) => (row.flux - row.trueFlux) / row.optimalNoise)),
    pullMean: mean(pulls),
    pullSigma: standardDeviation(pulls),
    fluxRatio: sum(rows.map((row) => row.flux)) / sum(rows.map((row) => row.trueFlux)),
  };
}

export const medianSnr = (rows: Row[]) => median(rows.map((row) => row.trueFlux / row.optimalNoise));
