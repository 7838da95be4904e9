import { quantile } from '../../numeric/statistics.js';
import type { Amplifier, Region } from '../../spectro/detector/layout.js';
import { usualRegions } from '../usual-regions.js';
import { cleanPart, isLit, type Light, lightAlong, unexposedStrips, unlitEnd } from './dark-lines.js';
import { numberedAmplifiers } from './numbered-sections.js';
import { equalCuts, findSeams, partsOfStrip } from './seams.js';
import {
  AXES,
  type Axis,
  type Guess,
  lengthOf,
  levelIn,
  LINE_NAMES,
  otherAxis,
  sectionText,
  type Span,
  spanOf,
  type View,
  withSpan,
} from './views.js';

/** `gain` is what the header says of this amplifier in particular. */
export type FoundAmplifier = Pick<Amplifier, 'hdu' | 'data' | 'overscan' | 'place'> & { gain?: number };

/** Columns (axis x) or rows that show the bias level. */
interface Strip {
  axis: Axis;
  span: Span;
}

interface Evidence {
  views: readonly View[];
  whole: Region;
  light: Partial<Record<Axis, Light>>;
  dispersionAxis: Axis;
}

/** Lines. So few are of no use as a margin beside the slit. */
const WIDEST_RIM = 8;

const describe = ({ axis, span }: Strip) => `${LINE_NAMES[axis]}s ${span[0] + 1} to ${span[1]}`;
const piecesOf = ([from, to]: Span, cuts: number[]) => [from, ...cuts].map((at, k): Span => [at, cuts[k] ?? to]);

export function stripOf(overscan: Region, data: Region): Strip {
  const share = (axis: Axis) => lengthOf(spanOf(overscan, axis)) / lengthOf(spanOf(data, axis));
  const axis = share('x') <= share('y') ? 'x' : 'y';
  return { axis, span: spanOf(overscan, axis) };
}

function holdsLight({ light, views }: Evidence, { axis, span }: Strip): boolean {
  const along = light[axis];
  if (!along) return false;
  // Without a bias to subtract, amplifiers may differ in level, but a strip's level must not follow the light.
  const [faintest, brightest] = [views[0], views[views.length - 1]];
  const rise = levelIn(brightest.profile[axis], span) - levelIn(faintest.profile[axis], span);
  const range = brightest.brightness - faintest.brightness;
  if (range > 50 * faintest.noise) return rise > 5 * faintest.noise + 0.02 * range;
  return isLit(along, span, quantile(along.values, 0.005));
}

/** True if the strip is brighter in the brightest frame than in the faintest, by more than a bias level drifts. */
function scattersLight({ views }: Evidence, { axis, span }: Strip): boolean {
  const [faintest, brightest] = [views[0], views[views.length - 1]];
  return levelIn(brightest.profile[axis], span) - levelIn(faintest.profile[axis], span) > 5 * faintest.noise;
}

/** Software pads an image with a constant, which is no bias level. */
function isFilled({ views }: Evidence, { axis, span }: Strip): boolean {
  return views.every(({ profile }) => profile[axis].subarray(...span).every((level, _, all) => level === all[0]));
}

/** The widest dark strip that the header leaves out of the data without calling it overscan. */
function leftOut(evidence: Evidence, data: Region): Strip | undefined {
  const strips = AXES.flatMap((axis): Strip[] => {
    const [from, to] = spanOf(data, axis);
    return [
      { axis, span: [0, from] },
      { axis, span: [to, evidence.views[0].size[axis]] },
    ];
  });
  return strips
    .filter((strip) => lengthOf(strip.span) >= 4 && !isFilled(evidence, strip))
    .filter((strip) => !holdsLight(evidence, strip) && !scattersLight(evidence, strip))
    .sort((a, b) => lengthOf(b.span) - lengthOf(a.span))[0];
}

/** The header's regions, as far as the pixels bear them out. */
function checkedHeader(evidence: Evidence): { data: Region; strip?: Strip; doubts: string[] } {
  const { views, whole } = evidence;
  const doubts: string[] = [];
  const { data, overscan } = usualRegions(views[0].header, whole, (text) => doubts.push(text));
  if (!overscan) return { data, doubts };
  const strip = stripOf(overscan, data);
  if (!holdsLight(evidence, strip)) return { data, strip, doubts };
  doubts.push(`The header's overscan, ${describe(strip)}, holds light.`);
  // Sections that are wrong in one thing were written for another window or orientation.
  return { data: whole, doubts };
}

/** Without the strips at either end, and in two if there is one in the middle. */
function exposedSpans([from, to]: Span, { first, middle, last }: ReturnType<typeof unexposedStrips>): Span[] {
  const span: Span = [Math.max(from, first?.[1] ?? 0), Math.min(to, last?.[0] ?? to)];
  if (lengthOf(span) <= 0) return [[from, to]];
  return middle && middle[0] > span[0] && middle[1] < span[1]
    ? [
        [span[0], middle[0]],
        [middle[1], span[1]],
      ]
    : [span];
}

/** The strip of each of the amplifiers that lie along the axis of the strips. */
function shareStrips(strips: Span[], pieces: Span[]): Span[] {
  if (pieces.length === 1) return [strips.reduce((a, b) => (lengthOf(b) >= lengthOf(a) ? b : a))];
  const [first, last] = [strips[0], strips[strips.length - 1]];
  const mirrored = strips.length === 2 && Math.abs(lengthOf(first) - lengthOf(last)) <= 2;
  if (mirrored && pieces.length === 2) return strips;
  const [widest] = shareStrips(strips, [pieces[0]]);
  return piecesOf(widest, equalCuts(widest, pieces.length));
}

/** Controllers differ in the order in which they write the strips, so each goes to the amplifier of its level. */
function matchLevels(views: readonly View[], axis: Axis, strips: Span[], pieces: Span[]): Span[] {
  if (pieces.length < 2) return strips;
  const [profile] = views[0].bands[axis];
  const steps = pieces.slice(1).map(([at], k) => {
    const end = pieces[k][1];
    return levelIn(profile, [at, at + 6]) - levelIn(profile, [end - 6, end]);
  });
  const misfit = (order: Span[]) =>
    steps.reduce(
      (sum, step, k) => sum + Math.abs(levelIn(profile, order[k + 1]) - levelIn(profile, order[k]) - step),
      0,
    );
  const reversed = strips.toReversed();
  return misfit(reversed) + views[0].noise < 0.5 * misfit(strips) ? reversed : strips;
}

/** Closes up the lines between the amplifiers of one image. */
export function packed(amplifiers: Omit<FoundAmplifier, 'place'>[]): FoundAmplifier[] {
  const offset = (data: Region, axis: Axis) => {
    const before = amplifiers.map((a) => spanOf(a.data, axis)).filter(([, to]) => to <= spanOf(data, axis)[0]);
    return [...new Map(before)].reduce((total, span) => total + lengthOf(span), 0);
  };
  return amplifiers.map((a) => ({ ...a, place: { x: offset(a.data, 'x'), y: offset(a.data, 'y') } }));
}

function fromNumberedKeywords(evidence: Evidence, guesses: Guess[]): FoundAmplifier[] | undefined {
  const { views, whole } = evidence;
  const numbered = numberedAmplifiers(views[0].header, whole);
  const wrong = numbered.some(({ data, overscan }) => !overscan || holdsLight(evidence, stripOf(overscan, data)));
  if (numbered.length === 0 || wrong) return undefined;
  const why = `The header lists them in ${numbered.map(({ keyword }) => keyword).join(', ')}, and their overscan is dark.`;
  guesses.push({ what: 'amplifiers', value: String(numbered.length), why });
  return packed(numbered.map(({ data, overscan, gain }) => ({ hdu: views[0].hdu, data, overscan, gain })));
}

/** The exposed lines along each axis, and the strips that give the bias level. */
function findStrips(evidence: Evidence) {
  const { views, light, dispersionAxis } = evidence;
  const header = checkedHeader(evidence);
  const [x, y] = AXES.map((axis) => {
    const along = light[axis];
    // Across the slit a sharp edge may be the slit's own, so a header that was right so far is believed.
    const found =
      along && (axis === dispersionAxis || !header.strip)
        ? unexposedStrips(along, { alongSlit: axis !== dispersionAxis })
        : {};
    // Lines beyond the end of a slit catch scattered light, and belong to the image.
    for (const place of ['first', 'middle', 'last'] as const) {
      const span = found[place];
      const margin = span && axis !== dispersionAxis && lengthOf(span) > WIDEST_RIM;
      if (margin && scattersLight(evidence, { axis, span })) found[place] = undefined;
    }
    const strips = found.middle ? [found.middle] : [found.first, found.last].filter((span) => span !== undefined);
    const dark = strips.filter((span) => !holdsLight(evidence, { axis, span }) && !isFilled(evidence, { axis, span }));
    return { axis, exposed: exposedSpans(spanOf(header.data, axis), found), strips: dark };
  });
  const exposed = { x: x.exposed, y: y.exposed };
  const said = (why: string) => [...header.doubts, why].join(' ');
  const width = ({ axis, strips }: typeof x) => Math.max(0, ...strips.map((s) => lengthOf(cleanPart(views, axis, s))));
  const rise = ({ axis, strips }: typeof x) =>
    Math.min(...strips.map((s) => levelIn(light[axis]?.values ?? views[0].profile[axis], s)));
  const [best] = [x, y]
    .filter(({ strips }) => strips.length > 0)
    .sort((a, b) => (Math.abs(rise(a) - rise(b)) > 0.5 * views[0].noise ? rise(a) - rise(b) : width(b) - width(a)));
  if (header.strip) {
    const { axis, span } = header.strip;
    return { exposed, axis, strips: [span], stated: true, why: said('The header names it, and it is dark.') };
  }
  if (best) return { exposed, axis: best.axis, strips: best.strips, why: said('The light ends there within a pixel.') };

  const spare = leftOut(evidence, header.data);
  if (spare)
    return {
      exposed,
      axis: spare.axis,
      strips: [spare.span],
      why: said('The header leaves it out of the data, and it is dark.'),
    };

  const axis = otherAxis(dispersionAxis);
  const biases = views.some(({ blank }) => blank);
  const unlit = light[axis] && !biases && unlitEnd(light[axis], exposed[axis][0]);
  const lack = 'Neither header nor pixels show an overscan';
  if (unlit)
    return { exposed, axis, strips: [unlit], unlit: true, why: said(`${lack}, but the slit ends short of these.`) };
  return { exposed, axis, strips: [], why: said(`${lack}.`) };
}

/** The amplifiers of one image, each with its exposed pixels and its overscan. Adds its reasons to `guesses`. */
export function inferRegions(
  views: readonly View[],
  dispersionAxis: Axis,
  guesses: Guess[],
  { oneAmplifier = false } = {},
): FoundAmplifier[] {
  const { size, hdu } = views[0];
  const whole = { x0: 0, x1: size.x, y0: 0, y1: size.y };
  const light = { x: lightAlong(views, 'x'), y: lightAlong(views, 'y') };
  const evidence = { views, whole, light, dispersionAxis };
  const numbered = !oneAmplifier && fromNumberedKeywords(evidence, guesses);
  if (numbered) return numbered;

  const { exposed, axis, strips, unlit, stated, why } = findStrips(evidence);
  const reasons: string[] = [];
  const [x, y] = AXES.map((along) => {
    const [span, second] = exposed[along];
    if (oneAmplifier) return [[span[0], (second ?? span)[1]] as Span];
    if (second) reasons.push(`Overscan ${LINE_NAMES[along]}s lie between them.`);
    if (second) return exposed[along];
    let { cuts, why } = findSeams(views, along, span);
    const levels = along === axis && strips.length === 1 && !unlit ? partsOfStrip(views, axis, strips[0]) : 1;
    if (levels > cuts.length + 1) {
      [cuts, why] = [equalCuts(span, levels), 'The overscan has a level for each.'];
    }
    if (cuts.length > 0) reasons.push(`They meet after ${LINE_NAMES[along]} ${cuts.join(', ')}. ${why}`);
    return piecesOf(span, cuts);
  });
  const pieces = { x, y };
  let own: Span[] = [];
  if (strips.length > 0 && (pieces[axis].length === 1 || !unlit)) {
    // A header with one BIASSEC may name only one of two strips that face each other.
    const facing: Span = [size[axis] - strips[0][1], size[axis] - strips[0][0]];
    const outside = facing[1] <= pieces[axis][0][0] || facing[0] >= pieces[axis][pieces[axis].length - 1][1];
    const both = stated && outside && pieces[axis].length === 2 && !holdsLight(evidence, { axis, span: facing });
    const offered = both ? [strips[0], facing].sort((a, b) => a[0] - b[0]) : strips;
    own = matchLevels(views, axis, shareStrips(offered, pieces[axis]), pieces[axis]);
    if (!unlit) own = own.map((span) => cleanPart(views, axis, span));
  }
  const amplifiers = y.flatMap((rows, j) =>
    x.map((columns, i) => {
      const data = withSpan(withSpan(whole, 'x', columns), 'y', rows);
      const span = own[axis === 'x' ? i : j];
      return { hdu, data, overscan: span && lengthOf(span) > 0 ? withSpan(data, axis, span) : undefined };
    }),
  );
  const overscans = amplifiers.flatMap(({ overscan }) => (overscan ? sectionText(overscan) : []));
  guesses.push(
    {
      what: 'amplifiers',
      value: String(amplifiers.length),
      why: reasons.join(' ') || 'No level steps within the image.',
    },
    { what: 'overscan', value: overscans.join(' ') || 'none', why },
  );
  return packed(amplifiers);
}
