import { evaluatePolynomial } from '../../../numeric/index.js';
import { fitDispersion, varianceAt } from './dispersion-fit.js';
import type { Match } from './grower.js';
import { firstFrom } from './line-table.js';
import { searchError } from './triplets.js';
import { weigh, type Candidate, type Context } from './weigh.js';

/** Only peaks this high in the arc's order are expected to have a line. */
const TELLING_PEAKS = 40;
const TRIED_PEAKS = 2;
const TRIED_LINES = 2;
const MAX_ROUNDS = 4;

/** The lines that a peak could be if only `matches` were known, the likeliest first. */
function readingsOf(
  { arc, tables }: Context,
  { prior, brightness }: Candidate,
  matches: Match[],
  peak: number,
): Match[] {
  const error = searchError(arc);
  const anchors = matches.map((match) => ({
    pixel: arc.peaks[match.peak].position,
    wavelength: match.feature.wavelength,
    error,
  }));
  const fit = fitDispersion(anchors, prior);
  const { position, logHeight } = arc.peaks[peak];
  const predicted = evaluatePolynomial(fit.polynomial, position);
  const sigma = 2 * Math.sqrt(varianceAt(fit, position) + error ** 2) * prior.dispersion;
  const table = tables.at(prior.dispersion * arc.fwhm);
  return table
    .slice(firstFrom(table, predicted - 3 * sigma), firstFrom(table, predicted + 3 * sigma))
    .map((feature) => {
      const surprise = logHeight - feature.logStrength - brightness.levels[feature.emitter];
      return { peak, feature, cost: ((feature.wavelength - predicted) / sigma) ** 2 + Math.abs(surprise) };
    })
    .filter(({ cost }) => cost < 12)
    .sort((a, b) => a.cost - b.cost)
    .slice(0, TRIED_LINES);
}

/** Other starts for one end of a solution: without its outermost matches, and with the bright peaks it left out. */
function startsForEnd(context: Context, best: Candidate, side: number): Match[][] {
  const { peaks } = context.arc;
  const outward = (peak: number) => side * peaks[peak].position;
  const matches = best.matches.toSorted((a, b) => outward(a.peak) - outward(b.peak));
  const inner = matches.slice(0, Math.max(4, matches.length - 3));
  const edge = outward(inner[inner.length - 1].peak);
  const left = [...peaks.keys()]
    .slice(0, TELLING_PEAKS)
    .filter((peak) => outward(peak) > edge && !matches.some((match) => match.peak === peak))
    .slice(0, TRIED_PEAKS);
  // Fainter matches near such a peak may be the very mistake that hid it.
  return left.flatMap((peak) => {
    const kept = matches.filter((match, index) => index < inner.length || match.peak < peak);
    return readingsOf(context, best, kept, peak).map((reading) => [...kept, reading]);
  });
}

/** Each half of the matches alone, to be grown again over the rest. */
function partsOf({ arc }: Context, { matches }: Candidate): Match[][] {
  const sorted = matches.toSorted((a, b) => arc.peaks[a.peak].position - arc.peaks[b.peak].position);
  const half = sorted.length >> 1;
  return half < 4 ? [] : [sorted.slice(0, half), sorted.slice(half)];
}

/** Growth can go astray and then miss what lies beyond. Adds other readings of the best candidate; best first. */
export function challenge(context: Context, candidates: readonly Candidate[]): Candidate[] {
  const all = [...candidates];
  for (let round = 0; round < MAX_ROUNDS && all[0]?.logOdds > 0; round++) {
    const best = all[0];
    const starts = [...partsOf(context, best), ...[-1, 1].flatMap((side) => startsForEnd(context, best, side))];
    all.push(...starts.flatMap((start) => weigh(context, start) ?? []));
    if (all.sort((a, b) => b.logOdds - a.logOdds)[0].logOdds < best.logOdds + 2) break;
  }
  return all;
}
