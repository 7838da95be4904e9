import { fitLinear, predictionVariance } from '../../numeric/least-squares.js';
import { evaluatePolynomial, polynomialOf } from '../../numeric/polynomial.js';
import { median, rms, sum } from '../../numeric/statistics.js';
import type { LineCurve } from './line-curve.js';
import {
  composeQuadratic,
  evaluateQuadratic,
  QUADRATIC_TERMS,
  quadraticTerms,
  rescale,
  TERM_DEGREES,
  unitField,
  type Point,
  type Quadratic,
} from './quadratic.js';

/** The dispersion of a whole field. A slit whose reference wavelength falls at `p` has `x = p.x + Σ terms[k](p) (λ - reference)^(k+1)`. */
export interface DispersionModel {
  reference: number;
  terms: Quadratic[];
}

export interface MeasuredLine {
  wavelength: number;
  x: number;
  error: number;
}

/** A slit's arc lines, and roughly where its reference wavelength falls. */
export interface SlitLines {
  place: Point;
  lines: MeasuredLine[];
}

export interface DispersionFit {
  model: DispersionModel;
  /** The error of the model between two wavelengths of a slit, in pixels. */
  errorAt(place: Point, wavelength: number, from: number): number;
}

export const MODEL_DEGREE = 5;
/** How many pixels a term may move the end of a spectrum, if it is constant, linear or curved across the field. */
const WIDTHS = [1e4, 30, 15];
/** No smooth model follows real slits more closely than this, in pixels. */
const MODEL_ERROR = 0.003;

export function curveAt({ reference, terms }: DispersionModel, place: Point): LineCurve {
  const coefficients = [place.x, ...terms.map((term) => evaluateQuadratic(term, place))];
  return { polynomial: polynomialOf(coefficients, reference), anchor: reference };
}

/** The model's curve for a slit, with the zero point that the slit's own lines give. */
export function curveThrough(model: DispersionModel, { place, lines }: SlitLines): LineCurve {
  let { x } = place;
  for (let pass = 0; pass < 4 && lines.length > 0; pass++) {
    const { polynomial } = curveAt(model, { ...place, x });
    const offsets = lines.map((line) => line.x - evaluatePolynomial(polynomial, line.wavelength));
    const middle = median(offsets);
    const weights = lines.map(
      ({ error }, k) => 1 / (error ** 2 + MODEL_ERROR ** 2 + 0.25 * (offsets[k] - middle) ** 2),
    );
    x += sum(offsets.map((offset, k) => offset * weights[k])) / sum(weights);
  }
  return curveAt(model, { ...place, x });
}

/** The rms distance in pixels of a slit's lines from the model, its zero point aside. */
export function misfitOf(model: DispersionModel, slit: SlitLines): number {
  const { polynomial } = curveThrough(model, slit);
  return rms(slit.lines.map(({ wavelength, x }) => x - evaluatePolynomial(polynomial, wavelength)));
}

/** Fits the lines of all slits at once. Each slit keeps a free zero point, so its place on the mask plays no part. */
export function fitDispersionModel(
  slits: readonly SlitLines[],
  reference: number,
  degree = MODEL_DEGREE,
): DispersionFit {
  const field = unitField(slits.map(({ place }) => place));
  const reach = Math.max(
    ...slits.flatMap(({ lines }) => lines.map(({ wavelength }) => Math.abs(wavelength - reference))),
  );
  const count = degree * QUADRATIC_TERMS;
  const rowOf = (place: Point, wavelength: number): Float64Array => {
    const across = quadraticTerms(rescale(place, field));
    const row = new Float64Array(count);
    for (let k = 0; k < count; k++)
      row[k] =
        across[k % QUADRATIC_TERMS] * ((wavelength - reference) / reach) ** (1 + Math.floor(k / QUADRATIC_TERMS));
    return row;
  };
  const design: Float64Array[] = [];
  const [values, weights]: number[][] = [[], []];
  for (const { place, lines } of slits) {
    const rows = lines.map(({ wavelength }) => rowOf(place, wavelength));
    const own = lines.map(({ error }) => 1 / (error ** 2 + MODEL_ERROR ** 2));
    const total = sum(own);
    for (let k = 0; k < count; k++) {
      let middle = 0;
      for (let i = 0; i < rows.length; i++) middle += (rows[i][k] * own[i]) / total;
      for (const row of rows) row[k] -= middle;
    }
    const middle = sum(lines.map(({ x }, i) => x * own[i])) / total;
    design.push(...rows);
    values.push(...lines.map(({ x }) => x - middle));
    weights.push(...own);
  }
  for (let k = 0; k < count; k++) {
    const [power, order] = [Math.floor(k / QUADRATIC_TERMS), TERM_DEGREES[k % QUADRATIC_TERMS]];
    design.push(new Float64Array(count).fill(1, k, k + 1));
    values.push(0);
    weights.push(1 / (WIDTHS[order] * (order === 0 ? 0.2 : 0.3) ** power) ** 2);
  }
  const fit = fitLinear((i, row) => row.set(design[i]), count, values, weights);
  const terms = Array.from({ length: degree }, (_, k) => {
    const scaled = [...fit.coefficients.subarray(k * QUADRATIC_TERMS, (k + 1) * QUADRATIC_TERMS)];
    return composeQuadratic(
      scaled.map((value) => value / reach ** (k + 1)),
      field,
    );
  });
  const excess = Math.max(1, fit.chiSquared / values.length);
  return {
    model: { reference, terms },
    errorAt(place, wavelength, from) {
      const origin = rowOf(place, from);
      return Math.sqrt(
        excess *
          predictionVariance(
            fit,
            rowOf(place, wavelength).map((value, k) => value - origin[k]),
          ),
      );
    },
  };
}

const MIN_WITNESSES = 4;
const SUSPECTS = 3;

/** The model of the slits that agree, and how far each of the others lies from it. */
export function fitConsensus(
  slits: readonly SlitLines[],
  reference: number,
  degree?: number,
): DispersionFit & { outliers: Map<SlitLines, number> } {
  const outliers = new Map<SlitLines, number>();
  let kept = [...slits];
  let fit = fitDispersionModel(kept, reference, degree);
  while (kept.length > MIN_WITNESSES && outliers.size < slits.length / 3) {
    const misfits = new Map(kept.map((slit) => [slit, misfitOf(fit.model, slit)]));
    const suspects = [...misfits].filter(([, misfit]) => misfit > 0.25).sort((a, b) => b[1] - a[1]);
    // A wrong slit drags the model towards itself, so each suspect is judged by a model made without it.
    const trials = suspects.slice(0, SUSPECTS).map(([suspect]) => {
      const others = kept.filter((slit) => slit !== suspect);
      const without = fitDispersionModel(others, reference, degree);
      const middle = median(suspect.lines.map(({ wavelength }) => wavelength));
      const doubt = rms(suspect.lines.map(({ wavelength }) => without.errorAt(suspect.place, wavelength, middle)));
      const usual = rms(others.map((slit) => misfitOf(without.model, slit)));
      return {
        suspect,
        others,
        without,
        usual,
        misfit: misfitOf(without.model, suspect),
        limit: Math.max(1, 6 * usual, 5 * doubt),
      };
    });
    const guilty = trials
      .filter(({ misfit, limit }) => misfit > limit)
      .sort((a, b) => a.usual - b.usual)
      .at(0);
    if (!guilty) break;
    outliers.set(guilty.suspect, guilty.misfit);
    [kept, fit] = [guilty.others, guilty.without];
  }
  return { ...fit, outliers };
}
