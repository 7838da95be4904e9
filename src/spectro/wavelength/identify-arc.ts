import { evaluatePolynomial, sum, type Values } from '../../numeric/index.js';
import { Refusal, type Reason } from '../verdict.js';
import { measureArc, type Arc } from './identify/arc.js';
import { challenge } from './identify/challenge.js';
import { resolveLamps } from './identify/line-table.js';
import { openContext } from './identify/open-context.js';
import { isMostlyIn, Search, type SearchLimits } from './identify/search.js';
import { checkArc, solutionOf, type ArcSolution } from './identify/solution.js';
import { tripletsByRound } from './identify/triplets.js';
import { weigh, type Candidate, type Context } from './identify/weigh.js';
import type { LineCatalog } from './line-list.js';

export type { ArcLine, ArcSolution } from './identify/solution.js';

/** Hints narrow the first search. If that finds nothing convincing they are set aside, with a warning. */
export interface IdentifyOptions {
  lamps?: readonly string[];
  /** Angstrom per pixel, within about 25%. Its sign is ignored. */
  dispersion?: number;
  /** The wavelength at the middle pixel, within a quarter of the range covered. */
  center?: number;
  /** What this set-up gave before. It is consulted only where the search would refuse, so it cannot change an answer. */
  remembered?: { dispersion: number; center: number; lamps?: readonly string[] };
  /** Non-zero where a pixel is saturated. */
  saturated?: Uint8Array;
  /** Of the polynomial; by default the data choose. */
  degree?: number;
}

const ANY_DISPERSION: [number, number] = [0.15, 12];
const DISPERSION_SLACK = 1.35;
/** Natural logs of odds: to accept a solution, to search no wider, to stop at once, and to rule a rival out. */
const ACCEPTED = 8;
const CONVINCING = 24;
const DECISIVE = 40;
const RULED_OUT = 6;
/** Most arcs have a seed as promising as the first of these, and trying only such seeds is many times quicker. */
const PROMISES = [1e-3, 7e-5, 5e-6];
/** Lists so long that the deepest search takes them only when they are named. */
const CROWDED_LAMPS = ['Th'];
const DEEPEST_PROMISE = 1e-6;
/** Under one chance solution in 1,000 has a given dispersion to 3% and a given centre to 3% of its range. */
const REMEMBERED_ODDS = 4;
const CANDIDATES_PER_ROUND = 20;

/** The share of the most telling peaks that a candidate explains. */
function explainedShare(arc: Arc, { matches }: Candidate): number {
  const count = Math.min(15, arc.peaks.length);
  return sum(matches.map(({ peak }) => (peak < count ? 1 : 0))) / count;
}

/** Every solution worth weighing, best first. Each set of limits is tried only while none is decisive. */
function findCandidates(context: Context, attempts: SearchLimits[]): Candidate[] {
  const { arc, tables } = context;
  const rounds = tripletsByRound(arc);
  const candidates: Candidate[] = [];
  const isDecided = () => candidates[0]?.logOdds > DECISIVE && explainedShare(arc, candidates[0]) >= 0.7;
  for (const limits of attempts) {
    const search = new Search(arc, tables, limits);
    for (const triplets of rounds.slice(0, limits.rounds)) {
      for (const [rank, matches] of search.run(triplets(), CANDIDATES_PER_ROUND).entries()) {
        if (rank >= 5 && isDecided()) break;
        if (candidates.some((known) => isMostlyIn(matches, known.matches))) continue;
        const candidate = weigh(context, matches);
        if (candidate) candidates.push(candidate);
        candidates.sort((a, b) => b.logOdds - a.logOdds);
      }
      if (isDecided()) return candidates;
    }
    if (candidates[0]?.logOdds > CONVINCING && explainedShare(arc, candidates[0]) >= 0.7) break;
  }
  return candidates;
}

/** Searches deeper around an earlier solution. What agrees with it gains the odds of that coincidence, and no more. */
function withRemembered(
  context: Context,
  known: Candidate[],
  { dispersion, center, lamps = [] }: NonNullable<IdentifyOptions['remembered']>,
): Candidate[] {
  const { arc, tables } = context;
  const all = tables.emitters.map(({ lamp }) => lamp);
  const limits: SearchLimits = {
    lamps: lamps.some((lamp) => all.includes(lamp)) ? lamps : all,
    dispersions: [dispersion / 1.2, dispersion * 1.2],
    center,
    leastPromise: DEEPEST_PROMISE,
  };
  const agrees = ({ fit: { polynomial } }: Candidate) => {
    const [here, next] = [0, 1].map((step) => evaluatePolynomial(polynomial, arc.domain.centre + step));
    const shift = Math.abs(here - center) / (dispersion * arc.length);
    return shift < 0.03 && Math.abs(Math.log(Math.abs(next - here) / dispersion)) < 0.03;
  };
  return [...known, ...challenge(context, findCandidates(context, [limits]))]
    .map((one) => (agrees(one) ? { ...one, logOdds: one.logOdds + REMEMBERED_ODDS } : one))
    .sort((a, b) => b.logOdds - a.logOdds);
}

function contradictedHints(solution: ArcSolution, found: number, lamps: string[], hinted?: number): Reason[] {
  const warnings: Reason[] = [];
  if (lamps.length > 0 && !solution.lamps.some((lamp) => lamps.includes(lamp))) {
    const message = `The arc shows the lines of ${solution.lamps.join(', ')}, not of ${lamps.join(', ')}.`;
    warnings.push({ code: 'unexpected-lamps', message });
  }
  if (hinted && Math.abs(Math.log(found / hinted)) > Math.log(DISPERSION_SLACK)) {
    const message = `The arc has ${found.toPrecision(3)} Angstrom per pixel, not the ${hinted.toPrecision(3)} expected.`;
    warnings.push({ code: 'unexpected-dispersion', message });
  }
  return warnings;
}

/** The wavelength solution of an arc from the pattern of its lines alone. Throws a Refusal rather than guess. */
export function identifyArc(flux: Values, catalog: LineCatalog, options: IdentifyOptions = {}): ArcSolution {
  const { center, degree } = options;
  const dispersion = Math.abs(options.dispersion ?? 0) || undefined;
  const lamps = resolveLamps(catalog, options.lamps);
  const arc = measureArc(flux, options.saturated);
  checkArc({ arc }, degree);
  const context = openContext(arc, catalog, lamps);
  const blind = { lamps: Object.keys(catalog), dispersions: ANY_DISPERSION };
  const hinted: Omit<SearchLimits, 'leastPromise'> = {
    lamps: lamps.length > 0 ? lamps : blind.lamps,
    dispersions: dispersion ? [dispersion / DISPERSION_SLACK, dispersion * DISPERSION_SLACK] : ANY_DISPERSION,
    center,
  };
  const fallback = lamps.length > 0 || dispersion || center ? PROMISES.slice(0, -1) : [];
  const attempt = (limits: typeof hinted) => (leastPromise: number, depth: number) => ({
    ...limits,
    lamps: limits.lamps.filter((lamp) => depth < 2 || lamps.includes(lamp) || !CROWDED_LAMPS.includes(lamp)),
    leastPromise,
  });
  const attempts = [
    ...PROMISES.map(attempt(hinted)),
    ...fallback.map(attempt(blind)).map((limits) => ({ ...limits, rounds: 2 })),
  ];
  let candidates = challenge(context, findCandidates(context, attempts));
  if (!(candidates[0]?.logOdds >= ACCEPTED) && options.remembered)
    candidates = withRemembered(context, candidates, options.remembered);
  const [best, ...others] = candidates;
  if (!(best?.logOdds >= ACCEPTED)) {
    throw new Refusal(
      'lines-not-identified',
      `No pattern of ${hinted.lamps.join(', ')} lines fits the arc's ${arc.allPeaks.length} peaks better than chance. ` +
        'Check that the frame is an arc, and give its lamps and dispersion.',
    );
  }
  const rivals = others.filter((other) => other.logOdds > best.logOdds - RULED_OUT).map(({ fit }) => fit.polynomial);
  const solution = solutionOf(context, best, { degree, rivals });
  solution.warnings.push(...contradictedHints(solution, best.prior.dispersion, lamps, dispersion));
  return solution;
}
