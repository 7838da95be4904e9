import { quantile } from '../../numeric/statistics.js';
import { textOf } from '../header-values.js';
import { factReader, positive } from '../keywords.js';
import type { AmplifierProfile, InstrumentProfile, ReadoutProfile } from '../profile.js';
import { integerCeiling } from '../read-layout.js';
import { inferResponse, type Response } from './gains.js';
import { detectorViews, type Geometry, inferGeometry, trimmedGeometry } from './geometry.js';
import { geometryKeywords, type Group, groupBy, modeKeywords, PROCESSING_KEYWORDS, SIZE_KEYWORDS } from './groups.js';
import type { ViewsByHdu } from './mosaic.js';
import type { FoundAmplifier } from './regions.js';
import { type Guess, sectionText, type SurveyedFrame } from './views.js';

/** What was worked out for the frames of one detector and read-out, and why. */
export interface InferredDetector {
  /** Such as "2112 x 350 pixels". */
  label: string;
  frames: number;
  guesses: Guess[];
}

export interface Inference {
  profile: InstrumentProfile;
  /** One for each of the profile's `readouts`. */
  detectors: InferredDetector[];
}

interface Mode extends Group {
  debiased: boolean;
}

export const INFERRED_NAME = 'inferred';
/** Adu. */
const ABOUT_ZERO = 20;
const MOST_READOUTS = 64;
/** More frames than this of one kind add time and no knowledge. */
const MOST_FRAMES = 48;

const firstSurvey = ({ survey }: SurveyedFrame) => survey?.images[0] ?? { low: NaN, noise: NaN };
const darkLevel = (frames: SurveyedFrame[]) =>
  quantile(
    frames.map((frame) => firstSurvey(frame).low),
    0.25,
  );

/** Spread evenly from the faintest to the brightest, in neighbouring twos so that pairs stay together. */
function fewOf(frames: SurveyedFrame[]): SurveyedFrame[] {
  const [key, stride] = [firstSurvey, Math.ceil(frames.length / MOST_FRAMES)];
  return frames
    .toSorted((a, b) => key(a).noise - key(b).noise || key(a).low - key(b).low)
    .filter((_, k) => (k >> 1) % stride === 0);
}

/** A keyword that all frames about zero have, and none of those that lie far above it. */
function processingMark(frames: SurveyedFrame[]): string[] {
  const lows = frames.map((frame) => firstSurvey(frame).low);
  const [processed, raw] = [true, false].map((near) => frames.filter((_, k) => lows[k] < ABOUT_ZERO === near));
  if (processed.length === 0 || raw.length === 0 || darkLevel(raw) < 5 * ABOUT_ZERO) return [];
  const has = (keyword: string) => (frame: SurveyedFrame) => textOf(frame.header, keyword) !== undefined;
  const marks = Object.keys(processed[0].header).filter((key) => processed.every(has(key)) && !raw.some(has(key)));
  return marks.sort().slice(0, 1);
}

/** A converter is set so that noise never takes it below zero. Pixels about zero have had the bias removed. */
function modesOf(frames: SurveyedFrame[]): Mode[] {
  const groups = groupBy(frames, modeKeywords(), { flags: [...PROCESSING_KEYWORDS, ...processingMark(frames)] });
  const isWhole = (group: Group) => integerCeiling(group.frames[0].header) < Infinity;
  const rawLevel = Math.min(...groups.filter(isWhole).map((group) => darkLevel(group.frames)));
  return groups.map((group) => {
    const level = darkLevel(group.frames);
    const noise = Math.min(...group.frames.map((frame) => firstSurvey(frame).noise));
    const belowRaw = !isWhole(group) && rawLevel < Infinity && level < 0.5 * rawLevel;
    const marked = ['ZEROCOR', 'SUBBIAS'].some(
      (key) => !/^(false|no?|f|0)$/i.test(textOf(group.frames[0].header, key) ?? 'no'),
    );
    return { ...group, debiased: level < Math.min(2 * noise, ABOUT_ZERO) || belowRaw || (marked && !isWhole(group)) };
  });
}

function inferSaturation(views: ViewsByHdu, guesses: Guess[]): { limit: number; stated?: number } {
  const all = [...views.values()].flat();
  const { header } = all[0];
  const limit = Math.min(integerCeiling(header), factReader(header).number('saturation', positive) ?? Infinity);
  const highest = Math.max(...all.map(({ levels }) => levels.reduce((top, level) => (level > top ? level : top), 0)));
  // A level that other patches pass by far is no ceiling.
  const ceilings = all.flatMap(({ ceiling }) =>
    ceiling && ceiling > 0.9 * highest && ceiling < 0.995 * limit ? ceiling : [],
  );
  if (ceilings.length === 0) return { limit };
  const stated = Math.floor(0.99 * Math.min(...ceilings));
  const why = `The brightest pixels pile up at ${Math.round(Math.min(...ceilings))} adu, below what the header allows.`;
  guesses.push({ what: 'saturation', value: `${stated} adu`, why });
  return { limit: stated, stated };
}

function amplifierProfiles(amplifiers: FoundAmplifier[], responses: Response[]): AmplifierProfile[] {
  const extensions = new Set(amplifiers.map(({ hdu }) => hdu)).size > 1;
  return amplifiers.map(({ hdu, data, overscan, place: { x, y, flipX, flipY } }, k) => ({
    ...((extensions || hdu > 1) && { hdu }),
    data: sectionText(data),
    ...(overscan && { overscan: sectionText(overscan) }),
    ...(amplifiers.length > 1 && { place: { x: x + 1, y: y + 1, ...(flipX && { flipX }), ...(flipY && { flipY }) } }),
    ...responses[k],
  }));
}

function describeMode(size: Group, mode: Mode, geometry: Geometry, shared: ViewsByHdu) {
  const own = mode.frames.length === size.frames.length ? shared : detectorViews(fewOf(mode.frames));
  const views = geometry.amplifiers.every(({ hdu }) => own.has(hdu)) ? own : shared;
  const guesses = geometry.guesses.filter(({ what }) => !mode.debiased || what !== 'overscan');
  if (mode.debiased) {
    guesses.push({
      what: 'bias',
      value: 'already removed',
      why: `The darkest pixels are at ${Math.round(darkLevel(mode.frames))} adu.`,
    });
  }
  const amplifiers = geometry.amplifiers.map((a) => (mode.debiased ? { ...a, overscan: undefined } : a));
  const saturation = inferSaturation(views, guesses);
  const { dispersionAxis, badRegions, cautions } = geometry;
  const readout: ReadoutProfile = {
    when: { ...size.when, ...mode.when },
    ...(mode.debiased && { biasRemoved: true }),
    ...(dispersionAxis && { dispersionAxis }),
    ...(saturation.stated && { saturation: saturation.stated }),
    amplifiers: amplifierProfiles(amplifiers, inferResponse(amplifiers, views, saturation.limit, guesses)),
    ...(badRegions.length > 0 && { badRegions: badRegions.map(sectionText) }),
    ...(cautions.length > 0 && { cautions }),
  };
  const { header, images } = mode.frames[0];
  const others = Object.keys(readout.when).filter((keyword) => !SIZE_KEYWORDS.includes(keyword) && keyword in header);
  const label = [
    `${images[0].shape.join(' x ')} pixels`,
    ...others.map((keyword) => `${keyword} ${header[keyword]}`),
  ].join(', ');
  return { readout, detector: { label, frames: mode.frames.length, guesses } };
}

const isSurveyed = ({ survey, images }: SurveyedFrame) =>
  survey?.format === 1 &&
  images.length > 0 &&
  survey.images[0]?.hdu === images[0].hdu &&
  images[0].shape.slice(2).every((n) => n === 1);

/** Works out the detectors of a set of frames from their headers and pixels. Absent if no frame shows one. */
export function inferProfile(frames: readonly SurveyedFrame[], dispersionAxis?: 'x' | 'y'): Inference | undefined {
  const area = ({ frames: [{ images }] }: Group) => images.length * images[0].shape[0] * images[0].shape[1];
  const sizes = groupBy(frames.filter(isSurveyed), geometryKeywords(), { always: SIZE_KEYWORDS }).sort(
    (a, b) => area(b) - area(a),
  );
  const larger: Geometry[] = [];
  const described = sizes.flatMap((size) => {
    const modes = modesOf(size.frames);
    const raw = modes.filter(({ debiased }) => !debiased).flatMap((mode) => mode.frames);
    const views = detectorViews(fewOf(raw.length > 0 ? raw : size.frames));
    const trimmed = larger.map((geometry) => trimmedGeometry(geometry, views)).find(Boolean);
    const processed = raw.length > 0 ? size.frames.filter((frame) => !raw.includes(frame)) : [];
    const helping = processed.length > 0 ? detectorViews(fewOf(processed)) : undefined;
    const geometry = (raw.length === 0 && trimmed) || inferGeometry(views, helping, dispersionAxis);
    larger.push(geometry);
    return modes.map((mode) => describeMode(size, mode, geometry, views));
  });
  if (described.length === 0) return undefined;
  const kept = described.sort((a, b) => b.detector.frames - a.detector.frames).slice(0, MOST_READOUTS);
  return {
    profile: { format: 1, name: INFERRED_NAME, readouts: kept.map(({ readout }) => readout) },
    detectors: kept.map(({ detector }) => detector),
  };
}
