import { derivativeOf, evaluatePolynomial } from '../../numeric/polynomial.js';
import { clamp, median, sum } from '../../numeric/statistics.js';
import type { Reason } from '../../spectro/verdict.js';
import type { SolvedArc } from '../products/solution-file.js';
import type { QualityFigures } from '../recipe.js';
import type { RawFrame } from '../steps/raw-frame.js';

export const SOLUTION_QUALITY = {
  lines: 'Lines in the fit.',
  saturatedLines: 'Saturated lines, which stay out of the fit.',
  rmsPixels: 'Scatter of the lines about the fit.',
  tiltRmsPixels: 'Scatter of the lines about the map of their tilt.',
  dispersion: 'Angstrom per pixel at mid-spectrum.',
  center: 'Wavelength at mid-spectrum.',
  lamps: 'The lamps whose lines were found, separated by commas.',
  fwhmAngstrom: 'Width of an arc line.',
  shortest: 'Shortest trusted wavelength.',
  longest: 'Longest trusted wavelength.',
  logOdds: 'Logarithm of the odds of the identification against chance.',
};

/** The middle pixel, or the trusted one nearest to it. */
function middleOf({ arc, solution }: SolvedArc): number {
  return clamp((arc.flux.length - 1) / 2, ...solution.valid);
}

function slopeOf(one: SolvedArc): number {
  return evaluatePolynomial(derivativeOf(one.solution.polynomial), middleOf(one));
}

export function qualityOf(solved: readonly SolvedArc[]): QualityFigures {
  const ends = solved.flatMap(({ solution }) => solution.valid.map((x) => evaluatePolynomial(solution.polynomial, x)));
  const typical = (figure: (one: SolvedArc) => number): number => median(solved.map(figure));
  return {
    lines: typical(({ solution }) => solution.lines.filter(({ used }) => used).length),
    saturatedLines: sum(solved.map(({ solution }) => solution.saturatedLines)),
    rmsPixels: typical(({ solution }) => solution.rmsPixels),
    tiltRmsPixels: typical(({ arc }) => arc.rmsPixels),
    dispersion: typical((one) => Math.abs(slopeOf(one))),
    center: typical((one) => evaluatePolynomial(one.solution.polynomial, middleOf(one))),
    lamps: [...new Set(solved.flatMap(({ solution }) => solution.lamps))].sort().join(),
    fwhmAngstrom: typical((one) => Math.abs(slopeOf(one)) * one.solution.fwhmPixels),
    shortest: Math.min(...ends),
    longest: Math.max(...ends),
    logOdds: Math.min(...solved.map(({ solution }) => solution.logOdds)),
  };
}

export function directionWarnings({ layout, profile }: RawFrame, solved: readonly SolvedArc[]): Reason[] {
  if (!layout.direction || slopeOf(solved[0]) > 0) return [];
  const message = `The profile ${profile.name} has wavelength ${layout.direction} with the pixel number, but the arc shows the opposite and was followed. Correct the profile.`;
  return [{ code: 'direction-corrected', message }];
}
