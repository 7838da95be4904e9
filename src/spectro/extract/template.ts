import { interpolate } from '../../numeric/interpolate.js';
import { median } from '../../numeric/statistics.js';
import type { Expectation } from './fit-geometry.js';
import type { ShapePrior } from './fit-shape.js';
import { SEEING_SHAPE } from './profile-shape.js';
import { middleOf, type Source } from './source.js';

/** A bright, compact object with the wavelength of each of its columns. Fainter ones borrow its trace, width and shape. */
export interface Template {
  source: Source;
  wave: Float64Array;
}

const MIN_SIGNIFICANCE = 40;

/** The brightest among the narrowest: a galaxy is no model of the seeing. */
export function chooseTemplate(candidates: readonly Template[]): Template | undefined {
  const bright = candidates.filter(({ source }) => source.significance > MIN_SIGNIFICANCE);
  const clearest = Math.max(...bright.map(({ source }) => source.significance));
  const wellMeasured = bright.filter(({ source }) => source.significance > Math.min(200, clearest / 2));
  const narrowest = Math.min(...wellMeasured.map(({ source }) => median(source.fwhm)));
  return wellMeasured
    .filter(({ source }) => median(source.fwhm) < 1.2 * narrowest)
    .sort((a, b) => b.source.significance - a.source.significance)
    .at(0);
}

/** What to assume of a source, at these wavelengths, until its own light says otherwise. */
export function expectationOf(
  source: Source,
  wave: Float64Array,
  template?: Template,
): Expectation & { prior: ShapePrior } {
  if (!template || source.significance >= template.source.significance) {
    const prior = { shape: SEEING_SHAPE, relative: 0.08, absolute: 0.004 };
    return { centre: source.centre.slice(), fwhm: source.fwhm.slice(), widthKnown: false, prior };
  }
  const rising = (values: Float64Array): Float64Array =>
    template.wave[0] < template.wave[1] ? values : values.toReversed();
  const known = rising(template.wave);
  const borrow = (values: Float64Array): Float64Array => {
    const ordered = rising(values);
    return wave.map((wavelength) => interpolate(known, ordered, wavelength));
  };
  const drift = borrow(template.source.centre);
  const offset = middleOf(source.centre) - middleOf(drift);
  const fwhm = borrow(template.source.fwhm);
  const compact = median(source.fwhm) < 1.25 * median(fwhm) || source.significance < MIN_SIGNIFICANCE;
  const prior = { shape: template.source.shape, relative: compact ? 0.01 : 0.08, absolute: compact ? 0.0005 : 0.004 };
  return { centre: drift.map((s) => s + offset), fwhm, widthKnown: true, prior };
}

/** The nearest of `twins` along the slit, if it is within the source's width. */
export function twinOf(source: Source, twins: readonly Template[] = []): Template | undefined {
  const distance = (twin: Template): number => Math.abs(middleOf(twin.source.centre) - middleOf(source.centre));
  return twins
    .filter((twin) => distance(twin) < middleOf(source.fwhm))
    .sort((a, b) => distance(a) - distance(b))
    .at(0);
}
