import { evaluatePolynomial, rebasePolynomial, type Polynomial, type Values } from '../../numeric/index.js';
import { Refusal } from '../verdict.js';
import { measureArc, type Arc } from './identify/arc.js';
import type { Prior } from './identify/dispersion-fit.js';
import type { Match } from './identify/grower.js';
import { firstFrom, resolveLamps, tablesFor } from './identify/line-table.js';
import { checkArc, solutionOf, type ArcSolution } from './identify/solution.js';
import { weigh, type Candidate, type Context } from './identify/weigh.js';
import type { LineCatalog } from './line-list.js';

export interface RefineOptions {
  /** Naming them, as `identifyArc` found them, makes the fit quicker. */
  lamps?: readonly string[];
  /** Non-zero where a pixel is saturated. */
  saturated?: Uint8Array;
  /** Of the polynomial; by default that of the guess, or more if the data ask for it. */
  degree?: number;
  /** How far off the guess may be, in pixels. */
  searchRadius?: number;
}

const ACCEPTED_LOG_ODDS = 10;
const EMITTER_COST = 3;
const STARTING_PEAKS = 25;
const TRIED_SHIFTS = 3;

/** The bright peaks on their strongest nearby lines, for each of the shifts on which most of them agree. */
function startingMatches({ arc, tables }: Context, { mean, dispersion }: Prior, radius: number): Match[][] {
  const table = tables.at(dispersion * arc.fwhm);
  const pairs = arc.peaks.slice(0, STARTING_PEAKS).flatMap(({ position }, peak) => {
    const predicted = evaluatePolynomial(mean, position);
    const [first, end] = [-1, 1].map((side) => firstFrom(table, predicted + side * (radius + 0.5) * dispersion));
    return table
      .slice(first, end)
      .map((feature) => ({ peak, feature, shift: (feature.wavelength - predicted) / dispersion }));
  });
  pairs.sort((a, b) => b.feature.logStrength - a.feature.logStrength);
  const weakest = pairs.at(-1)?.feature.logStrength ?? 0;
  const votes = [];
  for (let shift = -radius; shift <= radius; shift += 0.5) {
    const byPeak = new Map<number, Match>();
    let score = 0;
    for (const pair of pairs) {
      if (Math.abs(pair.shift - shift) > 1 || byPeak.has(pair.peak)) continue;
      byPeak.set(pair.peak, pair);
      score += (1 + pair.feature.logStrength - weakest) * (1 - 0.5 * (pair.shift - shift) ** 2);
    }
    if (byPeak.size >= 3) votes.push({ shift, score, matches: [...byPeak.values()] });
  }
  return votes
    .sort((a, b) => b.score - a.score)
    .filter(({ shift }, rank, all) => all.slice(0, rank).every((better) => Math.abs(better.shift - shift) > 1))
    .slice(0, TRIED_SHIFTS)
    .map(({ matches }) => matches);
}

/** The best reading of an arc whose lines lie within `searchRadius` pixels of a guess, if any beats chance. */
export function readNear(
  arc: Arc,
  catalog: LineCatalog,
  guess: Polynomial,
  { lamps, searchRadius }: { lamps?: readonly string[]; searchRadius: number },
): { context: Context; best?: Candidate } {
  const tables = tablesFor(catalog, resolveLamps(catalog, lamps));
  const middle = arc.allPeaks[arc.allPeaks.length >> 1].position;
  const near: Prior = {
    mean: rebasePolynomial(guess, arc.domain.centre, arc.domain.scale),
    widths: [1, 1, 1, 1, 0.7, 0.5].map((share) => share * Math.max(2, searchRadius)),
    dispersion: Math.abs(evaluatePolynomial(guess, middle + 0.5) - evaluatePolynomial(guess, middle - 0.5)),
  };
  const context = { arc, tables, costs: tables.emitters.map(() => EMITTER_COST), near };
  let best;
  for (const matches of near.dispersion > 0 ? startingMatches(context, near, searchRadius) : []) {
    const candidate = weigh(context, matches);
    if (candidate && candidate.logOdds > (best?.logOdds ?? ACCEPTED_LOG_ODDS)) best = candidate;
    if (best && best.matches.length > 0.6 * arc.peaks.length) break;
  }
  return { context, best };
}

/** The wavelength solution of an arc, given one that is good to a few pixels. Throws a Refusal if the lines disagree. */
export function refineSolution(
  flux: Values,
  catalog: LineCatalog,
  guess: Polynomial,
  options: RefineOptions = {},
): ArcSolution {
  const { degree, searchRadius = 3 } = options;
  const lamps = resolveLamps(catalog, options.lamps);
  const arc = measureArc(flux, options.saturated);
  checkArc({ arc }, degree);
  const { context, best } = readNear(arc, catalog, guess, { lamps, searchRadius });
  if (best) return solutionOf(context, best, { degree });
  throw new Refusal(
    'lines-not-identified',
    `The arc's lines are not within ${searchRadius} pixels of where they were expected.`,
  );
}
