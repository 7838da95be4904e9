import type { Amplifier, DetectorLayout, Region } from '../spectro/detector/layout.js';
import { type Reason, Refusal } from '../spectro/verdict.js';
import type { FrameOverrides } from './facts.js';
import type { FrameHeaders, ImageShape } from './frame-headers.js';
import { type HeaderValues, holds, numberOf } from './header-values.js';
import { type FactReader, factReader, positive } from './keywords.js';
import type { AmplifierProfile, InstrumentProfile, ReadoutProfile } from './profile.js';
import { headerSection, intersection, profileSection, regionOf } from './section.js';
import { type AmplifierRegions, usualRegions } from './usual-regions.js';

interface LayoutReading {
  frame: FrameHeaders;
  profile: InstrumentProfile;
  overrides: FrameOverrides;
  warnings: Reason[];
}

const wholeOf = ({ shape }: ImageShape): Region => ({ x0: 0, x1: shape[0], y0: 0, y1: shape[1] });

/** The first of a profile's read-outs whose condition the frame meets. */
export function readoutOf(
  { header, images }: FrameHeaders,
  { readouts }: InstrumentProfile,
): ReadoutProfile | undefined {
  if (!readouts || images.length === 0) return undefined;
  const sized = { ...header, NAXIS1: images[0].shape[0], NAXIS2: images[0].shape[1] };
  return readouts.find(({ when }) => holds(sized, when));
}

function statedAmplifiers({ frame, profile, overrides, warnings }: LayoutReading): AmplifierProfile[] {
  const stated = profile.detector?.amplifiers?.filter(({ when }) => !when || holds(frame.header, when)) ?? [];
  const { dataSection, overscanSection } = overrides;
  if (dataSection || overscanSection) {
    const only = stated.length === 1 ? stated[0] : { gain: stated[0]?.gain };
    return [{ ...only, data: dataSection ?? only.data, overscan: overscanSection ?? only.overscan }];
  }
  if (stated.length > 0) return stated;
  if ((numberOf(frame.header, 'ESO DET OUTPUTS') ?? 1) > 1 && frame.images.length === 1) {
    const message = 'Several outputs read this image, but it was taken as one. List them in an instrument profile.';
    warnings.push({ code: 'amplifiers-unknown', message });
  }
  const places = new Set(frame.images.map(({ header }) => String(headerSection(header, 'DETSEC'))));
  const mosaic = places.size === frame.images.length && !places.has('undefined');
  if (!mosaic && frame.images.length > 1) {
    const message = `Only the first of ${frame.images.length} images was read. An instrument profile can name another.`;
    warnings.push({ code: 'images-ignored', message });
  }
  return frame.images.slice(0, mosaic ? undefined : 1).map(({ hdu }) => ({ hdu }));
}

function regionsOf(stated: AmplifierProfile, header: HeaderValues, whole: Region, warnings: Reason[]) {
  const doubt = (message: string) => warnings.push({ code: 'bad-section', message });
  const usual: AmplifierRegions = stated.data ? { data: whole } : usualRegions(header, whole, doubt);
  const data = stated.data ? intersection(regionOf(profileSection(header, stated.data), whole), whole) : usual.data;
  if (!data || !stated.overscan) return data && { data, overscan: usual.overscan };
  return { data, overscan: intersection(regionOf(profileSection(header, stated.overscan), data), whole) };
}

/** Where DETSEC puts an amplifier. */
export function placeInMosaic(header: HeaderValues, data: Region): Amplifier['place'] {
  const section = headerSection(header, 'DETSEC');
  if (!section) return { x: data.x0, y: data.y0 };
  const [x, y] = section;
  // DETSEC counts unbinned pixels at some observatories and binned ones at others.
  const binX = Math.max(1, Math.round((Math.abs(x[1] - x[0]) + 1) / (data.x1 - data.x0)));
  const binY = Math.max(1, Math.round((Math.abs(y[1] - y[0]) + 1) / (data.y1 - data.y0)));
  return {
    x: Math.floor((Math.min(...x) - 1) / binX),
    y: Math.floor((Math.min(...y) - 1) / binY),
    flipX: x[0] > x[1],
    flipY: y[0] > y[1],
  };
}

function readAmplifier(stated: AmplifierProfile, reading: LayoutReading, mosaic: boolean): Amplifier[] {
  const { frame, profile, overrides, warnings } = reading;
  const image = stated.hdu === undefined ? frame.images[0] : frame.images.find(({ hdu }) => hdu === stated.hdu);
  if (!image) throw new Refusal('no-image', `The profile expects an image in HDU ${stated.hdu}, and there is none.`);
  if (image.shape.slice(2).some((length) => length > 1)) {
    throw new Refusal('not-an-image', `The frame is a cube of ${image.shape.join(' x ')} pixels. Supply its planes.`);
  }
  const header = { ...frame.header, ...image.header, NAXIS1: image.shape[0], NAXIS2: image.shape[1] };
  const regions = regionsOf(stated, header, wholeOf(image), warnings);
  if (!regions) return [];

  const read = factReader(header, profile.keywords);
  const gain = overrides.gain ?? stated.gain ?? read.number('gain', positive);
  if (gain === undefined) {
    const message = 'The header gives no gain, so the errors assume 1 electron per adu. State the gain of the frames.';
    warnings.push({ code: 'gain-assumed', message });
  }
  const readNoise = overrides.readNoise ?? stated.readNoise ?? read.number('readNoise', positive);
  const usual = mosaic ? placeInMosaic(header, regions.data) : { x: regions.data.x0, y: regions.data.y0 };
  const place = stated.place ? { ...stated.place, x: stated.place.x - 1, y: stated.place.y - 1 } : usual;
  return [{ hdu: image.hdu, ...regions, place, gain: gain ?? 1, readNoise }];
}

function readAmplifiers(reading: LayoutReading): Amplifier[] {
  const stated = statedAmplifiers(reading);
  const mosaic = new Set(stated.map(({ hdu }) => hdu)).size > 1;
  const amplifiers = stated.flatMap((amplifier) => readAmplifier(amplifier, reading, mosaic));
  if (amplifiers.length === 0) throw new Refusal('bad-section', "The profile's data sections lie outside the image.");
  const [x, y] = (['x', 'y'] as const).map((axis) => Math.min(...amplifiers.map(({ place }) => place[axis])));
  const placed = amplifiers.map((a) => ({ ...a, place: { ...a.place, x: a.place.x - x, y: a.place.y - y } }));
  const covered = placed.map(coveredRegion);
  if (covered.some((region, i) => covered.slice(0, i).some((other) => intersection(region, other)))) {
    throw new Refusal('bad-section', 'The amplifiers overlap. Check their data sections, or DETSEC in each extension.');
  }
  return placed;
}

function coveredRegion({ place: { x, y }, data }: Amplifier): Region {
  return { x0: x, x1: x + data.x1 - data.x0, y0: y, y1: y + data.y1 - data.y0 };
}

/** The assembled image, before it is turned. */
export function assembledRegion(amplifiers: readonly Amplifier[]): Region {
  const covered = amplifiers.map(coveredRegion);
  return { x0: 0, x1: Math.max(...covered.map((r) => r.x1)), y0: 0, y1: Math.max(...covered.map((r) => r.y1)) };
}

/** The largest value that unscaled integer pixels can hold. Other pixels do not tell where the converter ended. */
export function integerCeiling(header: HeaderValues): number {
  const bits = numberOf(header, 'BITPIX') ?? 0;
  if (bits <= 0 || (numberOf(header, 'BSCALE') ?? 1) !== 1) return Infinity;
  return (numberOf(header, 'BZERO') ?? 0) + (bits === 8 ? 255 : 2 ** (bits - 1) - 1);
}

function dispersionAxisOf(read: FactReader, { x1: width, y1: height }: Region, warnings: Reason[]): 'x' | 'y' {
  const stated = read.number('dispersionAxis', (axis) => axis === 1 || axis === 2);
  if (stated) return stated === 1 ? 'x' : 'y';
  const axis = height > width ? 'y' : 'x';
  const message = `The header has no DISPAXIS, so the dispersion was taken to run along ${axis}. A profile can state it.`;
  warnings.push({ code: 'dispersion-axis-assumed', message });
  return axis;
}

/** Adds what it had to assume to `warnings`. Throws a `Refusal` for a file that is no detector frame. */
export function readLayout(given: LayoutReading): DetectorLayout {
  const readout = readoutOf(given.frame, given.profile);
  const reading = { ...given, profile: { ...given.profile, detector: { ...given.profile.detector, ...readout } } };
  for (const message of readout?.cautions ?? []) given.warnings.push({ code: 'detector-caution', message });
  const { frame, profile, overrides, warnings } = reading;
  if (frame.images.length === 0) throw new Refusal('no-image', 'The file holds no two-dimensional image.');
  const { dispersionAxis, direction, saturation, nonlinear, badRegions } = profile.detector ?? {};
  const read = factReader(frame.header, profile.keywords);
  const amplifiers = readAmplifiers(reading);
  const assembled = assembledRegion(amplifiers);
  const statedCeiling = saturation ?? read.number('saturation', positive) ?? Infinity;
  return {
    amplifiers,
    dispersionAxis: overrides.dispersionAxis ?? dispersionAxis ?? dispersionAxisOf(read, assembled, warnings),
    direction,
    saturation: overrides.saturation ?? Math.min(statedCeiling, integerCeiling(frame.header)),
    nonlinear,
    badRegions: badRegions?.flatMap(
      (text) => intersection(regionOf(profileSection(frame.header, text), assembled), assembled) ?? [],
    ),
  };
}
