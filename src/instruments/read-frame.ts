import type { DetectorLayout } from '../spectro/detector/layout.js';
import type { Reason } from '../spectro/verdict.js';
import type { FrameFacts, FrameOverrides } from './facts.js';
import type { FrameHeaders } from './frame-headers.js';
import { holds } from './header-values.js';
import { type FactReader, factReader, positive } from './keywords.js';
import type { InstrumentProfile } from './profile.js';
import { assembledRegion, readLayout, readoutOf } from './read-layout.js';
import { lampsInTarget, readLamps } from './read-lamps.js';
import { readPlace } from './read-place.js';
import { readInstrument, readOptics } from './read-setup.js';
import { isoOfMjd, mjdOfDate, readStart } from './read-time.js';
import { airmassAt } from './sky-position.js';

const joined = (texts: string[]) => texts.join(' ') || undefined;

function withoutAbsent<T extends object>(values: T): T {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;
}

function readDetector(read: FactReader) {
  const factor = (value: number) => Number.isInteger(value) && value >= 1;
  const binning: [number, number] = [read.number('binningX', factor) ?? 1, read.number('binningY', factor) ?? 1];
  const [window, readout] = (['window', 'readout'] as const).map((fact) => joined(read.all(fact).map((v) => v.text)));
  return { binning, window, readout };
}

function readAirmass(read: FactReader, { ra, dec, site, mjd, exposureTime = 0 }: FrameFacts): number | undefined {
  const [start, end, single] = (['airmassStart', 'airmassEnd', 'airmass'] as const).map((fact) =>
    read.number(fact, (value) => value > 0.99 && value < 40),
  );
  if (start && end) return (start + end) / 2;
  const stated = single ?? start;
  if (ra === undefined || dec === undefined || !site || mjd === undefined) return stated;
  const [first, middle] = [0, exposureTime / 2].map((seconds) => airmassAt({ ra, dec }, site, mjd + seconds / 86_400));
  // A header's airmass is seldom that of mid-exposure. The computed one replaces it where the two tell the same story.
  const agrees = (value?: number) => value !== undefined && stated !== undefined && Math.abs(value / stated - 1) < 0.05;
  return stated === undefined || agrees(first) || agrees(middle) ? (middle ?? stated) : stated;
}

/** The facts that need no knowledge of the detector. */
export function readFacts(frame: FrameHeaders, profile: InstrumentProfile, overrides: FrameOverrides = {}): FrameFacts {
  const read = factReader(frame.header, profile.keywords);
  const warnings: Reason[] = [];
  const stated = withoutAbsent({
    ...overrides,
    kind: undefined,
    gain: undefined,
    readNoise: undefined,
    saturation: undefined,
    dispersionAxis: undefined,
    dataSection: undefined,
    overscanSection: undefined,
  });
  const mjd = overrides.mjd ?? (overrides.dateObs ? mjdOfDate(overrides.dateObs) : readStart(read, warnings));
  const { arc } = readLamps(read, profile);
  const facts: FrameFacts = {
    instrument: profile.instrument ?? readInstrument(read),
    target: read.text('target'),
    exposureTime: read.number('exposureTime', (seconds) => seconds >= 0),
    ...readPlace({ read, profile, overrides, mjd, warnings }),
    ...readOptics(read, profile),
    ...readDetector(read),
    lamps: [arc, lampsInTarget(read)].find((lamps) => lamps.length > 0) ?? profile.defaultLamps,
    biasRemoved:
      (profile.biasRemoved && holds(frame.header, profile.biasRemoved)) ||
      readoutOf(frame, profile)?.biasRemoved ||
      undefined,
    ...stated,
    mjd,
    dateObs: mjd === undefined ? undefined : isoOfMjd(mjd),
    warnings,
  };
  facts.slitWidth ??= profile.slitWidth;
  facts.airmass ??= readAirmass(read, facts);
  return withoutAbsent(facts);
}

function dispersionHints(frame: FrameHeaders, profile: InstrumentProfile, facts: FrameFacts, layout: DetectorLayout) {
  const hint = Object.entries(profile.dispersers ?? {}).find(([name]) => [facts.disperser, '*'].includes(name))?.[1];
  const alongX = layout.dispersionAxis === 'x';
  const binning = facts.binning[alongX ? 0 : 1];
  const pixels = assembledRegion(layout.amplifiers)[alongX ? 'x1' : 'y1'] * binning;
  // The middle of a window is not the middle of the chip.
  const wholeChip = pixels > 0.9 * (profile.detector?.length ?? 0);
  const read = factReader(frame.header, profile.keywords);
  const usualSize = profile.detector?.pixelSize;
  const size = usualSize ? (read.number('pixelSize', positive) ?? usualSize) / usualSize : 1;
  return withoutAbsent({
    dispersion: hint ? hint.dispersion * binning * size : read.number('dispersion', positive),
    centralWavelength: wholeChip ? hint?.center : undefined,
  });
}

/** Throws a `Refusal` for a file that is no detector frame, or that the profile does not fit. */
export function readFrame(
  frame: FrameHeaders,
  profile: InstrumentProfile,
  overrides: FrameOverrides = {},
): { facts: FrameFacts; layout: DetectorLayout } {
  const facts = readFacts(frame, profile, overrides);
  const layout = readLayout({ frame, profile, overrides, warnings: facts.warnings });
  // With the bias gone, what is left in an unlit strip is stray light.
  if (facts.biasRemoved) for (const amplifier of layout.amplifiers) delete amplifier.overscan;
  return { facts: { ...dispersionHints(frame, profile, facts, layout), ...facts }, layout };
}
