import { shareWork, sharingPool } from '../../kernels/index.js';
import { sampleAt } from '../../numeric/interpolate.js';
import {
  addPolynomials,
  evaluatePolynomial,
  polynomialOf,
  solvePolynomial,
  type Polynomial,
} from '../../numeric/polynomial.js';
import { median, robustSigma } from '../../numeric/statistics.js';
import { checkSameSize } from '../detector/calibrate.js';
import type { Frame, Master } from '../detector/frame.js';
import { skySpectrum } from '../sky/sky-model.js';
import { cutSlit } from '../slits/cutout.js';
import { slitGrid } from '../slits/slit-grid.js';
import { detectorY, middleColumn, slitCoordinate, slitLength, type Slit } from '../slits/slit.js';
import { Refusal, type Reason } from '../verdict.js';
import { fitFlexure, measureSkyOffsets, NO_SHIFT, type Flexure, type SkyOffset } from '../wavelength/flexure.js';
import type { SpectralLine } from '../wavelength/line-list.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { withWavelengths } from './calibrate-spectrum.js';
import type { ExtractedSource, SlitOptions } from './extract-slit.js';
import { objectWarnings } from './judge-object.js';
import type { Span } from './sky-windows.js';
import { EXTRACT_SLIT, SURVEY_SLIT } from './slit-work.js';
import type { Spectrum } from './spectrum.js';
import type { SlitSurvey } from './survey-slit.js';
import { middleOf, type Source } from './source.js';
import { chooseTemplate, type Template } from './template.js';

export interface FrameOptions extends Omit<SlitOptions, 'template' | 'twins'> {
  flat?: Master;
  /** Pixels at each end of a slit that are left out. */
  margin?: number;
  /** Detector y at mid-spectrum at which to extract, instead of searching. */
  positions?: readonly number[];
  /** As in `SurveyOptions`, but in detector y at mid-spectrum. */
  apertures?: readonly Span[];
  skySpans?: readonly Span[];
  /** The lines against which the sky checks the wavelengths. Absent: no check and no shift. */
  skyLines?: readonly SpectralLine[];
  /** The degree of the shift onto the sky lines, against x; null only checks. Absent: a constant, or a slope if clearly needed. */
  flexureDegree?: number | null;
  /** Where along the spectrum an object's position is stated. Absent: in the middle. */
  positionWavelength?: number;
  /** Slits of one number are images of one slit, as a polarimeter's beams are. They share profiles, whose errors then cancel in their ratio. */
  imageOf?(slit: Slit): number;
  progress?(fraction: number): void;
}

export interface ExtractedObject extends Omit<ExtractedSource, 'spectrum'> {
  spectrum: Spectrum;
  /** Detector y. */
  position: number;
  warnings: Reason[];
}

export interface SkyAlignment {
  offsets: SkyOffset[];
  flexure?: Flexure;
  /** The shift that was applied. */
  shift: Polynomial;
  warnings: Reason[];
}

export interface ExtractedSlit extends SkyAlignment {
  survey: SlitSurvey;
  objects: ExtractedObject[];
}

export type RefusedSlit = Reason & { slit: number };

/** Runs `work` on each slit, and sets aside those that it refuses. */
export function forEachSlit<T, R>(
  items: readonly T[],
  slitOf: (item: T) => Slit,
  refused: RefusedSlit[],
  work: (item: T, index: number) => R,
): R[] {
  return items.flatMap((item, index) => {
    try {
      return [work(item, index)];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refused.push({ ...error.reason, slit: slitOf(item).id });
      return [];
    }
  });
}

const OF_THE_FRAME = new Set<string>([
  'flat',
  'skyLines',
  'imageOf',
  'progress',
  'pool',
] satisfies (keyof FrameOptions)[]);

/** What one slit needs of the options, as plain data, with places on the detector as slit coordinates. */
function onSlit(options: FrameOptions, slit: Slit): SlitOptions {
  const along = (y: number): number => slitCoordinate(slit, middleColumn(slit), y);
  const inside = (s: number): boolean => Math.abs(s) < slitLength(slit) / 2;
  const spans = (given?: readonly Span[]): Span[] | undefined =>
    given?.map(([low, high]): Span => [along(low), along(high)]).filter(([low, high]) => inside((low + high) / 2));
  const skySpans = spans(options.skySpans);
  return {
    ...Object.fromEntries(Object.entries(options).filter(([name]) => !OF_THE_FRAME.has(name))),
    positions: options.positions?.map(along).filter(inside),
    apertures: spans(options.apertures),
    skySpans: skySpans?.length ? skySpans : undefined,
  };
}

/** The first half of `extractFrame`, after which a caller may change the skies or the objects. */
export function surveyFrame(
  frame: Frame,
  solutions: readonly SlitSolution[],
  options: FrameOptions,
  refused: RefusedSlit[],
): SlitSurvey[] {
  const { flat, margin = 3 } = options;
  if (flat) checkSameSize(frame, flat, 'master flat');
  const inputOf = (solution: SlitSolution, index: number) => {
    const { slit, tilt } = solution;
    options.progress?.((0.5 * index) / solutions.length);
    const grid = slitGrid(slit, tilt, sharingPool(solutions.length, options.pool));
    return { cut: cutSlit(frame, grid, { flat, margin }), solution, options: onSlit(options, slit) };
  };
  return [...shareWork(SURVEY_SLIT, solutions, inputOf, options.pool)].flatMap((outcome, index) => {
    const solution = solutions[index];
    if (!outcome.refusal) return [{ ...outcome.value, solution }];
    refused.push({ ...outcome.refusal, slit: solution.slit.id });
    return [];
  });
}

/** Pixels by which the flexure of one slit of a mask differs from the others', at least. */
const SLIT_TO_SLIT = 0.03;

/** Shifts each slit's wavelengths onto its sky lines. A slit that shows none takes the others' median. */
export function alignOnSky(surveys: readonly SlitSurvey[], { skyLines, flexureDegree }: FrameOptions): SkyAlignment[] {
  if (!skyLines) return surveys.map(() => ({ offsets: [], shift: NO_SHIFT, warnings: [] }));
  const measured = surveys.map(({ skyModel, solution }) => {
    const check = measureSkyOffsets(skySpectrum(skyModel, solution.slit), solution, skyLines);
    const flexure = fitFlexure(check.offsets, flexureDegree ?? 1, flexureDegree ?? 0);
    return { ...check, flexure, size: flexure ? evaluatePolynomial(flexure.shift, middleColumn(solution.slit)) : NaN };
  });
  const common = median(measured.map(({ size }) => size));
  const errors = measured.flatMap(({ flexure }) => flexure?.error ?? []);
  const spread = Math.max(SLIT_TO_SLIT ** 2, robustSigma(measured.map(({ size }) => size)) ** 2 - median(errors) ** 2);
  /** The slits of a mask flex together, so a noisy shift is drawn towards theirs. */
  const steadied = ({ shift, error }: Flexure, size: number): Polynomial =>
    errors.length < 3
      ? shift
      : addPolynomials(shift, polynomialOf([common - size]), error ** 2 / (error ** 2 + spread));
  return measured.map(({ offsets, contradicts, flexure, size }) => {
    const warnings: Reason[] = [];
    if (contradicts) {
      const message =
        'The sky shows emission lines, but not where the arc’s solution puts known ones. Check that the arc is of the same set-up before using these wavelengths.';
      warnings.push({ code: 'sky-contradicts-arc', message });
    } else if (flexureDegree === null && Math.abs(size) > 0.5) {
      warnings.push({
        code: 'flexure-uncorrected',
        message: `The sky lines lie ${size.toFixed(2)} pixels from the arc’s solution, which was not shifted. Turn the alignment on.`,
      });
    } else if (flexureDegree !== null && Number.isNaN(common)) {
      warnings.push({
        code: 'no-sky-lines',
        message: 'No sky line was clear enough to measure flexure, so the wavelengths rest on the arc alone.',
      });
    }
    const shift = flexureDegree === null ? NO_SHIFT : flexure ? steadied(flexure, size) : polynomialOf([common || 0]);
    return { offsets, flexure, shift, warnings };
  });
}

function positionOf({ slit, dispersion }: SlitSolution, centre: Float64Array, wavelength?: number): number {
  const at = wavelength === undefined ? NaN : solvePolynomial(dispersion, wavelength, slit.start, slit.end - 1);
  const x = Number.isNaN(at) ? middleColumn(slit) : at;
  return detectorY(slit, x, sampleAt(centre, x - slit.start));
}

/** A glow at the slit's end is fitted as the wing of something beyond it. That serves the sky, but gives no spectrum. */
function isOnSlit({ centre }: Source, slit: Slit): boolean {
  return Math.abs(middleOf(centre)) < slitLength(slit) / 2 + 2;
}

/** The second half of `extractFrame`. */
export function extractSurveys(
  surveys: readonly SlitSurvey[],
  options: FrameOptions,
  refused: RefusedSlit[],
): ExtractedSlit[] {
  // A copy, since the template's own fit goes on while others borrow from it.
  const template = structuredClone(
    chooseTemplate(surveys.flatMap(({ objects, wave }) => objects.map(({ source }) => ({ source, wave })))),
  );
  const alignments = alignOnSky(surveys, options);
  const firstImages = new Map<number | undefined, Template[]>();
  const inputOf = (survey: SlitSurvey, index: number) => {
    const { slit } = survey.solution;
    options.progress?.(0.5 + (0.5 * index) / surveys.length);
    const twins = firstImages.get(options.imageOf?.(slit));
    return { survey, options: { ...onSlit(options, slit), template, twins } };
  };
  const slits: ExtractedSlit[] = [];
  let index = 0;
  // The second image of a slit needs the result of the first, so those go one by one.
  for (const outcome of shareWork(EXTRACT_SLIT, surveys, inputOf, options.imageOf ? undefined : options.pool)) {
    const [survey, alignment] = [surveys[index], alignments[index++]];
    const { solution, wave } = survey;
    if (outcome.refusal) {
      refused.push({ ...outcome.refusal, slit: solution.slit.id });
      continue;
    }
    const extracted = outcome.value.extracted.filter(({ source }) => source.manual || isOnSlit(source, solution.slit));
    Object.assign(survey, outcome.value.survey, { solution });
    const image = options.imageOf?.(solution.slit);
    if (image !== undefined)
      firstImages.set(
        image,
        extracted.map(({ source }) => ({ source, wave })),
      );
    const objects = extracted.map((object, _, all) => {
      const spectrum = withWavelengths(object.spectrum, object.source.centre, solution, alignment.shift);
      const warnings = [...alignment.warnings, ...objectWarnings(object, spectrum, solution.slit, all)];
      const position = positionOf(solution, object.source.centre, options.positionWavelength);
      return { ...object, spectrum, position, warnings };
    });
    slits.push({ ...alignment, survey, objects });
  }
  return slits;
}

/** The spectra of every object on every slit of a calibrated frame. A slit that is refused does not stop the others. */
export function extractFrame(
  frame: Frame,
  solutions: readonly SlitSolution[],
  options: FrameOptions = {},
): { slits: ExtractedSlit[]; refused: RefusedSlit[] } {
  const refused: RefusedSlit[] = [];
  return { slits: extractSurveys(surveyFrame(frame, solutions, options, refused), options, refused), refused };
}
