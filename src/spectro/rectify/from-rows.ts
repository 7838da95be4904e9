import { fitLinear } from '../../numeric/least-squares.js';
import {
  domainOf,
  evaluatePolynomial,
  fitPolynomial,
  fitPolynomialRobust,
  solvePolynomial,
  type Polynomial,
} from '../../numeric/polynomial.js';
import { median } from '../../numeric/statistics.js';
import { surfaceBasis, surfaceOf } from '../../numeric/surface.js';
import type { Slit } from '../slits/slit.js';
import { Refusal } from '../verdict.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';

/** The wavelength solution of one row of a slit, the other way round: detector x against wavelength. */
export interface RowDispersion {
  s: number;
  column: Polynomial;
}

const NODES = 20;
const DISPERSION_DEGREE = 7;
const TERMS_ALONG_X = 4;
/** Rows from which a slit is long enough to show more than a tilt and a bow. */
const LONG_SLIT = 200;

/** The wavelength at a detector x by a row's polynomial; NaN if it lies outside `range`. */
export function wavelengthOfColumn(column: Polynomial, x: number, [blue, red]: readonly [number, number]): number {
  return solvePolynomial(column, x, blue, red);
}

/** The part of a range that a typical row has on a detector `width` pixels wide. */
function rangeOnDetector(rows: readonly RowDispersion[], [blue, red]: readonly [number, number], width: number) {
  const STEPS = 400;
  const some = rows.filter((_, k) => k % Math.ceil(rows.length / 9) === 0);
  const seen = Array.from({ length: STEPS + 1 }, (_, k) => blue + ((red - blue) * k) / STEPS).filter((wavelength) => {
    const x = median(some.map(({ column }) => evaluatePolynomial(column, wavelength)));
    return x >= 0 && x <= width - 1;
  });
  const margin = (red - blue) / STEPS;
  return [Math.max(blue, seen[0] - margin), Math.min(red, seen[seen.length - 1] + margin)];
}

/** One smooth solution through those of a slit's rows. Rows that stray from their neighbours are left out. */
export function solutionFromRows(
  edges: Omit<Slit, 'start' | 'end'>,
  rows: readonly RowDispersion[],
  { range, width, fwhm }: { range: readonly [number, number]; width: number; fwhm: number },
): SlitSolution {
  const [blue, red] = rangeOnDetector(rows, range, width);
  if (rows.length < 3 || !(red > blue)) {
    throw new Refusal('no-solution', `Slit ${edges.id} has no wavelength solution on the detector.`);
  }
  const along = rows.map(({ s }) => s);
  const yScale = Math.max(...along.map(Math.abs));
  const powers = rows.length > LONG_SLIT ? 4 : rows.length > 12 ? 2 : 1;
  const wavelengths = Array.from(
    { length: NODES },
    (_, k) => (blue + red) / 2 - ((red - blue) / 2) * Math.cos((Math.PI * k) / (NODES - 1)),
  );
  const lines = wavelengths.map((wavelength) => {
    const columns = rows.map(({ column }) => evaluatePolynomial(column, wavelength));
    return fitPolynomialRobust(along, columns, powers, { minScatter: 0.01 }).polynomial;
  });
  const centres = lines.map((line) => evaluatePolynomial(line, 0));
  const points = lines.flatMap((line, k) =>
    [-1, -0.7, -0.35, 0.35, 0.7, 1].map((share) => {
      const x = evaluatePolynomial(line, share * yScale);
      return { x, s: share * yScale, shift: x - centres[k] };
    }),
  );
  const { centre: xCentre, scale: xScale } = domainOf(centres);
  const form = { xTerms: [0, ...new Array<number>(powers).fill(TERMS_ALONG_X)], xCentre, xScale, yScale };
  const [x, s, shift] = (['x', 's', 'shift'] as const).map((key) => points.map((point) => point[key]));
  const tilt = surfaceOf(fitLinear(surfaceBasis(x, s, form), powers * TERMS_ALONG_X, shift).coefficients, form);
  const start = Math.max(0, Math.floor(xCentre - xScale));
  const end = Math.min(width, Math.ceil(xCentre + xScale) + 1);
  const dispersion = fitPolynomial(centres, wavelengths, DISPERSION_DEGREE);
  return { slit: { ...edges, start, end }, tilt, dispersion, valid: [start, end - 1], fwhm };
}
