import { fitPolynomialBestDegree } from '../../numeric/polynomial.js';
import type { Frame } from '../detector/frame.js';
import { slitCentreAt, slitLength, type Slit } from '../slits/slit.js';
import { Refusal, type Reason } from '../verdict.js';
import { identifyArc, type ArcSolution, type IdentifyOptions } from '../wavelength/identify-arc.js';
import type { LineCatalog } from '../wavelength/line-list.js';
import type { Strip } from './arc-strips.js';
import type { MaskSlit } from './description.js';
import { marksOf, middleArc } from './flat-strips.js';
import { columnOf, wavelengthsAt, type LineCurve } from './line-curve.js';
import { placePattern, type Pattern } from './place-pattern.js';

/** One slit's spectrum, known to a pixel or two. */
export interface LocatedSpectrum extends Omit<Strip, 'marks'> {
  curve: LineCurve;
  /** The columns of its first and last arc line. */
  core: [number, number];
  mask?: MaskSlit;
  /** Set if the arc did not show it: the error in pixels of the place that the mask gives it along x. */
  predictionError?: number;
  warnings: Reason[];
}

export interface Located {
  spectra: LocatedSpectrum[];
  /** Strips in which the arc's pattern was not found. */
  unexplained: Strip[];
  /** The identification from which the others start. */
  seed: ArcSolution;
  pattern: Pattern;
}

export interface LocateOptions extends Pick<IdentifyOptions, 'lamps' | 'dispersion'> {
  range?: readonly [number, number];
}

/** A failed identification takes seconds. */
const MAX_FAILURES = 2;
const MAX_SEEDS = 3;

/** Where the anchor wavelength crosses the middle of the slit. */
export function anchorOf({ slit, curve }: Pick<LocatedSpectrum, 'slit' | 'curve'>): { x: number; y: number } {
  const x = columnOf(curve, curve.anchor);
  return { x, y: slitCentreAt(slit, x) };
}

function identifyStrip(arc: Frame, slit: Slit, catalog: LineCatalog, options: LocateOptions, anchor?: number) {
  const measured = middleArc(arc, slit);
  const { lamps, dispersion } = options;
  const seed = identifyArc(measured.flux, catalog, { lamps, dispersion, saturated: measured.saturated });
  const lines = seed.lines.filter(({ used }) => used);
  const columns = lines.map(({ pixel }) => pixel + slit.start);
  const known = lines.map(({ wavelength }) => wavelength);
  const { polynomial } = fitPolynomialBestDegree(known, columns, { minDegree: 1, maxDegree: 5, minScatter: 0.2 });
  const curve = { polynomial, anchor: anchor ?? polynomial.centre };
  const core: [number, number] = [Math.min(...columns), Math.max(...columns)];
  const wavelengths = marksOf(measured)
    .filter(({ position }) => position > core[0] - 2 && position < core[1] + 2)
    .sort((a, b) => b.height - a.height)
    .map(({ position }) => wavelengthsAt(curve, position, position)[0]);
  return { seed, core, pattern: { curve, wavelengths } };
}

/** Every copy of the pattern in a strip: spectra may lie end to end. */
function spectraIn({ marks, ...strip }: Strip, pattern: Pattern): LocatedSpectrum[] {
  const spectra: LocatedSpectrum[] = [];
  for (let left = marks, placed; (placed = placePattern(pattern, left));) {
    const explained = placed.marks;
    const core: [number, number] = [explained[0].position, explained[explained.length - 1].position];
    spectra.push({ ...strip, curve: placed.curve, core, warnings: [] });
    left = left.filter((mark) => !explained.includes(mark));
  }
  return spectra;
}

/** A gap in the lines can break one spectrum into two strips, of which the longer is kept. */
function withoutRepeats(spectra: readonly LocatedSpectrum[]): LocatedSpectrum[] {
  const kept: LocatedSpectrum[] = [];
  for (const one of spectra.toSorted((a, b) => b.core[1] - b.core[0] - (a.core[1] - a.core[0]))) {
    const x = (one.core[0] + one.core[1]) / 2;
    const [wavelength] = wavelengthsAt(one.curve, x, x);
    const repeats = ({ curve, slit }: LocatedSpectrum): boolean =>
      Math.abs(columnOf(curve, wavelength) - x) < 0.5 * slitLength(slit) + 10 &&
      Math.abs(slitCentreAt(slit, x) - slitCentreAt(one.slit, x)) < 0.5 * slitLength(slit);
    if (!kept.some(repeats)) kept.push(one);
  }
  return kept;
}

/** Many lines, a whole slit, and no longer than one spectrum should be. */
function promiseOf({ marks, slit, clipped }: Strip, { range, dispersion }: LocateOptions): number {
  const extent = (marks.at(-1)?.position ?? 0) - (marks.at(0)?.position ?? 0);
  const tooLong = range && dispersion && extent > (1.5 * (range[1] - range[0])) / Math.abs(dispersion);
  return marks.length * (tooLong ? 0.25 : 1) * (clipped || slitLength(slit) < 10 ? 0.5 : 1);
}

/** Identifies the arc of the most promising strip and finds its pattern in the others. Throws if no arc is identified. */
export function locateSpectra(
  arc: Frame,
  strips: readonly Strip[],
  catalog: LineCatalog,
  options: LocateOptions = {},
): Located {
  let unexplained = strips.toSorted((a, b) => promiseOf(b, options) - promiseOf(a, options));
  const spectra: LocatedSpectrum[] = [];
  const seeds: { seed: ArcSolution; pattern: Pattern }[] = [];
  const failures: Refusal[] = [];
  for (const strip of [...unexplained]) {
    const first = seeds.at(0);
    if (failures.length >= (first ? 1 : MAX_FAILURES) || seeds.length >= MAX_SEEDS) break;
    if (!unexplained.includes(strip) || (first && strip.marks.length < 0.5 * first.pattern.wavelengths.length))
      continue;
    try {
      const hints = { ...options, lamps: first?.seed.lamps ?? options.lamps };
      const { seed, core, pattern } = identifyStrip(arc, strip.slit, catalog, hints, first?.pattern.curve.anchor);
      seeds.push({ seed, pattern });
      unexplained = unexplained.filter((other) => {
        const found = spectraIn(other, pattern);
        // Many rows together show fainter lines than one does.
        if (found.length === 0)
          found.push(...spectraIn({ ...other, marks: marksOf(middleArc(arc, other.slit)) }, pattern));
        if (other === strip && found.length === 0)
          found.push({ slit: strip.slit, clipped: strip.clipped, curve: pattern.curve, core, warnings: [] });
        spectra.push(...found);
        return found.length === 0;
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      failures.push(error);
    }
  }
  if (seeds.length > 0) return { spectra: withoutRepeats(spectra), unexplained, ...seeds[0] };
  throw (
    failures.at(0) ??
    new Refusal(
      'no-slit',
      'No spectrum was found on the arc or the flat. Check that the lamps were on and the shutter open.',
    )
  );
}
