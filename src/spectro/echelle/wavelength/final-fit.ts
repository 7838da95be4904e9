import { derivativeOf, evaluatePolynomial, MAD_TO_SIGMA, median, quantile } from '../../../numeric/index.js';
import type { Polynomial } from '../../../numeric/index.js';
import type { ArcLine } from '../../wavelength/identify-arc.js';
import { blendAt, type Atlas } from './atlas.js';
import type { GrownOrder } from './grow.js';
import { numberOf, type Numbering } from './order-numbers.js';
import { alongOrder, fitOrderSurface, termsUpTo, type OrderSurface, type SurfaceForm } from './order-surface.js';

export interface FittedOrder {
  dispersion: Polynomial;
  /** The standard error of the solution in pixels. */
  errorAt(pixel: number): number;
}

export interface EchelleFit {
  degrees: { pixel: number; order: number };
  orderAt(index: number): FittedOrder;
  /** For each of the orders given. */
  lines: ArcLine[][];
}

/** As shares of a line's width: the error that every centroid has, and the most that a clean line may have. */
const ERROR_FLOOR = 0.015;
const CLEAN_ERROR = 0.06;
/** A doubtful line is still needed where the solution's error exceeds this share of its own. */
const TELLING = 0.15;
const OUTLIER = 5;
/** The fall in chi squared that one more term must bring. */
const TERM_PRICE = 6;

/** The atlas with each species as bright, against its neighbours of the commonest species, as this lamp shows it. */
export function balanceSpecies(atlas: Atlas, grown: readonly GrownOrder[]): Atlas {
  const all = grown.flatMap(({ matches }) => matches.filter(({ peak }) => !peak.saturated));
  const names = [...new Set(all.map(({ blend }) => blend.species))];
  const counts = names.map((name) => all.filter(({ blend }) => blend.species === name).length);
  const commonest = names[counts.indexOf(Math.max(...counts))];
  const ratios = new Map(names.map((name) => [name, [] as number[]]));
  const gainOf = ({ peak, blend }: (typeof all)[number]) => peak.height / blend.strength;
  for (const { order, matches } of grown) {
    const standards = matches.filter(({ peak, blend }) => !peak.saturated && blend.species === commonest);
    for (const match of matches) {
      if (match.peak.saturated || match.blend.species === commonest) continue;
      const near = standards.filter(({ pixel }) => Math.abs(pixel - match.pixel) < order.width / 8);
      if (near.length >= 2) ratios.get(match.blend.species)?.push(gainOf(match) / median(near.map(gainOf)));
    }
  }
  const factors = new Map([...ratios].map(([name, values]) => [name, values.length >= 5 ? median(values) : 1]));
  return { ...atlas, strengths: atlas.strengths.map((strength, i) => strength * (factors.get(atlas.species[i]) ?? 1)) };
}

/** The lines of an order, with each blend worked out again at the dispersion where it lies. */
function linesOf({ order, matches }: GrownOrder, atlas: Atlas, dispersion?: Polynomial): ArcLine[] {
  const slope = dispersion && derivativeOf(dispersion);
  return matches.map(({ peak, pixel, blend: rough }) => {
    const step = slope && Math.abs(evaluatePolynomial(slope, pixel)) / Math.exp(rough.log);
    const blend = (step ? blendAt(atlas, rough.log, step, order.fwhm) : undefined) ?? rough;
    // A peak that is wider than its neighbours holds a line that the list lacks or underrates.
    const excess = 0.15 * Math.max(0, peak.fwhm - 1.15 * order.fwhm);
    const clipping = peak.saturated ? 0.3 * order.fwhm : 0;
    const pixelError = Math.hypot(peak.error, blend.error, excess, clipping, ERROR_FLOOR * order.fwhm);
    return {
      pixel,
      pixelError,
      wavelength: Math.exp(blend.log),
      species: blend.species,
      height: peak.height,
      fwhm: peak.fwhm,
      residualPixels: 0,
      used: true,
    };
  });
}

function domainOf(values: number[]): SurfaceForm['pixel'] {
  const [low, high] = [quantile(values, 0), quantile(values, 1)];
  return { centre: (low + high) / 2, scale: (high - low) / 2 || 1 };
}

/** Order times wavelength as one polynomial in pixel and order. Without `earlier`, the degrees are fixed and low. */
export function fitEchelle(
  grown: readonly GrownOrder[],
  atlas: Atlas,
  numbering: Numbering,
  earlier?: EchelleFit,
): EchelleFit {
  const fitted = grown.map(({ order }) => earlier?.orderAt(order.index));
  const lines = grown.map((one, i) => linesOf(one, atlas, fitted[i]?.dispersion));
  const all = lines.flatMap((row, i) =>
    row.map((line) => {
      const { index, fwhm } = grown[i].order;
      const isNeeded = !fitted[i] || fitted[i].errorAt(line.pixel) > TELLING * line.pixelError;
      const value = numberOf(numbering, index) * line.wavelength;
      return { line, pixel: line.pixel, index, value, weight: 1, doubt: line.pixelError / fwhm, isNeeded };
    }),
  );
  // Saturated, faint and badly blended lines are set aside before any residual is seen, but never most of the lines.
  const mostDoubt = Math.max(CLEAN_ERROR, median(all.map(({ doubt }) => doubt)));
  const isFit = all.map(({ doubt, isNeeded }) => doubt <= mostDoubt || isNeeded);
  all.forEach(({ line }, i) => (line.used = isFit[i]));
  const domain = { pixel: domainOf(all.map(({ pixel }) => pixel)), index: domainOf(all.map(({ index }) => index)) };
  const halfRange = domainOf(all.map(({ value }) => value)).scale;
  const prior = (pixelPower: number, indexPower: number) => {
    const degree = pixelPower + indexPower;
    return degree <= 1 ? 1e4 * halfRange : 0.1 * halfRange * 0.4 ** (degree - 2);
  };
  const slopes = new Float64Array(all.length).fill(halfRange / domain.pixel.scale);
  const residualsOf = (surface: OrderSurface) => {
    const curves = new Map(grown.map(({ order: { index } }) => [index, alongOrder(surface, index).polynomial]));
    return all.map(({ pixel, index, value }) => {
      const curve = curves.get(index) as Polynomial;
      const here = evaluatePolynomial(curve, pixel);
      const slope = evaluatePolynomial(curve, pixel + 0.5) - evaluatePolynomial(curve, pixel - 0.5);
      return { slope, residual: (here - value) / slope };
    });
  };
  let scatter = 1;
  const fitAt = ({ pixel, order }: EchelleFit['degrees']) => {
    all.forEach(
      (point, i) => (point.weight = point.line.used ? (scatter * point.line.pixelError * slopes[i]) ** -2 : 0),
    );
    return fitOrderSurface({ ...domain, terms: termsUpTo(pixel, order, prior) }, all);
  };
  const settle = (degrees: EchelleFit['degrees']) => {
    for (let pass = 0; ; pass++) {
      const surface = fitAt(degrees);
      const residuals = residualsOf(surface);
      residuals.forEach(({ residual }, i) => (all[i].line.residualPixels = residual));
      if (pass === 2) return surface;
      const pulls = all.map(({ line }) => Math.abs(line.residualPixels) / line.pixelError);
      scatter = Math.max(0.5, MAD_TO_SIGMA * median(pulls.filter((_, i) => isFit[i])));
      pulls.forEach((pull, i) => (all[i].line.used = isFit[i] && pull < OUTLIER * scatter));
      residuals.forEach(({ slope }, i) => (slopes[i] = slope));
    }
  };

  let degrees = { pixel: 4, order: 4 };
  let surface = settle(degrees);
  if (earlier) {
    const choices = [3, 4, 5, 6].flatMap((pixel) => [1, 2, 3, 4, 6].map((order) => ({ pixel, order })));
    const costs = choices.map(fitAt).map(({ chiSquared, form }) => chiSquared + TERM_PRICE * form.terms.length);
    degrees = choices[costs.indexOf(Math.min(...costs))];
    surface = settle(degrees);
  }
  // The terms that were left out are unknown, not zero, and that decides how far the solution can be carried.
  const cautious = fitAt({ pixel: Math.max(4, degrees.pixel), order: Math.max(3, degrees.order) });
  const orderAt = (index: number): FittedOrder => {
    const { polynomial } = alongOrder(surface, index);
    const { varianceAt } = alongOrder(cautious, index);
    const slope = derivativeOf(polynomial);
    const coefficients = polynomial.coefficients.map((value) => value / numberOf(numbering, index));
    return {
      dispersion: { ...polynomial, coefficients },
      errorAt: (pixel) => Math.sqrt(varianceAt(pixel)) / Math.abs(evaluatePolynomial(slope, pixel)),
    };
  };
  return { degrees, orderAt, lines };
}
