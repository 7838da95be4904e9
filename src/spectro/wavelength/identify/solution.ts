import { derivativeOf, evaluatePolynomial, quantile, rms, type Polynomial } from '../../../numeric/index.js';
import { Refusal, type Reason } from '../../verdict.js';
import { MIN_LINES } from './arc.js';
import { measureLines } from './blends.js';
import { fitFinal, MAX_DEGREE } from './final-fit.js';
import { PixelLookup } from './pixel-lookup.js';
import { supportedSpan } from './support.js';
import type { Candidate, Context } from './weigh.js';

export interface ArcLine {
  pixel: number;
  /** The error that weighted the line in the fit. */
  pixelError: number;
  /** Angstrom in air; for a blend, that of its expected centroid. */
  wavelength: number;
  species: string;
  height: number;
  fwhm: number;
  /** The measured pixel minus the one that the solution gives this wavelength. */
  residualPixels: number;
  used: boolean;
}

export interface ArcSolution {
  /** Wavelength in air against 0-based pixel, rising or falling. */
  polynomial: Polynomial;
  /** The first and last pixel where the solution is trusted. */
  valid: [number, number];
  /** Of the used lines, with less weight on blends and faint ones. */
  rmsPixels: number;
  fwhmPixels: number;
  /** The natural log of the odds against chance. */
  logOdds: number;
  /** The lamps whose lines were found. */
  lamps: string[];
  saturatedLines: number;
  warnings: Reason[];
  lines: ArcLine[];
}

export interface SolutionOptions {
  degree?: number;
  /** Other solutions that the data do not rule out. Only where they all agree is the result trusted. */
  rivals?: Polynomial[];
}

/** A pixel is trusted while the solution's standard error there is below this many pixels. */
const TRUSTED_ERROR = 1.2;
/** The sky's outermost lines are faint blends, so they are trusted only this share of the detector further. */
const SKY_REACH = 0.06;
const RIVAL_DISTANCE = 2;
/** A fit worse than this share of a line's width has misidentified lines or too low a degree. */
const POOR_RMS = 0.15;

/** The stretch around `inside` over which `holds` is true. */
function stretchAround(
  inside: number,
  [low, high]: [number, number],
  holds: (pixel: number) => boolean,
): [number, number] {
  const [first, last] = [Math.ceil(low - 1e-6), Math.floor(high + 1e-6)].map((end) => {
    let pixel = Math.round(inside);
    const side = Math.sign(end - pixel);
    for (const step of [16, 1])
      while (Math.abs(end - pixel) >= step && holds(pixel + side * step)) pixel += side * step;
    return Math.abs(pixel);
  });
  return [first, last];
}

/** The best quarter of the lines count alike, and blends and faint lines less. */
function scatterOf(lines: readonly ArcLine[]): number {
  const typical = quantile(
    lines.map((line) => line.pixelError),
    0.25,
  );
  const weights = lines.map((line) => 1 / Math.max(typical, line.pixelError));
  return rms(lines.map((line, i) => line.residualPixels * weights[i])) / rms(weights);
}

function requireLines(count: number, saturated: number, degree = 0): void {
  const needed = Math.max(MIN_LINES, degree + 2);
  if (count >= needed) return;
  if (saturated > 0) {
    throw new Refusal(
      'arc-saturated',
      `${saturated} arc lines are saturated, which leaves ${count} of the ${needed} needed. Use a shorter arc exposure.`,
    );
  }
  throw new Refusal('too-few-lines', `Only ${count} arc lines were identified and ${needed} are needed.`);
}

/** Refuses an arc with too few unsaturated peaks, before any search. */
export function checkArc({ arc }: Pick<Context, 'arc'>, degree?: number): void {
  if (degree !== undefined && !(Number.isInteger(degree) && degree >= 1 && degree <= MAX_DEGREE)) {
    throw new RangeError(
      `The degree of a wavelength solution is a whole number from 1 to ${MAX_DEGREE}, not ${degree}.`,
    );
  }
  const saturated = arc.allPeaks.filter((peak) => peak.saturated).length;
  requireLines(arc.allPeaks.length - saturated, saturated, degree);
}

/** The precise fit to a candidate's unsaturated lines, and the span where it can be trusted. */
export function solutionOf(context: Context, candidate: Candidate, options: SolutionOptions = {}): ArcSolution {
  const { arc } = context;
  const { degree, rivals = [] } = options;
  const [first, last] = supportedSpan(candidate.testimonies);
  const measured = measureLines(context, candidate).filter(({ pixel }) => pixel >= first && pixel <= last);
  const saturatedLines = arc.allPeaks.filter((peak) => peak.saturated).length;
  const unsaturated = measured.filter(({ peak }) => !peak.saturated);
  requireLines(unsaturated.length, saturatedLines, degree);
  const fit = fitFinal(unsaturated, candidate.prior, { relative: context.near !== undefined, degree });
  requireLines(fit.used.size, saturatedLines, degree);
  const { polynomial } = fit;
  const slope = derivativeOf(polynomial);
  const lines = measured.map((line): ArcLine => {
    const { pixel, wavelength, species, peak } = line;
    const residualPixels = (evaluatePolynomial(polynomial, pixel) - wavelength) / evaluatePolynomial(slope, pixel);
    const pixelError = fit.used.get(line) ?? line.error;
    return {
      pixel,
      pixelError,
      wavelength,
      species,
      height: peak.height,
      fwhm: peak.fwhm,
      residualPixels,
      used: fit.used.has(line),
    };
  });
  const used = lines.filter((line) => line.used);
  const rmsPixels = scatterOf(used);

  const reach = unsaturated.every(({ lamp }) => lamp === 'sky') ? SKY_REACH * arc.length : Infinity;
  const isTrusted = (pixel: number) =>
    pixel > used[0].pixel - reach &&
    pixel < used[used.length - 1].pixel + reach &&
    fit.errorAt(pixel) < TRUSTED_ERROR &&
    rivals.every((rival) => {
      const distance = evaluatePolynomial(rival, pixel) - evaluatePolynomial(polynomial, pixel);
      return Math.abs(distance) < RIVAL_DISTANCE * candidate.prior.dispersion;
    });
  const middle = used[used.length >> 1].pixel;
  if (!isTrusted(middle)) {
    throw rivals.length > 0
      ? new Refusal(
          'ambiguous-lines',
          'Two wavelength solutions fit the arc about equally well. Give the lamps, the dispersion or the central wavelength.',
        )
      : new Refusal(
          'poor-wavelength-fit',
          `The wavelength fit misses the arc lines by ${rmsPixels.toFixed(2)} pixels rms.`,
        );
  }
  const valid = stretchAround(middle, new PixelLookup(polynomial, arc.length, middle).span, isTrusted);
  const warnings: Reason[] = [];
  if (rmsPixels > Math.max(0.4, POOR_RMS * arc.fwhm)) {
    warnings.push({
      code: 'poor-wavelength-fit',
      message: `The arc lines scatter by ${rmsPixels.toFixed(2)} pixels about the wavelength solution.`,
    });
  }
  if (valid[1] - valid[0] < 0.4 * arc.length) {
    warnings.push({
      code: 'partial-wavelength-solution',
      message: `Arc lines fix the wavelengths only from pixel ${valid[0]} to ${valid[1]} of ${arc.length}. Add a lamp that covers the rest.`,
    });
  }
  const lamps = [...new Set(measured.map((line) => line.lamp))].sort();
  return {
    polynomial,
    valid,
    rmsPixels,
    fwhmPixels: arc.fwhm,
    logOdds: candidate.logOdds,
    lamps,
    saturatedLines,
    warnings,
    lines,
  };
}
