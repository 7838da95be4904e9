import { derivativeOf, evaluatePolynomial, type Polynomial } from '../../../numeric/index.js';
import { Refusal } from '../../verdict.js';
import type { Arc } from '../identify/arc.js';
import { challenge } from '../identify/challenge.js';
import type { Match } from '../identify/grower.js';
import { firstFrom } from '../identify/line-table.js';
import { isMostlyIn } from '../identify/search.js';
import { candidateOf, weigh, type Candidate, type Context } from '../identify/weigh.js';
import { growOutward, type Path } from './grow-outward.js';
import type { NamedLine } from './location.js';

/** Angstrom by which a wavelength may have been rounded. */
const ROUNDING = 0.55;
/** Natural logs of odds. A name that a solution bears out adds the first; with it, the second accepts a solution. */
const NAME_ODDS = 4;
const ACCEPTED = 8;
/** A solution may overrule a name only if the arc alone gives it these odds. */
const OVERRULING = 16;
const RULED_OUT = 6;
/** What the places of the other peaks must give when their heights speak against the lists. */
const BY_PLACES_ALONE = 5;
/** Of more names, only so many are each left out in turn. */
const MOST_DOUBTED = 6;

export interface Growth {
  best: Candidate;
  rivals: Polynomial[];
  restsOnNames: boolean;
}

/** The names that a relation contradicts by more than rounding and blending explain. */
export function contradicted(named: readonly NamedLine[], relation: Polynomial, { fwhm }: Arc): NamedLine[] {
  const slope = derivativeOf(relation);
  return named.filter(({ pixel, wavelength }) => {
    const allowed = ROUNDING + Math.max(1, 0.6 * fwhm) * Math.abs(evaluatePolynomial(slope, pixel));
    return !(Math.abs(evaluatePolynomial(relation, pixel) - wavelength) < allowed);
  });
}

/** The names on their likeliest listed lines. One that no list has is left out. */
function seedsOf({ arc, tables, costs }: Context, named: readonly NamedLine[]): Match[] {
  const [first, last] = [named[0], named[named.length - 1]];
  const dispersion = Math.abs((last.wavelength - first.wavelength) / (last.pixel - first.pixel));
  if (!(dispersion > 0 && dispersion < Infinity)) return [];
  const table = tables.at(dispersion * arc.fwhm);
  const sigma = 0.4 * ROUNDING + 0.15 * dispersion * arc.fwhm;
  const seeds = named.flatMap(({ pixel, wavelength }) => {
    const peak = arc.peaks.findIndex(({ position }) => position === pixel);
    return table
      .slice(firstFrom(table, wavelength - 4 * sigma), firstFrom(table, wavelength + 4 * sigma))
      .map((feature) => {
        const miss = 0.5 * ((feature.wavelength - wavelength) / sigma) ** 2;
        return { peak, feature, cost: miss + costs[feature.emitter] - 0.6 * feature.logStrength };
      })
      .sort((a, b) => a.cost - b.cost)
      .slice(0, peak < 0 ? 0 : 1);
  });
  return new Set(seeds.map(({ feature }) => feature.wavelength)).size === seeds.length ? seeds : [];
}

/**
 * An unusual lamp or a filter gives heights unlike the lists', which is why many arcs are refused. Then every name
 * must hold, and do better than any reading that drops one. The first of the `paths` are those from all the names.
 */
function byPlacesAlone(context: Context, named: readonly NamedLine[], paths: Path[][]): Growth {
  const [own, ...others] = paths.map((each) => each.map(({ matches, score }) => candidateOf(context, matches, score)));
  const breaksName = ({ fit }: Candidate) => contradicted(named, fit.polynomial, context.arc).length > 0;
  const best = own.at(0);
  const isBeaten = (odds: number) => others.flat().some((other) => other.logOdds > odds && breaksName(other));
  if (!best || best.logOdds < BY_PLACES_ALONE || breaksName(best) || isBeaten(best.logOdds)) {
    throw new Refusal(
      'named-lines-do-not-fit',
      "No scale through the named lines explains the arc's other lines. Check each name and the lamps, or name lines that lie further apart.",
    );
  }
  const rivals = own.slice(1).filter(({ logOdds }) => logOdds > best.logOdds - 2);
  return { best, rivals: rivals.map(({ fit }) => fit.polynomial), restsOnNames: true };
}

/**
 * The solution that grows from lines named by hand, whose pixels are those of peaks, in rising order. Each name is
 * also left out in turn, so that a wrong one meets a rival instead of bending the scale.
 */
export function growFromNames(context: Context, named: readonly NamedLine[]): Growth {
  const subsets = [named, ...named.slice(0, MOST_DOUBTED).map((left) => named.filter((line) => line !== left))];
  const paths = subsets
    .map((subset) => seedsOf(context, subset))
    .map((seeds) => (seeds.length >= 2 ? growOutward(context, seeds) : []));
  const grown: Candidate[] = [];
  for (const { matches } of paths.flat()) {
    if (matches.length < 4 || grown.some((known) => isMostlyIn(matches, known.matches))) continue;
    const candidate = weigh(context, matches);
    if (candidate) grown.push(candidate);
  }
  const [top, ...others] = challenge(
    context,
    grown.sort((a, b) => b.logOdds - a.logOdds),
  )
    .map((candidate) => {
      const against = contradicted(named, candidate.fit.polynomial, context.arc).length;
      return { candidate, against, odds: candidate.logOdds + NAME_ODDS * (Math.min(named.length, 5) - against) };
    })
    .sort((a, b) => b.odds - a.odds);
  if (!(top?.odds >= ACCEPTED) || (top.against > 0 && top.candidate.logOdds < OVERRULING)) {
    return byPlacesAlone(context, named, paths);
  }
  return {
    best: top.candidate,
    rivals: others.filter(({ odds }) => odds > top.odds - RULED_OUT).map(({ candidate }) => candidate.fit.polynomial),
    restsOnNames: top.candidate.logOdds < ACCEPTED,
  };
}
