import { evaluatePolynomial } from '../../../numeric/polynomial.js';
import { sampleAt } from '../../../numeric/interpolate.js';
import { clamp, robustSigma } from '../../../numeric/statistics.js';
import { curveOf, type Family } from './family.js';
import type { Strips } from './strips.js';

const SIGNIFICANCE = 5;

/** For each strip that holds the curve, the light on it less the light beside it. */
function excessAlong({ x, cuts }: Strips, family: Family, row: number, height: number, aside: number): number[][] {
  const curve = curveOf(family, row);
  const half = Math.floor(height / 3);
  const sides: number[][] = [[], []];
  cuts.forEach((cut, k) => {
    const y = evaluatePolynomial(curve, x[k]);
    if (y - aside < 0 || y + aside > cut.length - 1) return;
    let on = 0;
    for (let d = -half; d <= half; d++) on += sampleAt(cut, y + d) / (2 * half + 1);
    sides[0].push(on - sampleAt(cut, y - aside));
    sides[1].push(on - sampleAt(cut, y + aside));
  });
  return sides;
}

/** The significance of a mean, with each value limited so that one cosmic ray or one stray line cannot carry it. */
function significance(values: readonly number[], noise: number): number {
  const steps = values.slice(1).map((value, k) => value - values[k]);
  const sigma = Math.max(noise, robustSigma(steps) / Math.SQRT2 || 0);
  return values.reduce((total, value) => total + clamp(value / sigma, -2.5, 2.5), 0) / Math.sqrt(values.length || 1);
}

/** The row, near a predicted one, of an order that shows only when summed along its whole length. */
export function findFaintOrder(
  strips: Strips,
  family: Family,
  { row, spacing, height }: { row: number; spacing: number; height: number },
): number | undefined {
  const aside = Math.max(height / 2 + 0.5, Math.min(spacing / 2, height + 2));
  const reach = Math.ceil(0.3 * spacing);
  let best = { score: SIGNIFICANCE, offset: Infinity };
  for (let offset = -reach; offset <= reach; offset += 0.5) {
    const sides = excessAlong(strips, family, row + offset, height, aside);
    const score = Math.min(...sides.map((values) => significance(values, strips.noise)));
    if (score > best.score) best = { score, offset };
  }
  return Math.abs(best.offset) <= 0.2 * spacing ? row + best.offset : undefined;
}
