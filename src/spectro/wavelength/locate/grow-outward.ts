import { evaluatePolynomial } from '../../../numeric/index.js';
import { fitDispersion, heavyTailed, varianceAt } from '../identify/dispersion-fit.js';
import type { Match } from '../identify/grower.js';
import { firstFrom, type Feature } from '../identify/line-table.js';
import { searchError } from '../identify/triplets.js';
import { straightPrior, type Context } from '../identify/weigh.js';

export interface Path {
  matches: Match[];
  /** The log odds, from the places of the peaks beyond the seeds, against chance. */
  score: number;
}

const PATHS = 24;
const KEPT_PATHS = 4;
/** So many of the most telling peaks are visited. The rest are left to `weigh`. */
const VISITED_PEAKS = 22;
const STRANGER = 0.2;

/** Each feature's share of its emitter's peaks within this range of wavelengths. */
function sharesOf(table: readonly Feature[], emitters: number, ends: number[]): (feature: Feature) => number {
  const weightOf = ({ logStrength }: Feature) => Math.exp(0.6 * logStrength);
  const totals = new Float64Array(emitters).fill(10);
  for (const feature of table.slice(firstFrom(table, Math.min(...ends)), firstFrom(table, Math.max(...ends)))) {
    totals[feature.emitter] += weightOf(feature);
  }
  return (feature) => Math.min(1, weightOf(feature) / totals[feature.emitter]);
}

/**
 * Extends a few matches peak by peak, the nearest first, keeping every reading that stays plausible. The prior holds
 * the higher terms near zero until lines far enough apart ask for them, so the degree rises as the span grows.
 */
export function growOutward({ arc, tables, costs }: Context, seeds: readonly Match[]): Path[] {
  const prior = straightPrior(arc, seeds);
  const table = tables.at(prior.dispersion * arc.fwhm);
  const ends = [0, arc.length].map((pixel) => evaluatePolynomial(prior.mean, pixel));
  const shareOf = sharesOf(table, costs.length, ends);
  const beliefs = costs.map((cost) => Math.exp(-cost));
  const belief = beliefs.reduce((a, b) => a + b);
  const error = searchError(arc);
  const pixelOf = (peak: number) => arc.peaks[peak].position;

  function extend({ matches, score }: Path, peak: number): Path[] {
    const anchors = matches.map((match) => ({
      pixel: pixelOf(match.peak),
      wavelength: match.feature.wavelength,
      error: Math.hypot(error, match.feature.spread / prior.dispersion),
    }));
    const fit = fitDispersion(anchors, prior, 1);
    const predicted = evaluatePolynomial(fit.polynomial, pixelOf(peak));
    const sigma = Math.sqrt(varianceAt(fit, pixelOf(peak)) + error ** 2);
    const reach = 4 * sigma * prior.dispersion;
    const paths = [{ matches, score: score + Math.log(STRANGER) }];
    for (const feature of table.slice(firstFrom(table, predicted - reach), firstFrom(table, predicted + reach))) {
      if (matches.some((match) => match.feature.wavelength === feature.wavelength)) continue;
      const seen = matches.filter((match) => match.feature.emitter === feature.emitter).length;
      const chance = (shareOf(feature) * (seen + (2 * beliefs[feature.emitter]) / belief)) / (matches.length + 2);
      const odds = (chance * arc.length * heavyTailed((4 * (feature.wavelength - predicted)) / reach)) / sigma;
      if (odds > STRANGER / 4) paths.push({ matches: [...matches, { peak, feature }], score: score + Math.log(odds) });
    }
    return paths;
  }

  const reached = seeds.map(({ peak }) => peak);
  const open = [...arc.peaks.keys()].slice(0, VISITED_PEAKS).filter((peak) => !reached.includes(peak));
  const gapOf = (peak: number) => Math.min(...reached.map((other) => Math.abs(pixelOf(other) - pixelOf(peak))));
  let paths: Path[] = [{ matches: [...seeds], score: 0 }];
  while (open.length > 0) {
    const [peak] = open.sort((a, b) => gapOf(a) - gapOf(b)).splice(0, 1);
    reached.push(peak);
    paths = paths
      .flatMap((path) => extend(path, peak))
      .sort((a, b) => b.score - a.score)
      .slice(0, PATHS);
  }
  return paths.slice(0, KEPT_PATHS);
}
