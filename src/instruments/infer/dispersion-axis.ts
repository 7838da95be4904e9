import { factReader } from '../keywords.js';
import { AXES, type Axis, type Guess, levelIn, otherAxis, type View } from './views.js';

/** A lamp's spectrum changes through the middle of the frame, and the light along a slit does not. */
function unevenness({ profile, low }: View, axis: Axis): number {
  const at = (fraction: number) => Math.round(fraction * profile[axis].length);
  const levels = [0.3, 0.4, 0.5, 0.6].map((from) => levelIn(profile[axis], [at(from), at(from + 0.1)]) - low);
  return 1 - Math.min(...levels) / Math.max(...levels);
}

const SIGNS = [
  {
    name: 'spectral lines',
    weight: 3,
    shows: ({ peaks }: View, axis: Axis) => peaks[axis] >= 5 && peaks[axis] > 3 * peaks[otherAxis(axis)],
  },
  {
    // An arc of one or two lines looks the same, so this counts for less than the header.
    name: 'a trace',
    weight: 1,
    shows: ({ peaks }: View, axis: Axis) => peaks[axis] === 0 && [1, 2].includes(peaks[otherAxis(axis)]),
  },
  {
    name: "a lamp's continuum",
    weight: 0.5,
    shows: (view: View, axis: Axis) =>
      view.peaks.x + view.peaks.y === 0 &&
      view.brightness - view.low > 10 * view.noise &&
      unevenness(view, axis) > 0.05 + 3 * unevenness(view, otherAxis(axis)),
  },
];
const HEADER_WEIGHT = 1.75;

/** Absent where neither pixels nor header tell. */
export function inferDispersionAxis(views: readonly View[]): { axis: Axis; guess: Guess } | undefined {
  const stated: Axis | undefined = AXES[(factReader(views[0].header).number('dispersionAxis') ?? 0) - 1];
  const lit = views.filter(({ blank }) => !blank);
  const [best, second] = AXES.map((axis) => {
    const seen = SIGNS.map((sign) => ({ ...sign, count: lit.filter((view) => sign.shows(view, axis)).length }));
    const score = seen.reduce((total, { weight, count }) => total + weight * (count && 2 - 1 / count), 0);
    return { axis, seen: seen.filter(({ count }) => count > 0), score: score + (axis === stated ? HEADER_WEIGHT : 0) };
  }).sort((a, b) => b.score - a.score);
  if (best.score === second.score) return undefined;
  const signs = best.seen.map(({ name, count }) => `${name} in ${count} ${count === 1 ? 'image' : 'images'}`);
  const header = stated === undefined ? '' : stated === best.axis ? ' DISPAXIS agrees.' : ' DISPAXIS is wrong.';
  const why = signs.length > 0 ? `The pixels show ${signs.join(', ')}.${header}` : 'DISPAXIS says so.';
  return { axis: best.axis, guess: { what: 'dispersion axis', value: best.axis, why } };
}
