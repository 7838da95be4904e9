import type { Region } from '../../spectro/detector/layout.js';
import { textOf } from '../header-values.js';
import { inferDispersionAxis } from './dispersion-axis.js';
import { arrangeExtensions, type ViewsByHdu } from './mosaic.js';
import { type FoundAmplifier, inferRegions, packed } from './regions.js';
import {
  AXES,
  type Axis,
  type Guess,
  lengthOf,
  levelIn,
  otherAxis,
  sectionText,
  type Span,
  spanOf,
  type SurveyedFrame,
  type View,
  viewsOf,
  withSpan,
} from './views.js';

export interface Geometry {
  /** Absent: nothing tells. */
  dispersionAxis?: Axis;
  amplifiers: FoundAmplifier[];
  badRegions: Region[];
  guesses: Guess[];
  cautions: string[];
}

const NOT_PIXELS = /var|err|sig|unc|ivar|mask|dq|qual|bpm|flag|weight|wht|thumb|preview/i;

/** The images that are parts of the detector: those with a DETSEC, or as long as the first. */
export function detectorViews(frames: readonly SurveyedFrame[]): ViewsByHdu {
  const [first, ...others] = frames[0].images;
  const parts = others.filter(
    ({ header, shape }) =>
      !NOT_PIXELS.test(textOf(header, 'EXTNAME') ?? '') &&
      (textOf(header, 'DETSEC') !== undefined || (first.hdu > 0 && String(shape) === String(first.shape))),
  );
  const alike = frames.filter(
    ({ images }) => String(images.map(({ shape }) => shape)) === String(frames[0].images.map(({ shape }) => shape)),
  );
  // A packed file holds in an extension what a plain one holds in its primary HDU.
  const views = [first, ...parts].map(
    (image) => [image.hdu, viewsOf(alike, frames[0].images.indexOf(image), image.hdu)] as const,
  );
  return new Map(views.filter(([, own]) => own.length > 0));
}

export function assembledSize(amplifiers: readonly FoundAmplifier[]): Region {
  const [x1, y1] = AXES.map((axis) =>
    Math.max(...amplifiers.map((a) => a.place[axis] + lengthOf(spanOf(a.data, axis)))),
  );
  return { x0: 0, x1, y0: 0, y1 };
}

/** The first and last lines that a chip reads out are often far from the bias level. A master bias would take that out. */
function junkEdges(views: readonly View[], amplifiers: FoundAmplifier[], axis: Axis): Region[] {
  const DEEPEST = 12;
  const [{ profile, noise, blank }] = views;
  const whole = assembledSize(amplifiers);
  const spans = amplifiers.map(({ data }) => spanOf(data, axis));
  const values = profile[axis].slice(Math.min(...spans.map(([from]) => from)), Math.max(...spans.map(([, to]) => to)));
  if (blank || values.length < 8 * DEEPEST) return [];
  const [first, last] = [values, values.toReversed()].map((run) => {
    const level = levelIn(run, [DEEPEST, 2 * DEEPEST]);
    // Vignetting only takes light away, and no more than there is.
    const depth = run.findIndex(
      (value) => value < level + 5 * noise && value > Math.min(level, views[0].low) - 5 * noise,
    );
    return depth <= DEEPEST ? depth : 0;
  });
  const [, length] = spanOf(whole, axis);
  const edges: Span[] = [
    [0, first],
    [length - last, length],
  ];
  return edges.filter((span) => lengthOf(span) > 0).map((span) => withSpan(whole, axis, span));
}

/** How the pixels of frames of one size and window are laid out. `processed` frames only help with the axis. */
export function inferGeometry(views: ViewsByHdu, processed?: ViewsByHdu, knownAxis?: Axis): Geometry {
  const images = [...views.values()];
  const found = inferDispersionAxis([...images, ...(processed?.values() ?? [])].flat());
  const { size } = images[0][0];
  const axis = knownAxis ?? found?.axis ?? (size.y > size.x ? 'y' : 'x');
  const notes = { guesses: found ? [found.guess] : [], cautions: [] as string[] };
  if (images.length > 1) {
    const reasons: Guess[] = [];
    const each = images.map((own) => inferRegions(own, axis, reasons, { oneAmplifier: true })[0]);
    const amplifiers = arrangeExtensions(each, views, axis, notes);
    notes.guesses.push(...reasons.filter(({ what }) => what === 'overscan').slice(0, 1));
    return { dispersionAxis: found?.axis, amplifiers, badRegions: [], ...notes };
  }
  const amplifiers = inferRegions(images[0], axis, notes.guesses);
  const badRegions = junkEdges(images[0], amplifiers, otherAxis(axis));
  if (badRegions.length > 0) {
    const why = 'These lines at the edge are far from the level of their neighbours.';
    notes.guesses.push({ what: 'bad regions', value: badRegions.map(sectionText).join(' '), why });
  }
  return { dispersionAxis: found?.axis, amplifiers, badRegions, ...notes };
}

/** The geometry of frames that were cut down to the exposed pixels of `raw`, if their size says that they were. */
export function trimmedGeometry(raw: Geometry, views: ViewsByHdu): Geometry | undefined {
  const [[{ size, hdu }], second] = [...views.values()];
  const { x1, y1 } = assembledSize(raw.amplifiers);
  if (second || size.x !== x1 || size.y !== y1) return undefined;
  const amplifiers = raw.amplifiers.map(({ place: { x, y }, data }) => ({
    hdu,
    data: { x0: x, x1: x + data.x1 - data.x0, y0: y, y1: y + data.y1 - data.y0 },
  }));
  const guess = {
    what: 'overscan',
    value: 'none',
    why: 'The frames have the size of the raw ones without their overscan.',
  };
  const dispersionAxis = raw.dispersionAxis ?? inferDispersionAxis([...views.values()].flat())?.axis;
  return { ...raw, dispersionAxis, amplifiers: packed(amplifiers), guesses: [guess] };
}
