import { evaluatePolynomial, median, polynomialOf, sum } from '../../../numeric/index.js';
import type { Arc } from './arc.js';
import { assignLines, RELIABILITIES, type Assignment, type Evidence, type Placed } from './assign.js';
import { Brightness } from './brightness.js';
import { fitDispersion, heavyTailed, leaveOut, opticalWidths, varianceAt } from './dispersion-fit.js';
import type { Anchor, DispersionFit, Prior } from './dispersion-fit.js';
import type { Match } from './grower.js';
import { firstFrom, type Feature, type FeatureTables } from './line-table.js';
import { PixelLookup } from './pixel-lookup.js';
import type { Testimony } from './support.js';
import { searchError } from './triplets.js';

export interface Context {
  arc: Arc;
  tables: FeatureTables;
  /** For each emitter, the log odds against its being lit at any one level. */
  costs: number[];
  /** A solution known to be close. Without one, any spectrograph's is allowed. */
  near?: Prior;
}

export interface Candidate {
  matches: Match[];
  fit: DispersionFit;
  prior: Prior;
  brightness: Brightness;
  /** The natural log of the odds on this solution against peaks at random places. */
  logOdds: number;
  /** Where those odds come from. */
  testimonies: Testimony[];
}

interface State {
  matches: Match[];
  prior: Prior;
  fit: DispersionFit;
  /** The error that all lines share, in pixels. */
  floor: number;
}

const MAX_PASSES = 24;
/** A match this far, in pixels, from where the others pin the solution must beat every other reading clearly. */
const BOLD_SIGMA = 1;
const BOLD_MARGIN = 2.5;
/** The log of the number of distinct dispersions, with their signs, and the range of central wavelengths. */
const LOG_DISPERSIONS = Math.log(8);
const CENTRAL_RANGE = 7000;

export function straightPrior({ peaks, domain }: Arc, matches: readonly Match[]): Prior {
  const sorted = matches.toSorted((a, b) => peaks[a.peak].position - peaks[b.peak].position);
  const [first, last] = [sorted[0], sorted[sorted.length - 1]];
  const slope =
    (last.feature.wavelength - first.feature.wavelength) / (peaks[last.peak].position - peaks[first.peak].position);
  const middle = first.feature.wavelength + slope * (domain.centre - peaks[first.peak].position);
  const mean = polynomialOf([middle, slope * domain.scale], domain.centre, domain.scale);
  return { mean, widths: opticalWidths(domain.scale, 7, 0.45), dispersion: Math.abs(slope) };
}

function errorOf(arc: Arc, peak: number, feature: Feature, floor: number, dispersion: number): number {
  const { error, fwhm, saturated } = arc.peaks[peak];
  const widening = 0.1 * Math.max(0, fwhm - 1.15 * arc.fwhm);
  return Math.sqrt(
    floor ** 2 + error ** 2 + (feature.spread / dispersion) ** 2 + widening ** 2 + (saturated ? 0.04 : 0),
  );
}

function fitMatches({ arc, near }: Context, matches: Match[], floor: number): State {
  const prior = near ?? straightPrior(arc, matches);
  const anchors: Anchor[] = matches.map((match) => ({
    pixel: arc.peaks[match.peak].position,
    wavelength: match.feature.wavelength,
    error: errorOf(arc, match.peak, match.feature, floor, prior.dispersion),
  }));
  return { matches, prior, floor, fit: fitDispersion(anchors, prior) };
}

/** The floor that the residuals suggest, drawn toward the usual one while there are few. */
function floorOf(arc: Arc, { fit, matches }: State): number {
  const spare = Math.max(0, matches.length - 4);
  const scatter = 1.3 * median(fit.residuals.map(Math.abs)) * Math.sqrt(matches.length / Math.max(1, spare));
  const usual = 0.7 * searchError(arc);
  return Math.min(1.5 * usual, Math.sqrt((spare * scatter ** 2 + 2 * usual ** 2) / (spare + 2)));
}

/** One pass's view of the detector. `placed` runs beside `features`. */
interface Scene {
  arc: Arc;
  brightness: Brightness;
  features: Feature[];
  placed: Placed[];
  evidence: Evidence[];
  floor: number;
  dispersion: number;
}

/** `first` and `last` are the pixels between which lines were matched. */
function placeFeatures(scene: Scene, lookup: PixelLookup, first: number, last: number): void {
  const { arc, brightness, features, placed, evidence } = scene;
  for (let i = 0; i < features.length; i++) {
    const feature = features[i];
    const pixel = lookup.pixelOf(feature.wavelength);
    const excess =
      feature.logStrength + brightness.responseAt(feature.emitter, pixel) - arc.logLimit[Math.round(pixel)];
    const line = { feature, pixel, excess, outside: pixel < first - 1 || pixel > last + 1 };
    evidence[feature.emitter].placed.push(line);
    placed.push(line);
  }
}

/** Pairs a peak with each feature near the wavelength predicted for it. `variance` is in pixels squared. */
function pairPeak(scene: Scene, peak: number, predicted: number, variance: number): void {
  const { arc, brightness, features, placed, evidence, floor, dispersion } = scene;
  const reach = Math.min(60, 4.5 * Math.sqrt(variance + floor ** 2) + 0.2 * arc.fwhm) * dispersion;
  for (let i = firstFrom(features, predicted - reach); i < features.length; i++) {
    const feature = features[i];
    if (!(feature.wavelength < predicted + reach)) return;
    const sigma = Math.sqrt(variance + errorOf(arc, peak, feature, floor, dispersion) ** 2);
    const logPosition = Math.log(heavyTailed((feature.wavelength - predicted) / dispersion / sigma) / sigma);
    const level = arc.peaks[peak].logHeight - feature.logStrength - brightness.responseAtPeak(feature.emitter, peak);
    const pairing = { peak, placed: placed[i], logPosition, sigma: Math.sqrt(variance), level };
    evidence[feature.emitter].pairings.push(pairing);
  }
}

function gatherEvidence(context: Context, state: State, brightness: Brightness): Evidence[] {
  const { arc, tables, costs } = context;
  const { fit, matches, prior, floor } = state;
  const pixels = matches.map(({ peak }) => arc.peaks[peak].position).sort((a, b) => a - b);
  // Among many matches, a lone outer one is not made to answer for all the lines missing on the way to it.
  const outer = pixels.length > 12 ? 1 : 0;
  const [first, last] = [pixels[outer], pixels[pixels.length - 1 - outer]];
  const lookup = new PixelLookup(fit.polynomial, arc.length, (first + last) / 2);
  const table = tables.at(prior.dispersion * arc.fwhm);
  const features = table.slice(firstFrom(table, lookup.bluest), firstFrom(table, lookup.reddest));
  const evidence: Evidence[] = costs.map((cost) => ({ placed: [], pairings: [], cost }));
  const { dispersion } = prior;
  const scene: Scene = { arc, brightness, features, placed: [], evidence, floor, dispersion };
  placeFeatures(scene, lookup, first, last);
  const matchOf = new Int32Array(arc.peaks.length).fill(-1);
  matches.forEach(({ peak }, index) => (matchOf[peak] = index));
  arc.peaks.forEach(({ position }, peak) => {
    if (position < lookup.span[0] || position > lookup.span[1]) return;
    const index = matchOf[peak];
    if (index < 0)
      return pairPeak(scene, peak, evaluatePolynomial(fit.polynomial, position), varianceAt(fit, position));
    const others = leaveOut(fit, index, position);
    pairPeak(scene, peak, matches[index].feature.wavelength - others.residual * dispersion, others.variance);
  });
  return evidence;
}

/** Two bold new matches may contradict each other, so each pass admits one. */
function admit({ chosen }: Assignment, previous: readonly Match[]): Assignment['chosen'] {
  const known = new Set(previous.map(({ peak }) => peak));
  const safe = chosen.filter(
    ({ pairing, margin }) => pairing.sigma < BOLD_SIGMA || (known.has(pairing.peak) && margin > 1),
  );
  const bold = chosen.filter((choice) => !safe.includes(choice) && choice.margin > BOLD_MARGIN);
  return [...safe, ...bold.sort((a, b) => b.margin - a.margin).slice(0, 1)];
}

/** These matches as they stand, with odds that were found elsewhere. */
export function candidateOf(context: Context, matches: Match[], logOdds: number): Candidate {
  const { arc, costs } = context;
  const brightness = new Brightness(arc, matches, Brightness.levelsOf(arc, matches, costs.length));
  return { ...fitMatches(context, matches, searchError(arc)), brightness, logOdds, testimonies: [] };
}

/** Settles which lamps are lit and which line each peak is, starting from a few matches, and gives the odds. */
export function weigh(context: Context, start: Match[]): Candidate | undefined {
  const { arc, costs, near } = context;
  const strangers = arc.peaks.map(({ position, strangeness }) => ({
    pixel: position,
    logOdds: Math.log(strangeness) + 1 - strangeness,
  }));
  const allStrangers = sum(strangers.map(({ logOdds }) => logOdds));
  let state = fitMatches(context, start, searchError(arc));

  let best: Candidate | undefined;
  // Until the peaks are matched every line seems to be missing, so begin by forgiving that.
  let reliability = RELIABILITIES[RELIABILITIES.length - 1];
  let brightness = new Brightness(arc, start, Brightness.levelsOf(arc, start, costs.length));
  for (let pass = 0, idle = 0; pass < MAX_PASSES && idle < 2 && state.prior.dispersion > 0; pass++) {
    const assignment = assignLines(arc, gatherEvidence(context, state, brightness), brightness, reliability);
    reliability = assignment.reliability;
    const admitted = admit(assignment, state.matches);
    if (admitted.length < 4) break;
    const matches = admitted.map(({ pairing }) => ({ peak: pairing.peak, feature: pairing.placed.feature }));
    state = fitMatches(context, matches, floorOf(arc, state));
    brightness = new Brightness(arc, matches, assignment.levels);
    const heights = sum(admitted.map(({ pairing, gain }) => gain - pairing.logPosition));
    const trials = near ? 0 : Math.log((CENTRAL_RANGE / state.prior.dispersion) * arc.domain.scale) + LOG_DISPERSIONS;
    const logOdds = state.fit.logEvidence + heights + assignment.logPenalty + allStrangers - trials;
    idle = logOdds > (best?.logOdds ?? -Infinity) + 1 ? 0 : idle + 1;
    if (!(logOdds > (best?.logOdds ?? -Infinity))) continue;
    const gains = admitted.map(({ pairing, gain }) => ({ pixel: arc.peaks[pairing.peak].position, logOdds: gain }));
    const testimonies = strangers.concat(assignment.missed, gains);
    best = { matches, fit: state.fit, prior: state.prior, brightness, logOdds, testimonies };
  }
  return best;
}
