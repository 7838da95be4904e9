import type { Hdu, Header } from '../formats/index.js';
import type { DetectorLayout } from '../spectro/detector/layout.js';
import type { FrameFacts, FrameOverrides } from './facts.js';
import { frameHeaders } from './frame-headers.js';
import type { InstrumentProfile } from './profile.js';
import { GENERIC_PROFILE, matchProfile } from './profiles.js';
import { readFrame } from './read-frame.js';

export interface Exposure {
  profile: InstrumentProfile;
  /** The primary header merged with the image's. */
  header: Header;
  facts: FrameFacts;
  layout: DetectorLayout;
}

/** Of a header's oddities, those that bear on the pixel values. */
const ABOUT_PIXELS = /\b(BZERO|BSCALE|BLANK)\b/;

/** What a raw frame is and how its pixels are laid out. Throws a `Refusal` for a file that is no detector frame. */
export function readExposure(
  hdus: readonly Hdu[],
  options: { profile?: InstrumentProfile; overrides?: FrameOverrides } = {},
): Exposure {
  const frame = frameHeaders(hdus);
  const profile = options.profile ?? matchProfile(frame.header) ?? GENERIC_PROFILE;
  const { facts, layout } = readFrame(frame, profile, options.overrides);

  const image = hdus[layout.amplifiers[0].hdu];
  const header = hdus[0].header.clone();
  if (image.index > 0) for (const [key, value] of Object.entries(image.header.toJSON())) header.set(key, value);
  const oddities = image.header.warnings.filter((text) => ABOUT_PIXELS.test(text));
  facts.warnings.push(...oddities.map((message) => ({ code: 'odd-header', message })));
  return { profile, header, facts, layout };
}
