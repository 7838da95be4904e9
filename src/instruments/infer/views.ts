import { mean, median, quantile } from '../../numeric/statistics.js';
import type { Region } from '../../spectro/detector/layout.js';
import type { FrameHeaders } from '../frame-headers.js';
import type { HeaderValues } from '../header-values.js';
import { factReader } from '../keywords.js';
import { unpack } from './packed.js';
import type { DetectorSurvey, ImageSurvey } from './survey.js';

export type Axis = 'x' | 'y';
export const AXES = ['x', 'y'] as const;
export const otherAxis = (axis: Axis): Axis => (axis === 'x' ? 'y' : 'x');
export const LINE_NAMES = { x: 'column', y: 'row' } as const;

/** Lines `from` to `to - 1`, counted from 0. */
export type Span = [from: number, to: number];
export const spanOf = (region: Region, axis: Axis): Span => [region[`${axis}0`], region[`${axis}1`]];
export const withSpan = (region: Region, axis: Axis, [from, to]: Span): Region => ({
  ...region,
  [`${axis}0`]: from,
  [`${axis}1`]: to,
});
export const lengthOf = ([from, to]: Span): number => to - from;
export const sectionText = ({ x0, x1, y0, y1 }: Region): string => `[${x0 + 1}:${x1},${y0 + 1}:${y1}]`;

export interface SurveyedFrame extends FrameHeaders {
  survey?: DetectorSurvey;
}

/** One image of one frame, unpacked. */
export interface View extends Pick<ImageSurvey, 'hdu' | 'low' | 'noise' | 'ceiling'> {
  frame: SurveyedFrame;
  header: HeaderValues;
  size: Record<Axis, number>;
  bands: Record<Axis, Float64Array[]>;
  /** The mean of the bands. */
  profile: Record<Axis, Float64Array>;
  levels: Float64Array;
  ripples: Float64Array;
  brightness: number;
  /** Narrow peaks of light in each profile. */
  peaks: Record<Axis, number>;
  /** No light fell on it. */
  blank: boolean;
}

export function meanProfile(profiles: readonly Float64Array[]): Float64Array {
  const result = new Float64Array(profiles[0].length);
  for (const profile of profiles) for (let i = 0; i < result.length; i++) result[i] += profile[i] / profiles.length;
  return result;
}

export const levelIn = (profile: Float64Array, [from, to]: Span): number =>
  median(profile.subarray(Math.max(0, from), Math.max(0, to)));

function countPeaks(profile: Float64Array, { low, noise }: ImageSurvey): number {
  const REACH = 16;
  const rim = Math.max(3, Math.ceil(0.03 * profile.length));
  const fall = (peak: number, step: number) => {
    let floor = profile[peak];
    for (let i = peak + step; Math.abs(i - peak) <= REACH && profile[i] <= profile[peak]; i += step) {
      // Single low lines are bad columns.
      const level = Math.max(profile[i], profile[i + step]);
      if (level < floor) floor = level;
    }
    return profile[peak] - floor;
  };
  let count = 0;
  for (let i = rim; i < profile.length - rim; i++) {
    if (!(profile[i] > profile[i - 1] && profile[i] >= profile[i + 1] && profile[i] - low > 1.5 * noise)) continue;
    const height = Math.min(fall(i, -1), fall(i, 1));
    const hotLine = profile[i] - Math.max(profile[i - 1], profile[i + 1]) > 0.85 * height;
    if (height > Math.max(1.5 * noise, 0.25 * (profile[i] - low)) && !hotLine) count++;
  }
  return count;
}

function viewOf(frame: SurveyedFrame, survey: ImageSurvey): View {
  const { hdu, low, noise, ceiling } = survey;
  const image = frame.images.find((candidate) => candidate.hdu === hdu);
  const packing = { zero: low, scale: noise };
  const [x, y] = AXES.map((axis) =>
    survey[axis].map((text) => unpack(text, packing).map((value) => (Number.isNaN(value) ? low : value))),
  );
  const profile = { x: meanProfile(x), y: meanProfile(y) };
  const size = { x: profile.x.length, y: profile.y.length };
  const header = { ...frame.header, ...image?.header, NAXIS1: size.x, NAXIS2: size.y };
  const levels = unpack(survey.levels, packing);
  const ripples = unpack(survey.ripples, { zero: 0, scale: noise });
  const peaks = { x: countPeaks(profile.x, survey), y: countPeaks(profile.y, survey) };
  const brightness = mean(profile.x);
  return {
    frame,
    hdu,
    low,
    noise,
    ceiling,
    header,
    size,
    bands: { x, y },
    profile,
    levels,
    ripples,
    brightness,
    peaks,
    blank: false,
  };
}

function looksBlank(view: View): boolean {
  if (view.peaks.x + view.peaks.y > 0) return false;
  const read = factReader(view.header);
  if (read.number('exposureTime') === 0 || /bias|zero/i.test(read.text('type') ?? '')) return true;
  // Light raises the noise with the level. Steps and slopes of the bias do not.
  const bright = quantile(view.levels.filter(Number.isFinite), 0.7);
  const ripples = view.ripples.filter((ripple, k) => view.levels[k] >= bright && !Number.isNaN(ripple));
  const variance = (1.4826 * median(ripples.map(Math.abs))) ** 2;
  return bright - view.low < 3 * view.noise || (variance < 1.3 * view.noise ** 2 && view.noise < 25);
}

/** The image at `index` of each frame, labelled as `hdu`, faintest first. The order does not depend on that of the frames. */
export function viewsOf(frames: readonly SurveyedFrame[], index: number, hdu: number): View[] {
  const views = frames
    .flatMap(
      (frame) =>
        frame.survey?.images
          .filter((image) => image.hdu === frame.images[index].hdu)
          .map((s) => ({ ...viewOf(frame, s), hdu })) ?? [],
    )
    .sort((a, b) => a.brightness - b.brightness)
    // A frame that came twice is no second look at the noise.
    .filter((view, k, all) => k === 0 || view.brightness !== all[k - 1].brightness);
  for (const view of views) view.blank = view.brightness - views[0].brightness < 5 * views[0].noise && looksBlank(view);
  return views;
}

/** Something that was worked out, and from what. */
export interface Guess {
  what: string;
  value: string;
  why: string;
}
