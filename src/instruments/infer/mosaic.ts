import { median } from '../../numeric/statistics.js';
import { textOf } from '../header-values.js';
import { placeInMosaic } from '../read-layout.js';
import { headerSection } from '../section.js';
import { type FoundAmplifier, stripOf } from './regions.js';
import { type Axis, type Guess, lengthOf, levelIn, spanOf, type View } from './views.js';

export type ViewsByHdu = ReadonlyMap<number, readonly View[]>;

export const viewsIn = (views: ViewsByHdu, hdu: number): readonly View[] => views.get(hdu) ?? [];

const CHIP_KEYWORDS = [
  'CCDNAME',
  'CCD_NAME',
  'CCDID',
  'CHIPID',
  'DET-ID',
  'DETECTOR',
  'ESO DET CHIP ID',
  'ESO DET CHIP1 ID',
];
const extent = ({ data }: FoundAmplifier, axis: Axis) => lengthOf(spanOf(data, axis));
const flipped = ({ place }: FoundAmplifier, axis: Axis): boolean => Boolean(axis === 'x' ? place.flipX : place.flipY);

/** The bias level of an amplifier in one frame. `views` are those of its image, faintest first. */
export function biasLevel({ data, overscan }: FoundAmplifier, view: View, views: readonly View[]): number {
  if (!overscan && !views[0].blank) return view.low;
  const { axis, span } = overscan ? stripOf(overscan, data) : { axis: 'x' as const, span: spanOf(data, 'x') };
  return levelIn(profileThrough(data, overscan ? view : views[0], axis), span);
}

/** Along an axis, in the half of the image that holds the region. */
function profileThrough(data: FoundAmplifier['data'], view: View, axis: Axis): Float64Array {
  const across = axis === 'x' ? 'y' : 'x';
  const [from, to] = spanOf(data, across).map((at) => at / view.size[across]);
  const bands = view.bands[axis];
  return to < 0.6 ? bands[0] : from > 0.4 ? bands[bands.length - 1] : view.profile[axis];
}

/** The light at one end of an amplifier, carried on to its very edge, in each frame. */
function edgeLight(amplifier: FoundAmplifier, axis: Axis, end: boolean, views: ViewsByHdu): Map<object, number> {
  const own = viewsIn(views, amplifier.hdu);
  const [from, to] = spanOf(amplifier.data, axis);
  const lights = own.flatMap((view): [object, number][] => {
    const profile = profileThrough(amplifier.data, view, axis);
    const [near, far] = [1, 6].map((depth) =>
      levelIn(profile, end ? [to - depth - 5, to - depth] : [from + depth, from + depth + 5]),
    );
    const light = near + 0.7 * (near - far) - biasLevel(amplifier, view, own);
    return light > 30 * own[0].noise && Math.abs(near - far) < 0.05 * light ? [[view.frame, light]] : [];
  });
  return new Map(lights);
}

/** The light at the start of `second` over that at the end of `first`. Absent without smooth light there. */
export function seamRatio(
  first: FoundAmplifier,
  second: FoundAmplifier,
  axis: Axis,
  views: ViewsByHdu,
): number | undefined {
  const before = edgeLight(first, axis, !flipped(first, axis), views);
  const after = edgeLight(second, axis, flipped(second, axis), views);
  const brightest = Math.max(...before.values());
  const ratios = [...before].flatMap(([frame, light]) =>
    after.has(frame) && light > 0.2 * brightest ? (after.get(frame) ?? 0) / light : [],
  );
  return ratios.length > 0 ? median(ratios) : undefined;
}

/** In the order of the file, along the serial register. Each is turned the way in which the light runs on. */
function sideBySide(amplifiers: FoundAmplifier[], axis: Axis, views: ViewsByHdu): FoundAmplifier[] {
  const flip = axis === 'x' ? 'flipX' : 'flipY';
  const arranged = (flips: (k: number) => boolean) =>
    amplifiers.map((a, k) => {
      const start = amplifiers.slice(0, k).reduce((total, other) => total + extent(other, axis), 0);
      return { ...a, place: { x: 0, y: 0, [axis]: start, [flip]: flips(k) } };
    });
  const misfit = (row: FoundAmplifier[]) =>
    row.slice(1).reduce((sum, a, k) => sum + Math.abs(Math.log(seamRatio(row[k], a, axis, views) ?? 2)), 0);
  const [plain, ...turned] = [() => false, (k: number) => k % 2 === 1, (k: number) => k % 2 === 0, () => true].map(
    arranged,
  );
  return turned.reduce((best, row) => (misfit(row) < misfit(best) - 0.1 ? row : best), plain);
}

/** For each HDU, a label of its chip: the offset between DETSEC and CCDSEC where these tell, or else its name. */
function chipsOf(views: ViewsByHdu): Map<number, string> {
  const images = [...views].map(([hdu, [{ header }]]) => {
    const [detector, chip] = ['DETSEC', 'CCDSEC'].map((keyword) => headerSection(header, keyword));
    const offset = detector && chip && String([0, 1].map((k) => Math.min(...detector[k]) - Math.min(...chip[k])));
    // Some cameras add the amplifier to the chip's name, after a comma.
    const name = CHIP_KEYWORDS.map((keyword) => textOf(header, keyword)?.replace(/,.*/, '')).join();
    return { hdu, offset, name, copied: header.CCDSEC === header.DATASEC };
  });
  const byOffset = images.every(({ offset }) => offset) && !images.every(({ copied }) => copied);
  return new Map(images.map(({ hdu, offset = '', name }) => [hdu, byOffset ? offset : name]));
}

/** Chips that follow each other along the dispersion with no gap stated would bend the wavelength scale. */
function oneChipAlong(amplifiers: FoundAmplifier[], axis: Axis, views: ViewsByHdu): FoundAmplifier[] {
  const chips = chipsOf(views);
  const chip = ({ hdu }: FoundAmplifier) => chips.get(hdu);
  const end = (a: FoundAmplifier) => a.place[axis] + extent(a, axis);
  if (!amplifiers.some((a) => amplifiers.some((b) => chip(a) !== chip(b) && end(a) === b.place[axis])))
    return amplifiers;
  const middle = (Math.min(...amplifiers.map(({ place }) => place[axis])) + Math.max(...amplifiers.map(end))) / 2;
  const central = new Set(amplifiers.filter((a) => a.place[axis] < middle && end(a) >= middle).map(chip));
  return amplifiers.filter((a) => central.has(chip(a)));
}

/** Places the amplifiers of several extensions. What the user must know goes into `cautions`. */
export function arrangeExtensions(
  found: FoundAmplifier[],
  views: ViewsByHdu,
  dispersionAxis: Axis,
  notes: { guesses: Guess[]; cautions: string[] },
): FoundAmplifier[] {
  const headerOf = ({ hdu }: FoundAmplifier) => viewsIn(views, hdu)[0].header;
  const places = new Set(found.map((a) => String(headerSection(headerOf(a), 'DETSEC'))));
  const stated = places.size === found.length && !places.has('undefined');
  const [{ data, overscan }] = found;
  const serial = overscan ? stripOf(overscan, data).axis : extent(found[0], 'x') <= extent(found[0], 'y') ? 'x' : 'y';
  const placed = stated
    ? found.map((a) => ({ ...a, place: placeInMosaic(headerOf(a), a.data) }))
    : sideBySide(found, serial, views);
  const kept = oneChipAlong(placed, dispersionAxis, views);
  const why = stated ? 'DETSEC places them.' : `There is no DETSEC, so they were laid side by side along ${serial}.`;
  notes.guesses.push({ what: 'amplifiers', value: `${kept.length} in extensions`, why });
  const advice = 'Give each amplifier its place in an instrument profile.';
  if (kept.length < placed.length) {
    const hdus = kept.map(({ hdu }) => hdu).join(', ');
    notes.cautions.push(
      `The spectrum crosses chips whose gaps the header does not give, so only HDU ${hdus} was read. ${advice}`,
    );
  } else if (!stated && serial === dispersionAxis) {
    notes.cautions.push(
      `The extensions were joined along the dispersion without DETSEC. If gaps lie between them, wavelengths near the joins are wrong. ${advice}`,
    );
  }
  const [x, y] = (['x', 'y'] as const).map((axis) => Math.min(...kept.map(({ place }) => place[axis])));
  return kept.map((a) => ({ ...a, place: { ...a.place, x: a.place.x - x, y: a.place.y - y } }));
}
