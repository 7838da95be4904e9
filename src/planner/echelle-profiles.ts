import { labelledKind } from '../instruments/classify.js';
import type { Inference } from '../instruments/infer/infer-profile.js';
import type { InstrumentProfile } from '../instruments/profile.js';
import { GENERIC_PROFILE, matchProfile } from '../instruments/profiles.js';
import { inferDetectors, isGeneric } from './infer-detectors.js';
import type { NightFrame } from './plan.js';
import { detectorKey, type StoredMaster } from './stored-master.js';

const ECHELLE = 'echelle';

export interface EchelleProfiles {
  /** Of the frames that an echelle took with a detector that no profile states. */
  profiles: Map<NightFrame, InstrumentProfile>;
  detectors: Inference['detectors'];
}

const lacksDetector = ({ chain, detector, readouts }: InstrumentProfile): boolean =>
  chain === ECHELLE && !detector && !readouts;

/** The axis along which a frame shows orders. An arc has no say, as a long slit's lines can be spaced like them. */
function orderAxis({ summary: { pixels, header }, overrides }: NightFrame): 'x' | 'y' | undefined {
  const kind = overrides?.kind ?? labelledKind(header, GENERIC_PROFILE);
  const { x, y } = pixels?.orderSigns ?? {};
  if (!x || !y || x.orders === y.orders || kind === 'arc' || kind === 'unknown') return undefined;
  return x.orders > y.orders ? 'x' : 'y';
}

/**
 * Finds the frames of echelles, by a profile or by the orders that some frame of their detector and disperser shows,
 * and works out their detectors. A frame that any other profile covers is never taken.
 */
export function echelleProfiles(
  frames: readonly NightFrame[],
  requested?: InstrumentProfile,
  stored: readonly StoredMaster[] = [],
): EchelleProfiles {
  const statedFor = ({ summary }: NightFrame) => requested ?? matchProfile(summary.header) ?? GENERIC_PROFILE;
  const cameras = new Map<string, NightFrame[]>();
  for (const frame of frames) {
    const stated = statedFor(frame);
    if (frame.summary.images.length === 0 || !(isGeneric(stated) || lacksDetector(stated))) continue;
    const key = JSON.stringify([stated.name, detectorKey(frame.summary), frame.summary.facts.instrument]);
    if (!cameras.get(key)?.push(frame)) cameras.set(key, [frame]);
  }

  const found: EchelleProfiles = { profiles: new Map(), detectors: [] };
  for (const all of cameras.values()) {
    const stated = statedFor(all[0]);
    const showing = all.filter(orderAxis);
    const dispersers = showing.map(({ summary }) => summary.facts.disperser);
    const isUnlit = ({ summary }: NightFrame) => summary.kind === 'bias' || summary.kind === 'dark';
    const own = lacksDetector(stated) ? all : all.filter(({ summary }) => dispersers.includes(summary.facts.disperser));
    // One odd frame does not outvote the flats of a long slit or a mask.
    const flats = own.filter(({ summary }) => labelledKind(summary.header, GENERIC_PROFILE) === 'flat');
    if (own.length === 0 || (isGeneric(stated) && flats.length > 0 && !flats.some(orderAxis))) continue;
    const members = all.every((frame) => own.includes(frame) || isUnlit(frame)) ? all : own;

    const alongX = showing.filter((frame) => orderAxis(frame) === 'x').length;
    const dispersionAxis = 2 * alongX >= showing.length ? 'x' : 'y';
    const axis = showing.length > 0 && ({ dispersionAxis } as const);
    // Taken for a spectral line, the first order would pass for the edge of an unexposed strip.
    const inferred = inferDetectors(all, GENERIC_PROFILE, stored, axis ? dispersionAxis : undefined);
    const profile: InstrumentProfile = {
      ...stated,
      ...inferred?.profile,
      ...(!isGeneric(stated) && { name: stated.name }),
      chain: ECHELLE,
      ...(axis && { detector: axis, readouts: inferred?.profile.readouts?.map((part) => ({ ...part, ...axis })) }),
    };
    const why = `${showing.length} images show the orders of an echelle along it.`;
    for (const detector of inferred?.detectors ?? []) {
      const others = detector.guesses.filter(({ what }) => what !== 'dispersion axis');
      const guesses = axis ? [{ what: 'dispersion axis', value: dispersionAxis, why }, ...others] : detector.guesses;
      found.detectors.push({ ...detector, guesses });
    }
    for (const frame of members) found.profiles.set(frame, profile);
  }
  return found;
}
