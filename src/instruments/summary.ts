import { type Limits, readFits } from '../formats/index.js';
import type { DetectorLayout } from '../spectro/detector/layout.js';
import { Refusal } from '../spectro/verdict.js';
import { type Classification, classify, labelledKind } from './classify.js';
import type { FrameFacts, FrameKind, FrameOverrides } from './facts.js';
import { type FrameHeaders, frameHeaders, imageHdus } from './frame-headers.js';
import { type DetectorSurvey, surveyDetector } from './infer/survey.js';
import { lookAt, lookAtOrders } from './kind-from-pixels.js';
import { measurePixels } from './measure-pixels.js';
import { pixelDigest } from './pixel-digest.js';
import type { PixelStatistics } from './pixel-statistics.js';
import type { InstrumentProfile } from './profile.js';
import { GENERIC_PROFILE, matchProfile } from './profiles.js';
import { readFacts, readFrame } from './read-frame.js';
import { compareSiblings, type Siblings } from './siblings.js';
import type { StandardStar } from './standards.js';

/** What was measured of a file. No profile has touched it. */
export interface FrameMeasures extends FrameHeaders {
  /** Of the first image. */
  pixels?: PixelStatistics;
}

/** Plain JSON: enough to plan a night without opening the file again. */
export interface FrameSummary extends FrameMeasures {
  format: 1;
  /** Of the first image's values. Absent in summaries that an earlier release stored. */
  digest?: string;
  /** What the pixels show of the detector. Absent likewise. */
  survey?: DetectorSurvey;
  /** A first reading, through the built-in profile of this name. A plan makes its own. */
  profile: string;
  kind: FrameKind;
  why: string;
  facts: FrameFacts;
}

export interface FrameReading extends Classification {
  profile: InstrumentProfile;
  facts: FrameFacts;
  /** Absent where the file is no detector frame or the profile does not fit it; `refusal` then says why. */
  layout?: DetectorLayout;
  refusal?: Refusal;
}

export interface StandardSource {
  standards(): readonly StandardStar[];
}

/** What a frame is, beside its siblings. */
export function classifyFrame(
  { header, pixels }: FrameMeasures,
  { profile, facts }: Pick<FrameReading, 'profile' | 'facts'>,
  references: StandardSource,
  siblings: Siblings,
): Classification {
  if (!pixels) throw new Refusal('no-pixels', 'The image holds no finite pixels.');
  const look = (profile.chain === 'echelle' ? lookAtOrders : lookAt)(pixels, facts, siblings);
  return classify({ header, profile, facts, standards: references.standards(), ...look });
}

/** Reads and classifies a frame through a profile: by default the built-in one that matches it. */
export function interpretFrame(
  frame: FrameMeasures,
  references: StandardSource,
  options: { profile?: InstrumentProfile; overrides?: FrameOverrides } = {},
): FrameReading {
  const { profile = matchProfile(frame.header) ?? GENERIC_PROFILE, overrides = {} } = options;
  try {
    const { facts, layout } = readFrame(frame, profile, overrides);
    if (overrides.kind) return { profile, facts, layout, kind: overrides.kind, why: 'Its kind was stated.' };
    const alone = compareSiblings([{ pixels: frame.pixels, labelled: labelledKind(frame.header, profile) }], {
      axis: layout.dispersionAxis,
      certain: profile.detector?.dispersionAxis !== undefined,
    });
    return { profile, facts, layout, ...classifyFrame(frame, { profile, facts }, references, alone) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return {
      profile,
      facts: readFacts(frame, profile, overrides),
      refusal: error,
      kind: 'unknown',
      why: error.message,
    };
  }
}

export interface SummaryOptions {
  limits?: Partial<Limits>;
  /** No survey is made where a built-in profile describes the detector. For a summary that no other profile will read. */
  trustProfiles?: boolean;
}

/** Throws a `FitsError` for a file that is not FITS or is damaged. A table is a frame of kind `unknown`. */
export function summariseFrame(
  bytes: Uint8Array,
  references: StandardSource,
  { limits, trustProfiles }: SummaryOptions = {},
): FrameSummary {
  const hdus = readFits(bytes, { limits });
  const [image] = imageHdus(hdus);
  const values = image?.readImage({ start: 0, end: image.shape[1] });
  const pixels = values && measurePixels(values, imageHdus(hdus).slice(1));
  const measures = { ...frameHeaders(hdus), ...(pixels && { pixels }) };
  const { profile, kind, why, facts } = interpretFrame(measures, references);
  const isDescribed = trustProfiles && profile !== GENERIC_PROFILE && profile.chain !== 'echelle';
  return {
    format: 1,
    ...measures,
    ...(values && { digest: pixelDigest(values) }),
    ...(values && !isDescribed && { survey: surveyDetector(imageHdus(hdus), values) }),
    profile: profile.name,
    kind,
    why,
    facts,
  };
}
