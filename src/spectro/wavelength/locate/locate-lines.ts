import { evaluatePolynomial, type Polynomial } from '../../../numeric/index.js';
import { attempt } from '../../attempt.js';
import { Refusal, type Reason } from '../../verdict.js';
import { measureArc, type Arc } from '../identify/arc.js';
import { resolveLamps } from '../identify/line-table.js';
import { openContext } from '../identify/open-context.js';
import { checkArc, solutionOf, type ArcSolution } from '../identify/solution.js';
import type { Candidate, Context } from '../identify/weigh.js';
import type { LineCatalog } from '../line-list.js';
import { readNear } from '../refine-solution.js';
import { lookupOf, peakNear, placeLines, predictLines, type FittedLine } from './line-places.js';
import { LOCATE_DEFAULTS, type ArcSpectrum, type LocateSettings, type Location, type NamedLine } from './location.js';
import { contradicted, growFromNames } from './named-lines.js';
import { convertOffset, crossCorrelate, shifted } from './zero-point.js';

/** So many named lines fix a scale without an earlier solution. */
const ENOUGH_NAMES = 3;
/** The log odds that a reading needs when any of hundreds of shifts would have done. */
const ODDS_AT_ANY_SHIFT = 17;

const RESTS_ON_NAMES: Reason = {
  code: 'rests-on-named-lines',
  message:
    'The arc’s lines are too few, or too unlike the lists in brightness, to confirm the named ones. Check the names and the residuals.',
};

/** One call's inputs, with pixels as indices into the flux. */
interface Task {
  arc: Arc;
  catalog: LineCatalog;
  lamps: string[];
  named: NamedLine[];
  start: number;
  settings: LocateSettings & Required<Pick<LocateSettings, keyof typeof LOCATE_DEFAULTS>>;
}

interface Reading {
  context: Context;
  best: Candidate;
  rivals?: Polynomial[];
  restsOnNames?: boolean;
}

const linesOf = (catalog: LineCatalog, lamps: readonly string[]) =>
  (lamps.length > 0 ? lamps : Object.keys(catalog)).flatMap((lamp) => catalog[lamp]);

/** The names moved onto their features. Of two for one feature, the later counts. */
function onFeatures(arc: Arc, { named = [], radius }: Task['settings'], start: number): NamedLine[] {
  const reach = Math.max(radius, arc.fwhm);
  const names = named.map(({ pixel, wavelength }): [number, number] => {
    const peak = peakNear(arc.allPeaks, pixel - start, reach);
    if (peak) return [peak.position, wavelength];
    throw new Refusal(
      'no-feature',
      `No feature lies within ${reach.toFixed(1)} pixels of pixel ${pixel}, which was named ${wavelength}. Check the pixel, or lower thresh.`,
    );
  });
  return [...new Map(names)].map(([pixel, wavelength]) => ({ pixel, wavelength }));
}

/** The offsets to try, in pixels, the likeliest first. */
function offsetsFor({ arc, catalog, lamps, named, settings }: Task, guess: Polynomial): number[] {
  const { offset, xcor = offset === undefined, units, sigma } = settings;
  const lookup = lookupOf(guess, arc);
  if (named.length > 0) return named.slice(-1).map(({ pixel, wavelength }) => pixel - lookup.pixelOf(wavelength));
  if (xcor) return [...crossCorrelate(arc, predictLines(arc, linesOf(catalog, lamps), guess), sigma), 0];
  return [convertOffset(offset ?? 0, { from: units, to: 'pixel' }, guess, arc.domain.centre)];
}

/** The offset at which the guess explains the arc best, and that reading if it beats chance. */
function followGuess(task: Task, guess: Polynomial): { offset: number; reading?: Reading } {
  const { arc, catalog, lamps, settings } = task;
  const offsets = offsetsFor(task, guess);
  let found: { offset: number; reading?: Reading } = { offset: offsets[0] };
  for (const offset of offsets) {
    const { context, best } = readNear(arc, catalog, shifted(guess, offset), { lamps, searchRadius: settings.radius });
    const searched = offsets.length > 1 && Math.abs(offset) > settings.radius;
    // A later offset must do clearly better, since several lead to one reading.
    const bar = found.reading ? found.reading.best.logOdds + 5 : searched ? ODDS_AT_ANY_SHIFT : 0;
    if (best && best.logOdds > bar) found = { offset, reading: { context, best } };
  }
  return found;
}

/** The fit without the removed lines, and every identified line with its part in it. */
function fitReading(task: Task, reading: Reading): { solution: ArcSolution; fitted: FittedLine[] } {
  const { arc, named, start, settings } = task;
  const { context, best, rivals } = reading;
  const reach = 0.5 * arc.fwhm * best.prior.dispersion;
  const removed = best.matches.filter(({ feature }) =>
    settings.removed?.some((wavelength) => Math.abs(wavelength - feature.wavelength) < reach),
  );
  const matches = best.matches.filter((match) => !removed.includes(match));
  const solution = solutionOf(context, { ...best, matches }, { degree: settings.degree, rivals });
  if (reading.restsOnNames) solution.warnings.push(RESTS_ON_NAMES);
  for (const { pixel, wavelength } of contradicted(named, solution.polynomial, arc)) {
    const found = evaluatePolynomial(solution.polynomial, pixel).toFixed(1);
    solution.warnings.push({
      code: 'named-line-overruled',
      message: `The feature at pixel ${(pixel + start).toFixed(1)} was named ${wavelength}, but the fit to the other lines puts it at ${found} Angstrom. Check that name.`,
    });
  }
  const fitted: FittedLine[] = solution.lines.map((line) => ({ ...line, status: line.used ? 'used' : 'rejected' }));
  for (const { peak, feature } of removed) {
    const { position: pixel, height } = arc.peaks[peak];
    const { species } = context.tables.emitters[feature.emitter];
    fitted.push({ pixel, height, species, wavelength: feature.wavelength, status: 'removed' });
  }
  return { solution, fitted };
}

function unread({ named, settings }: Task, hasGuess: boolean): Refusal {
  return hasGuess
    ? new Refusal(
        'lines-not-located',
        `The arc's lines are not within ${settings.radius} pixels of where they were predicted. Correct the offset, widen the radius, or name ${ENOUGH_NAMES} lines.`,
      )
    : new Refusal(
        'too-few-named-lines',
        `Without an earlier solution ${ENOUGH_NAMES} lines must be named by hand; so far there are ${named.length}.`,
      );
}

function locate(task: Task, guess?: Polynomial): Location {
  const { arc, catalog, lamps, named, start, settings } = task;
  const grows = named.length >= ENOUGH_NAMES;
  const followed = guess && !grows ? followGuess(task, guess) : undefined;
  const { value: fit, refusal } = attempt(() => {
    if (followed?.reading) return fitReading(task, followed.reading);
    if (!grows) throw unread(task, guess !== undefined);
    const context = openContext(arc, catalog, lamps);
    return fitReading(task, {
      context,
      ...growFromNames(
        context,
        named.toSorted((a, b) => a.pixel - b.pixel),
      ),
    });
  });
  const { solution, fitted = [] } = fit ?? {};
  const offset = followed?.offset ?? 0;
  const prediction = (grows ? solution?.polynomial : undefined) ?? (guess && shifted(guess, offset));
  const seen = { width: arc.fwhm, features: arc.allPeaks.map(({ position }) => position + start), solution, refusal };
  if (!prediction) return { ...seen, offset, predicted: [], located: [] };

  const predicted = predictLines(arc, linesOf(catalog, solution?.lamps ?? lamps), prediction);
  const dispersion = solution?.polynomial ?? prediction;
  return {
    ...seen,
    offset: convertOffset(offset, { from: 'pixel', to: settings.units }, guess ?? prediction, arc.domain.centre),
    prediction: shifted(prediction, start),
    dispersion: solution && shifted(dispersion, start),
    predicted: predicted.map((line) => ({ ...line, predictedPixel: line.predictedPixel + start })),
    located: placeLines(arc, { predicted, fitted }, { prediction, dispersion }, settings).map((line) => ({
      ...line,
      pixel: line.pixel + start,
      predictedPixel: line.predictedPixel + start,
    })),
  };
}

/**
 * Finds listed lines in an arc, from an earlier solution or from three lines named by hand, and fits them. A refusal
 * is returned rather than thrown, beside whatever could be predicted, so that someone can look and try again.
 */
export function locateArcLines(spectrum: ArcSpectrum, catalog: LineCatalog, given: LocateSettings = {}): Location {
  const { flux, saturated, start = 0, guess } = spectrum;
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const settings: Task['settings'] = { ...LOCATE_DEFAULTS, ...stated };
  let features: number[] = [];
  const { value, refusal } = attempt(() => {
    const wanted = settings.named?.map(({ pixel }) => pixel - start);
    const arc = measureArc(flux, saturated, { fwhm: settings.width, leastHeight: settings.thresh, wanted });
    features = arc.allPeaks.map(({ position }) => position + start);
    checkArc({ arc }, settings.degree);
    const [lamps, named] = [resolveLamps(catalog, settings.lamps), onFeatures(arc, settings, start)];
    return locate({ arc, catalog, lamps, named, start, settings }, guess && shifted(guess, -start));
  });
  return value ?? { offset: settings.offset ?? 0, prediction: guess, features, predicted: [], located: [], refusal };
}
