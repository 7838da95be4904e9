import { evaluatePolynomial, solvePolynomial } from '../../numeric/polynomial.js';
import { slitCentreAt } from '../slits/slit.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import type { MaskSlit } from './description.js';
import type { Point } from './quadratic.js';

interface Size {
  width: number;
  height: number;
}

function turnPoint({ x, y }: Point, turns: number, size?: Size): Point {
  if (turns === 0) return { x, y };
  const turned = { x: (size ? size.height - 1 : 0) - y, y: x };
  return turnPoint(turned, turns - 1, size && { width: size.height, height: size.width });
}

/** Slits turned anticlockwise by quarter turns: about the origin, or together with an image of this size. */
export function turnSlits(slits: readonly MaskSlit[], quarterTurns: number, size?: Size): MaskSlit[] {
  if (!Number.isInteger(quarterTurns)) throw new RangeError(`Slits turn by whole quarters, not by ${quarterTurns}.`);
  const turns = ((quarterTurns % 4) + 4) % 4;
  return slits.map((slit) => {
    const ends = [slit.lower, slit.upper].map((end) => turnPoint(end, turns, size));
    const [lower, upper] = ends.sort((a, b) => a.y - b.y);
    return { ...slit, lower, upper };
  });
}

/** The slit whose reference wavelength, or the nearest that it has, falls closest to the middle of the detector. */
export function centralSlit(
  solutions: readonly SlitSolution[],
  size: Size,
  reference: number,
): SlitSolution | undefined {
  const distanceOf = ({ slit, dispersion }: SlitSolution): number => {
    const ends = [slit.start, slit.end - 1];
    const [first, last] = ends.map((x) => Math.abs(evaluatePolynomial(dispersion, x) - reference));
    const inside = solvePolynomial(dispersion, reference, ends[0], ends[1]);
    const x = Number.isNaN(inside) ? ends[first < last ? 0 : 1] : inside;
    return Math.hypot(x - (size.width - 1) / 2, slitCentreAt(slit, x) - (size.height - 1) / 2);
  };
  return solutions.toSorted((a, b) => distanceOf(a) - distanceOf(b)).at(0);
}
