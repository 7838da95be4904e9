import { readyForWork, shareWork, type ThreadPool } from '../../kernels/index.js';
import { polynomialOf } from '../../numeric/polynomial.js';
import { clamp, median } from '../../numeric/statistics.js';
import type { Frame } from '../detector/frame.js';
import { slitCentreAt } from '../slits/slit.js';
import { Refusal } from '../verdict.js';
import type { ArcSolution } from '../wavelength/identify-arc.js';
import type { LineCatalog } from '../wavelength/line-list.js';
import { refineSolution } from '../wavelength/refine-solution.js';
import { MEASURE_ARC, type SlitArc } from '../wavelength/solve-slit.js';
import { curveThrough, fitConsensus, MODEL_DEGREE, type DispersionModel, type SlitLines } from './dispersion-model.js';
import { columnOf, shiftCurve, wavelengthsAt, type LineCurve } from './line-curve.js';
import {
  adoptCurve,
  correctCurve,
  dispersionOf,
  fitCurve,
  linesNear,
  measuredLines,
  trustedWavelengths,
  withoutLoneLines,
} from './slit-wavelengths.js';
import type { TracedSpectrum } from './trace-slits.js';

/**
 * `slit`: each slit has its own dispersion, and its lines lean and curve smoothly. `row`: each row also has its own
 * zero point and scale. `global`: one model of the field gives the dispersion, and each slit only its zero point.
 */
export type WavelengthMode = 'row' | 'slit' | 'global';

export interface WavelengthOptions {
  /** Of x against wavelength; by default the data choose. */
  degree?: number;
  wavelengthMode?: WavelengthMode;
  /** How far from its expected place a line is looked for, in pixels. */
  searchRadius?: number;
  /** Lines further than this from the fit are left out of it. */
  rejectPixels?: number;
  pool?: ThreadPool;
  progress?(fraction: number): void;
}

interface Task extends WavelengthOptions {
  catalog: LineCatalog;
  lamps: readonly string[];
  reference: number;
}

export interface SolvedSpectrum {
  spectrum: TracedSpectrum;
  arc: SlitArc;
  outcome: ArcSolution | Refusal;
}

type Good = SolvedSpectrum & { outcome: ArcSolution };

const SEARCH_RADIUS = 4;
/** A slit with less than this share of the lines that its neighbours show leans on them. */
const WEAK_SHARE = 0.35;
/** So does one whose lines have errors of more pixels than this, if theirs are much smaller. */
const WEAK_ERROR = 0.1;
/** The mask alone places a slit only if it does so within this many pixels. */
const WORST_PREDICTION = 3;

const isGood = (one: SolvedSpectrum): one is Good => !(one.outcome instanceof Refusal);

function orRefusal<T>(attempt: () => T): T | Refusal {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

function radiusFor({ predictionError = 0 }: TracedSpectrum, { searchRadius = SEARCH_RADIUS }: Task): number {
  return searchRadius + Math.min(40, 3 * predictionError);
}

function refine(spectrum: TracedSpectrum, arc: SlitArc, curve: LineCurve, task: Task): SolvedSpectrum {
  const options = { lamps: task.lamps, saturated: arc.saturated, searchRadius: radiusFor(spectrum, task) };
  return {
    spectrum,
    arc,
    outcome: orRefusal(() => refineSolution(arc.flux, task.catalog, dispersionOf(arc, curve), options)),
  };
}

function slitLinesOf({ spectrum, arc, outcome }: SolvedSpectrum, reference: number): SlitLines {
  const x = columnOf(spectrum.curve, reference);
  return {
    place: { x, y: slitCentreAt(arc.slit, x) },
    lines: outcome instanceof Refusal ? [] : measuredLines(arc, outcome.lines),
  };
}

/** The model's curve for a slit: through its lines, or without any through the place where it was located. */
function modelCurve(one: SolvedSpectrum, model: DispersionModel): LineCurve {
  const { curve } = one.spectrum;
  const slit = slitLinesOf(one, model.reference);
  const lines =
    slit.lines.length > 0 ? slit.lines : [{ wavelength: curve.anchor, x: columnOf(curve, curve.anchor), error: 1 }];
  return { ...curveThrough(model, { ...slit, lines }), anchor: curve.anchor };
}

const usedCount = ({ outcome }: Pick<SolvedSpectrum, 'outcome'>): number =>
  outcome instanceof Refusal ? 0 : outcome.lines.filter(({ used }) => used).length;

const lineError = ({ outcome }: Good): number =>
  median(outcome.lines.filter(({ used }) => used).map(({ pixelError }) => pixelError));

/** The share of the best slit's lines, of those that fall in this one's columns, that this one has too. */
function coverageOf(one: SolvedSpectrum, best: Good): number {
  const { start, end } = one.arc.slit;
  const [low, high] = wavelengthsAt(one.spectrum.curve, start, end - 1).sort((a, b) => a - b);
  return (
    usedCount(one) /
    Math.max(
      1,
      best.outcome.lines.filter(({ used, wavelength }) => used && wavelength > low && wavelength < high).length,
    )
  );
}

/** The dispersion from the model, and the zero point from the few lines that show, or else from the mask. */
function rescue(
  one: SolvedSpectrum,
  model: DispersionModel,
  good: readonly Good[],
  best: Good,
  task: Task,
): SolvedSpectrum {
  const { spectrum, arc } = one;
  const { id, start, end } = arc.slit;
  const lines = isGood(one)
    ? one.outcome.lines
    : linesNear(arc, modelCurve(one, model), best.outcome, radiusFor(spectrum, task));
  const { predictionError = Infinity } = spectrum;
  if (lines.length === 0 && !(predictionError < WORST_PREDICTION)) return one;
  const draft = { ...best.outcome, lines, logOdds: 0, saturatedLines: 0 };
  const curve = modelCurve({ ...one, outcome: draft }, model);
  const trusted = good.flatMap(({ outcome }) => trustedWavelengths(outcome));
  const ends = [Math.min(...trusted), Math.max(...trusted)].map((w) =>
    clamp(columnOf(shiftCurve(curve, -start), w), 0, end - start - 1),
  );
  const zeroPoint =
    lines.length > 0
      ? `${lines.length} lines of its own`
      : `the mask, good to about ${Math.hypot(1, predictionError).toFixed(1)} pixels`;
  const message = `Slit ${id} has too weak an arc. Its dispersion is that of its neighbours, and its zero point comes from ${zeroPoint}.`;
  const outcome: ArcSolution = {
    ...adoptCurve(arc, draft, curve),
    valid: [Math.ceil(Math.min(...ends)), Math.floor(Math.max(...ends))],
    warnings: [{ code: 'wavelengths-from-neighbours', message }],
  };
  return { ...one, outcome };
}

/** A good slit's solution in the mode and of the degree that were asked for. */
function finish(one: Good, model: DispersionModel, { degree, wavelengthMode, rejectPixels }: Task): ArcSolution {
  const { arc, outcome } = one;
  const curveOf = (solution: ArcSolution): LineCurve => {
    const lines = measuredLines(arc, solution.lines);
    const needed = Math.max(degree ?? 0, 2) + 2;
    if (lines.length < needed)
      throw new Refusal(
        'too-few-lines',
        `Slit ${arc.slit.id} has ${lines.length} arc lines that fit, and ${needed} are needed.`,
      );
    const field = modelCurve({ ...one, outcome: solution }, model);
    if (wavelengthMode === 'global') return field;
    return degree === undefined ? correctCurve(field, lines) : fitCurve(lines, degree);
  };
  let solution: ArcSolution = outcome;
  for (let pass = 0, before = Infinity; pass < 4 && usedCount({ outcome: solution }) < before; pass++) {
    before = usedCount({ outcome: solution });
    solution = adoptCurve(arc, solution, curveOf(solution), rejectPixels);
  }
  // Optics that need more terms than the model has are better served by the slit's own fit.
  const isFree = wavelengthMode !== 'global' && degree === undefined;
  return isFree && solution.rmsPixels > 1.5 * outcome.rmsPixels + 0.01 ? outcome : solution;
}

/** Without lines to follow, a slit leans as it was cut. */
function leanAsCut(arc: SlitArc, { mask }: TracedSpectrum): SlitArc {
  const lean = mask ? (mask.upper.x - mask.lower.x) / (mask.upper.y - mask.lower.y) : 0;
  return arc.lines > 0 || !lean
    ? arc
    : { ...arc, tilt: { terms: [polynomialOf([0]), polynomialOf([lean])], yScale: 1 } };
}

/** The wavelengths of every slit, each checked against a model of the whole field. */
export function solveWavelengths(
  frame: Frame,
  spectra: readonly TracedSpectrum[],
  task: Task,
): { solved: SolvedSpectrum[]; model?: DispersionModel } {
  const shared = readyForWork(frame, spectra.length, task.pool);
  const arcs = shareWork(MEASURE_ARC, spectra, ({ slit }) => ({ arc: shared, slit }), task.pool);
  let solved = Array.from(arcs, (arc, k) => {
    const spectrum = spectra[k];
    task.progress?.(k / spectra.length);
    return refine(spectrum, leanAsCut({ ...arc, slit: spectrum.slit }, spectrum), spectrum.curve, task);
  });
  const best = solved
    .filter(isGood)
    .sort((a, b) => usedCount(b) - usedCount(a))
    .at(0);
  if (!best) return { solved };
  const isStrong = (one: SolvedSpectrum): one is Good =>
    isGood(one) && coverageOf(one, best) >= WEAK_SHARE && lineError(one) < Math.max(WEAK_ERROR, 3 * lineError(best));
  const fitAll = () => {
    const peers = solved.filter(isStrong);
    solved = solved.map((one) => (isGood(one) ? { ...one, outcome: withoutLoneLines(one.outcome, peers) } : one));
    const witnesses = new Map(solved.filter(isStrong).map((one) => [one, slitLinesOf(one, task.reference)]));
    const usual = median([...witnesses.keys()].map(usedCount));
    const degree = Math.min(task.degree ?? Math.max(2, Math.floor(usual / 2)), MODEL_DEGREE);
    const { model, outliers } = fitConsensus([...witnesses.values()], task.reference, degree);
    const misfits = new Map<SolvedSpectrum, number | undefined>(
      [...witnesses].map(([one, lines]) => [one, outliers.get(lines)]),
    );
    return { model, misfits };
  };
  let { model, misfits } = fitAll();
  // The pattern of one slit says little of wavelengths that it lacks. The model does, so a second try may find more.
  const retried = solved.map((one) => {
    if (coverageOf(one, best) > 0.75 && !misfits.get(one)) return one;
    const again = refine(one.spectrum, one.arc, modelCurve(one, model), task);
    return usedCount(again) > usedCount(one) ? again : one;
  });
  if (retried.some((one, k) => one !== solved[k])) {
    solved = retried;
    ({ model, misfits } = fitAll());
  }
  const good = solved.filter(isStrong).filter((one) => !misfits.get(one));
  const conclude = (one: SolvedSpectrum): SolvedSpectrum => {
    const misfit = misfits.get(one);
    if (misfit) {
      const message = `The arc lines of slit ${one.arc.slit.id} lie ${misfit.toFixed(1)} pixels rms from where the other slits put them.`;
      return { ...one, outcome: new Refusal('disagrees-with-neighbours', message) };
    }
    return isStrong(one)
      ? { ...one, outcome: orRefusal(() => finish(one, model, task)) }
      : rescue(one, model, good, best, task);
  };
  return { solved: solved.map(conclude), model };
}
