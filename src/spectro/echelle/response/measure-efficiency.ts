import { interpolate, parabolaVertex, sampleAt } from '../../../numeric/interpolate.js';
import { argMax, rms } from '../../../numeric/statistics.js';
import type { CountSpectrum } from '../../flux/bin-standard.js';
import type { FluxExposure } from '../../flux/exposure.js';
import { STELLAR_LINES, TELLURIC_BANDS, type WavelengthRegion } from '../../flux/regions.js';
import { efficiencyOf, type Response } from '../../flux/response.js';
import { pixelWidths, type StandardFlux } from '../../flux/tables.js';
import { Refusal, type Reason } from '../../verdict.js';
import { fitOrders, LEAST_POINTS, type FittedOrder, type OrderSource } from './fit-orders.js';
import { orderPoints, sensitivityOf, type Sensitivity } from './order-points.js';

export interface EfficiencyOptions {
  /** Of the mirror, in cm2. With 1, efficiencies are effective areas in cm2. */
  area: number;
  /** Of each order's spline. */
  knots?: number;
  /** Left out of the fits, as the telluric bands and the usual stellar lines are. */
  ignore?: readonly WavelengthRegion[];
}

/** Efficiencies are electrons for each photon that would reach the mirror without an atmosphere. */
export interface OrderEfficiency {
  order: number;
  /** For each pixel: its wavelength and width in Angstrom, what it measures with one sigma, and the fit. NaN if unknown. */
  wave: Float64Array;
  width: Float64Array;
  measured: Float64Array;
  error: Float64Array;
  efficiency: Float64Array;
  /** The fit's maximum. `atEnd`: the order ends before the blaze turns. */
  blaze: { wave: number; efficiency: number; error: number; atEnd: boolean };
  /** The fit as what turns this order's electrons into fluxes. */
  response: Response;
  source: OrderSource;
  /** The bins that were fitted, as responses, and their rms about the fit as a share. */
  bins: { wave: Float64Array; measured: Float64Array; used: Uint8Array };
  scatter: number;
}

export const ORDER_KNOTS = 8;
/** A table with bins up to this wide, in Angstrom, follows the wings of a star's lines, and misses only their cores. */
const RESOLVING_BIN = 8;
const POOR_FIT = 0.03;

function unresolvedLines({ wave, width, absorbed }: StandardFlux): WavelengthRegion[] {
  const usual = STELLAR_LINES.map(([from, to]): WavelengthRegion => {
    const middle = (from + to) / 2;
    const bin = interpolate(wave, width, middle);
    const half = bin <= RESOLVING_BIN ? Math.min(to - middle, bin) : Math.max(to - middle, bin);
    return [middle - half, middle + half];
  });
  const marked = [...wave.keys()].filter((row) => absorbed?.[row]);
  return [...usual, ...marked.map((row): WavelengthRegion => [wave[row] - width[row] / 2, wave[row] + width[row] / 2])];
}

function describeOrder({ wave, value, error }: Sensitivity, fit: FittedOrder, area: number): OrderEfficiency {
  const { points, source, used } = fit;
  const { x, y, order } = points;
  const last = x.length - 1;
  const half = Math.min(x[1] - x[0], x[last] - x[last - 1]) / 2;
  const start = wave.findIndex((at) => at >= x[0] - half);
  const span = wave.slice(start, wave.findLastIndex((at) => at <= x[last] + half) + 1);
  const fitted = Array.from(span, (at) => fit.at(at));
  const response = {
    wave: span,
    value: Float64Array.from(fitted, (each) => Math.exp(each.value)),
    error: Float64Array.from(fitted, ({ variance }) => Math.sqrt(Math.max(0, variance))),
    perFlatSed: false,
  };
  const curve = response.value.map((each, i) => efficiencyOf(each, span[i], area));
  const efficiency = new Float64Array(wave.length).fill(NaN);
  efficiency.set(curve, start);

  const top = argMax(curve);
  const atEnd = top === 0 || top === curve.length - 1;
  const place = atEnd ? top : top + parabolaVertex(curve[top - 1], curve[top], curve[top + 1]);
  const residuals = y.map((each, i) => each - fit.at(x[i]).value).filter((_, i) => used[i]);
  return {
    order,
    wave,
    width: pixelWidths(wave),
    measured: value.map((each, i) => efficiencyOf(1 / each, wave[i], area)),
    error: error.map((each, i) => efficiencyOf(1 / each, wave[i], area)),
    efficiency,
    blaze: { wave: sampleAt(span, place), efficiency: curve[top], error: curve[top] * response.error[top], atEnd },
    response,
    source,
    bins: { wave: x, measured: y.map(Math.exp), used },
    scatter: residuals.length > 0 ? rms(residuals) : NaN,
  };
}

function warningsOf(orders: readonly OrderEfficiency[], fits: readonly FittedOrder[], dark: number[]): Reason[] {
  const numbers = (holds: (order: OrderEfficiency, k: number) => boolean) =>
    orders.filter(holds).map(({ order }) => order);
  const isPoor = ({ scatter }: OrderEfficiency, k: number) =>
    scatter > Math.max(POOR_FIT, 2 * rms(fits[k].points.weight.map((weight) => weight ** -0.5)));
  const faults: [code: string, orders: number[], text: string][] = [
    [
      'order-without-response',
      dark,
      'too little unmasked light from the star within the tables’ wavelengths, so no response. Expose longer, or check the tables.',
    ],
    [
      'response-absorbed',
      numbers(({ source }) => source === 'absorbed'),
      'stellar lines or telluric bands that no neighbouring order can bridge, so the response there includes them. Use a star with a finer table or weaker lines.',
    ],
    [
      'response-bridged',
      numbers((_, k) => fits[k].isLoose === true),
      'little light outside stellar lines and telluric bands, so the response there rests on neighbouring orders and may be off by several percent.',
    ],
    [
      'response-poor-fit',
      numbers(isPoor),
      `bins that miss the fit by over ${100 * POOR_FIT}%. Check that it is the table’s star, or fit with more knots.`,
    ],
  ];
  return faults
    .filter(([, affected]) => affected.length > 0)
    .map(([code, affected, text]) => {
      return {
        code,
        message: `${affected.length > 1 ? `Orders ${affected.join(', ')} have` : `Order ${affected[0]} has`} ${text}`,
      };
    });
}

/** The quantum detection efficiency of each order, from a standard star's adu with the blaze left in. By rising number. */
export function measureEfficiency(
  spectra: readonly (CountSpectrum & { order: number })[],
  table: StandardFlux,
  exposure: FluxExposure,
  { area, knots = ORDER_KNOTS, ignore = [] }: EfficiencyOptions,
): { orders: OrderEfficiency[]; warnings: Reason[] } {
  if (!(area > 0)) throw new RangeError(`The mirror’s area must be positive, not ${area}.`);
  const all = spectra
    .toSorted((a, b) => a.order - b.order)
    .map((spectrum) => {
      const sensitivity = sensitivityOf(spectrum, table, exposure);
      return { sensitivity, points: { ...orderPoints(sensitivity), order: spectrum.order } };
    });
  const lit = all.filter(({ points }) => points.x.length >= LEAST_POINTS);
  if (lit.length === 0) {
    const [from, to] = [table.wave[0], table.wave[table.wave.length - 1]].map((at) => at.toFixed(0));
    throw new Refusal(
      'too-few-flux-points',
      `No order has unmasked light from the star within its table (${from} to ${to} Angstrom) and the extinction curve. Check that the star is exposed but not saturated, and that the tables cover its spectrum.`,
    );
  }
  const ignored = [...ignore, ...TELLURIC_BANDS, ...unresolvedLines(table)];
  const fits = fitOrders(
    lit.map(({ points }) => points),
    ignored,
    knots,
  );
  const orders = fits.map((fit, k) => describeOrder(lit[k].sensitivity, fit, area));
  const dark = all.filter((each) => !lit.includes(each)).map(({ points }) => points.order);
  return { orders, warnings: warningsOf(orders, fits, dark) };
}
