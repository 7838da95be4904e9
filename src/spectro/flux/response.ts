import { median, rms } from '../../numeric/statistics.js';
import { Refusal, type Reason } from '../verdict.js';
import { binStandard, type BinnedStar, type CountSpectrum } from './bin-standard.js';
import type { FluxExposure } from './exposure.js';
import { fitCurve, type FittedCurve, type ResponseForm } from './fit-curve.js';
import { touchesRegion, type WavelengthRegion } from './regions.js';
import {
  isClearEnd,
  keepPoints,
  responsePoints,
  sumOfRows,
  withoutSpikes,
  type ResponsePoints,
} from './response-points.js';
import { pixelWidths, type Curve, type StandardFlux } from './tables.js';

/** Erg/cm2 above the atmosphere for each electron, over the wavelengths at which it was measured. */
export interface Response extends Curve {
  /** The fit's standard error as a share of `value`. Neighbouring wavelengths share it. */
  error?: Float64Array;
  /** It holds for counts that were divided by the flat's spectrum. */
  perFlatSed: boolean;
}

export interface ResponseOptions {
  /** By default a spline whose knots the data choose. */
  form?: ResponseForm;
  /** Left out of the fit. */
  ignore?: readonly WavelengthRegion[];
  /** Left out too, except at an end of the spectrum where the star shows no trace of them. */
  suspect?: readonly WavelengthRegion[];
  /** Whether the rows that the table marks as stellar lines are left out, as they are by default. */
  ignoreAbsorbed?: boolean;
}

export interface MeasuredResponse {
  response: Response;
  form: ResponseForm;
  /** For each row of the table: the electrons/s/Angstrom above the atmosphere or NaN, and whether the fit used it. */
  rate: Float64Array;
  used: Uint8Array;
  /** The rms of the used points about the fit, as a share. */
  scatter: number;
  warnings: Reason[];
}

const LEAST_POINTS = 5;
/** A fit is poor if it misses a tenth of the points by more than this share, and by more than their noise. */
const POOR_FIT = 0.03;
const HC_ERG_ANGSTROM = 1.98644586e-8;

function choosePoints(table: StandardFlux, star: BinnedStar, pixel: number, options: ResponseOptions): ResponsePoints {
  const { ignore = [], suspect = [], ignoreAbsorbed = true } = options;
  const { wave, width, absorbed } = table;
  const pointsOutside = (regions: readonly WavelengthRegion[]) => {
    const usable = [...wave.keys()].filter(
      (row) =>
        Number.isFinite(star.rate[row]) &&
        !(ignoreAbsorbed && absorbed?.[row]) &&
        !touchesRegion(regions, wave[row] - width[row] / 2, wave[row] + width[row] / 2),
    );
    return responsePoints(table, star, usable, pixel);
  };
  const withSuspects = pointsOutside(ignore);
  const shown = suspect.filter((region) => !isClearEnd(withSuspects, table, region));
  const points = withoutSpikes(pointsOutside([...ignore, ...shown]));
  if (points.x.length >= LEAST_POINTS) return points;
  throw new Refusal(
    'too-few-flux-points',
    `Only ${points.x.length} bins of the standard’s table (${wave[0].toFixed(0)} to ${wave[wave.length - 1].toFixed(0)} Angstrom) ` +
      `have unmasked light from the star and an extinction, outside the ignored regions; a response needs ${LEAST_POINTS}. ` +
      'Check that the star is not saturated and that the tables cover its spectrum, or ignore less.',
  );
}

/**
 * A bin's ratio is a mean, which is not the response at its centre where that is steep or curved. So the points are
 * corrected until the calibrated star, averaged over each bin, gives the table back.
 */
function fitThroughBins(table: StandardFlux, star: BinnedStar, measured: ResponsePoints, form: ResponseForm) {
  let points = measured;
  let fit = fitCurve(points, form);
  for (let pass = 0; pass < 3; pass++) {
    const { at } = fit;
    const calibrated = star.weightedBy((wave) => Math.exp(at(wave).value));
    const y = measured.y.map((plain, i) => {
      const rows = measured.rows[i];
      const corrected = at(measured.x[i]).value + Math.log(sumOfRows(table.value, rows) / sumOfRows(calibrated, rows));
      return Number.isFinite(corrected) ? corrected : plain;
    });
    points = { ...measured, y };
    fit = fitCurve(points, form);
  }
  return { fit, points };
}

function judgeFit(points: ResponsePoints, fit: FittedCurve, asked: ResponseForm): Reason[] {
  const warnings: Reason[] = [];
  const terms = (form: ResponseForm) => ('degree' in form ? form.degree : 'knots' in form ? form.knots : undefined);
  if ((terms(asked) ?? 0) > (terms(fit.form) ?? 0)) {
    const what = asked.kind === 'spline' ? 'number of knots' : 'degree';
    const message = `The response has only ${points.x.length} points, so its ${what} is ${terms(fit.form)} and not ${terms(asked)}.`;
    warnings.push({ code: 'response-simplified', message });
  }
  const missed = points.x.filter(
    (x, i) => Math.abs(points.y[i] - fit.at(x).value) > Math.max(POOR_FIT, 3 / Math.sqrt(points.weight[i])),
  );
  if (missed.length > 0.1 * points.x.length) {
    const message = `The response misses ${missed.length} of its ${points.x.length} points by over ${100 * POOR_FIT}%. Fit it with more knots or a higher degree.`;
    warnings.push({ code: 'response-poor-fit', message });
  }
  const noise = median(points.weight) ** -0.5;
  if (noise > POOR_FIT) {
    const message = `The star’s counts scatter by ${(100 * noise).toFixed(0)}% about its table. Check that it is the table’s star, and well exposed.`;
    warnings.push({ code: 'response-noisy', message });
  }
  return warnings;
}

/** The fit at about every pixel, from the first used bin to the last and never beyond the table's own wavelengths. */
function tabulate(fit: FittedCurve, { wave, width }: StandardFlux, rows: number[], pixel: number) {
  const [first, last] = [rows[0], rows[rows.length - 1]];
  const low = Math.max(wave[0], wave[first] - width[first] / 2);
  const high = Math.min(wave[wave.length - 1], wave[last] + width[last] / 2);
  const steps = Math.ceil((high - low) / pixel);
  const grid = new Float64Array(steps + 1).map((_, k) => low + ((high - low) * k) / steps);
  const error = new Float64Array(grid.length);
  const value = grid.map((at, k) => {
    const fitted = fit.at(at);
    error[k] = Math.sqrt(Math.max(0, fitted.variance));
    return Math.exp(fitted.value);
  });
  return { wave: grid, value, error };
}

/** The response from one spectrum of a standard star, in adu for each pixel, and the star's table. */
export function measureResponse(
  spectrum: CountSpectrum,
  table: StandardFlux,
  exposure: FluxExposure,
  options: ResponseOptions = {},
): MeasuredResponse {
  const { form = { kind: 'spline' } } = options;
  const star = binStandard(spectrum, table, exposure);
  const pixel = median(pixelWidths(spectrum.wave));
  const { fit, points } = fitThroughBins(table, star, choosePoints(table, star, pixel, options), form);
  const kept = keepPoints(points, (i) => fit.kept?.[i] !== 0);
  const rows = kept.rows.flat();
  const used = new Uint8Array(table.wave.length);
  for (const row of rows) used[row] = 1;
  return {
    response: { ...tabulate(fit, table, rows, pixel), perFlatSed: exposure.flatSed !== undefined },
    form: fit.form,
    rate: star.rate,
    used,
    scatter: rms(kept.y.map((y, i) => y - fit.at(kept.x[i]).value)),
    warnings: judgeFit(points, fit, form),
  };
}

/** Electrons for each photon that falls on a mirror of `area` cm2, from a response in erg/cm2 for each electron. */
export function efficiencyOf(response: number, wave: number, area: number): number {
  return HC_ERG_ANGSTROM / (wave * response * area);
}
