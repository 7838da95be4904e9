import { median, rms, type Polynomial } from '../../../numeric/index.js';
import { Refusal, type Reason } from '../../verdict.js';
import type { ArcLine } from '../../wavelength/identify-arc.js';
import type { SpectralLine } from '../../wavelength/line-list.js';
import { measureOrders, type EchelleArcOrder, type MeasuredOrder } from './arc-orders.js';
import { atlasOf } from './atlas.js';
import { balanceSpecies, fitEchelle, type EchelleFit, type FittedOrder } from './final-fit.js';
import { isContradicted } from './grow.js';
import { FEWEST_PEAKS, identifyOrders } from './identify-orders.js';
import { findNumbering, numberOf } from './order-numbers.js';

export type { EchelleArcOrder };

export interface EchelleHints {
  /** Wavelength over the width of a line, roughly. The search starts there, and goes on if that finds nothing. */
  resolvingPower?: number;
}

export interface EchelleOrderSolution {
  index: number;
  /** The absolute order number. */
  order: number;
  /** Wavelength in air against 0-based pixel, rising or falling. */
  dispersion: Polynomial;
  /** The first and last pixel where the solution is trusted. */
  valid: [number, number];
  /** NaN for an order that has no line in the fit, and rests on its neighbours. */
  rmsPixels: number;
  fwhmPixels: number;
  lines: ArcLine[];
}

export interface EchelleSolution {
  /** By rising index. An order that the lines do not fix is left out, with a warning. */
  orders: EchelleOrderSolution[];
  /** Unweighted, over all the lines in the fit. */
  rmsPixels: number;
  fwhmPixels: number;
  degrees: EchelleFit['degrees'];
  /** Natural logs of the odds against chance, and against the next best order numbers. */
  logOdds: number;
  numberingLogOdds: number;
  warnings: Reason[];
}

const FEWEST_ORDERS = 3;
/** The evidence that confirms an order by itself. */
const CONFIRMED = 5;
const NUMBERING_ODDS = { least: 2, safe: 4 };
/** As shares of a line's width: the error up to which a pixel is trusted, and an rms that means trouble. */
const TRUSTED_ERROR = 0.15;
const POOR_RMS = 0.1;

const rmsOf = (lines: readonly ArcLine[]) => rms(lines.filter(({ used }) => used).map((line) => line.residualPixels));

function trustedRange({ extent: [first, last], centre, fwhm }: MeasuredOrder, fitted: FittedOrder): [number, number] {
  const holds = (pixel: number) => fitted.errorAt(pixel) < TRUSTED_ERROR * fwhm;
  let [low, high] = [Math.round(centre), Math.round(centre)];
  if (!holds(low)) return [low, high];
  while (low > first && holds(low - 1)) low--;
  while (high < last && holds(high + 1)) high++;
  return [low, high];
}

function checkInput(orders: readonly EchelleArcOrder[], lineCount: number): void {
  const indices = orders.map(({ index }) => index);
  if (!indices.every(Number.isInteger) || new Set(indices).size < indices.length)
    throw new RangeError(`Each order needs a whole index of its own, but they are ${indices.join(', ')}.`);
  if (lineCount < 50)
    throw new Refusal('too-few-listed-lines', `The line list has ${lineCount} lines, far too few for an echelle.`);
}

function warningsOf(solution: Omit<EchelleSolution, 'warnings'>, leftOut: number): Reason[] {
  const warnings: Reason[] = [];
  if (leftOut > 0) {
    const message = `${leftOut} of ${leftOut + solution.orders.length} traced orders are left out, because the arc's lines do not fix their wavelengths.`;
    warnings.push({ code: 'orders-not-solved', message });
  }
  if (solution.numberingLogOdds < NUMBERING_ODDS.safe) {
    const message = 'The order numbers could be off by one. The wavelengths do not depend on that.';
    warnings.push({ code: 'uncertain-order-numbers', message });
  }
  if (solution.rmsPixels > POOR_RMS * solution.fwhmPixels) {
    const message = `The arc's lines scatter by ${solution.rmsPixels.toFixed(2)} pixels about the solution. Check the focus and the traces.`;
    warnings.push({ code: 'poor-wavelength-fit', message });
  }
  return warnings;
}

/**
 * The wavelengths and absolute numbers of all the orders of an echelle arc, from the pattern of its lines and the
 * grating equation alone. Strengths in `lines` must share one scale. Throws a Refusal rather than guess.
 */
export function solveEchelle(
  arcOrders: readonly EchelleArcOrder[],
  lines: readonly SpectralLine[],
  hints: EchelleHints = {},
): EchelleSolution {
  const listed = atlasOf(lines);
  checkInput(arcOrders, listed.logs.length);
  const measured = measureOrders(arcOrders);
  const lit = measured.filter(({ peaks }) => peaks.length >= FEWEST_PEAKS).length;
  if (lit < FEWEST_ORDERS) {
    const message = `Only ${lit} of ${measured.length} orders show ${FEWEST_PEAKS} lines or more, and ${FEWEST_ORDERS} must. Check that the frame is an arc, and expose it longer.`;
    throw new Refusal('too-few-lines', message);
  }
  const found = identifyOrders(measured, listed, hints.resolvingPower);
  const confirmed = found?.grown.filter(({ evidence }) => evidence > CONFIRMED) ?? [];
  if (!found || confirmed.length < FEWEST_ORDERS) {
    const message = `No echelle format fits the lines of these ${measured.length} orders better than chance. Check that the frame is a ThAr arc and that the traces follow its orders.`;
    throw new Refusal('lines-not-identified', message);
  }

  const { seed } = found;
  const grown = found.grown.filter((order) => !isContradicted(order));
  const sign = Math.sign(seed.number);
  const rough = fitEchelle(grown, listed, { offset: Math.abs(seed.number) - sign * seed.order.index, sign });
  const ends = [0.1, 0.9].map((share) => confirmed[Math.floor(share * confirmed.length)].order.index);
  const numbering = findNumbering(
    ends.map((index) => ({ index, dispersion: rough.orderAt(index).dispersion })),
    confirmed.flatMap(({ matches }) => matches.map(({ pixel }) => pixel)),
  );
  if (!(numbering.logOdds >= NUMBERING_ODDS.least)) {
    const message = `The lines are identified, but ${confirmed.length} orders do not tell their numbers from those one higher or lower. Use a frame with more orders.`;
    throw new Refusal('ambiguous-order-numbers', message);
  }

  const fit = fitEchelle(grown, balanceSpecies(listed, grown), numbering, rough);
  const fwhmPixels = median(confirmed.map(({ order }) => order.fwhm));
  const orders = grown.flatMap(({ order }, i): EchelleOrderSolution[] => {
    const { index } = order;
    const [fitted, fwhm] = [fit.orderAt(index), order.fwhm || fwhmPixels];
    const valid = trustedRange({ ...order, fwhm }, fitted);
    const number = numberOf(numbering, index);
    if (valid[1] - valid[0] < seed.order.width / 5 || number < 1) return [];
    const [{ dispersion }, lines] = [fitted, fit.lines[i]];
    return [
      { index: order.givenIndex, order: number, dispersion, valid, rmsPixels: rmsOf(lines), fwhmPixels: fwhm, lines },
    ];
  });
  const solution = {
    orders,
    rmsPixels: rmsOf(orders.flatMap((order) => order.lines)),
    fwhmPixels,
    degrees: fit.degrees,
    logOdds: found.logOdds,
    numberingLogOdds: numbering.logOdds,
  };
  const leftOut = measured.filter(({ index }) => !orders.some((order) => order.index === index));
  return { ...solution, warnings: warningsOf(solution, leftOut.length) };
}
