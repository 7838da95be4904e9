import { type Inference, inferProfile } from '../instruments/infer/infer-profile.js';
import type { InstrumentProfile } from '../instruments/profile.js';
import { GENERIC_PROFILE, matchProfile } from '../instruments/profiles.js';
import type { NightFrame } from './plan.js';
import { rememberedDetector } from './remembered-detector.js';
import type { StoredMaster } from './stored-master.js';

/** By its content, because a profile reaches the service as JSON. */
export const isGeneric = (profile?: InstrumentProfile): boolean =>
  profile?.name === GENERIC_PROFILE.name && Object.keys(profile).length === 1;

/** Works out the detectors of the frames that no profile covers. A frame that the user left out has no say. */
export function inferDetectors(
  frames: readonly NightFrame[],
  requested?: InstrumentProfile,
  stored: readonly StoredMaster[] = [],
  dispersionAxis?: 'x' | 'y',
): Inference | undefined {
  if (requested && !isGeneric(requested)) return undefined;
  const summaries = frames.filter(({ overrides }) => overrides?.kind !== 'unknown').map(({ summary }) => summary);
  const uncovered = summaries.filter(({ header }) => requested ?? !matchProfile(header));
  return rememberedDetector(uncovered, stored) ?? inferProfile(uncovered, dispersionAxis);
}
