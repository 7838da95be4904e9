import type { Reason } from '../../spectro/verdict.js';
import type { Group } from '../calibration-groups.js';
import { type Choice, inputOf, type Master, missingArc, rankArcs } from '../choose-calibration.js';
import { daysBetween, sameNight } from '../night.js';
import type { PlannedInput } from '../plan.js';
import { opticsOf, share } from '../setup.js';
import type { UsableFrame } from '../sorted-frames.js';

/** A step waits for its fallbacks too, so they are few. */
const MOST_FALLBACKS = 3;
/** Seconds below which the sky's lines are seldom strong enough to be identified. */
const SHORT_EXPOSURE = 120;

type Found = { input: PlannedInput; warnings: Reason[]; lacking?: Reason };
/** `lacking` names the missing arc. Without an input, the exposure cannot be reduced. */
type Wavelengths = Found | { input?: undefined; lacking: Reason };

/** The best solution as an input, with the next ones to fall back on. */
export function firstOf([best, ...others]: Choice[], lacking?: Reason): Found {
  const fallbacks = others
    .filter(({ stored }) => !stored)
    .slice(0, MOST_FALLBACKS)
    .map(({ step, why, warnings }) => ({ step, why, warnings }));
  const { warnings } = best;
  const input = {
    ...inputOf('WAVE_SOLUTION', best),
    ...(fallbacks.length > 0 && { fallbacks, warnings }),
    ...(lacking && { lacking }),
  };
  return { input, warnings, lacking };
}

/** Arcs of this disperser in another binning or mask tell of a mix-up in the set, which the sky lines would hide. */
function isMixedUp(arcs: readonly Master[], frame: UsableFrame): boolean {
  const near = arcs.filter(({ stored, frames }) => !stored && share(['instrument', 'disperser'], frames[0], frame));
  return near.length > 0 && !near.some(({ frames }) => share(['binning', 'mask'], frames[0], frame));
}

const isShort = ({ facts }: UsableFrame) => (facts.exposureTime ?? Infinity) < SHORT_EXPOSURE;

/** Whose sky may serve a frame: its own first, unless it is short and a long exposure of its night is at hand. */
function skyDonors(frame: UsableFrame, exposures: Group): Group {
  const away = ({ facts }: UsableFrame) => daysBetween(facts, frame.facts) ?? 0;
  const others = exposures
    .filter((other) => other !== frame && !isShort(other))
    .filter((other) => share(opticsOf(frame), other, frame) && sameNight(other.facts, frame.facts))
    .sort((a, b) => away(a) - away(b));
  return (isShort(frame) && others.length > 0 ? others : [frame, ...others]).slice(0, 1 + MOST_FALLBACKS);
}

/** Where each exposure gets its wavelengths: from arcs, else from sky lines. `solveSky` adds a step and gives its id. */
export function planWavelengths(
  exposures: Group,
  arcs: readonly Master[],
  solveSky: (frame: UsableFrame) => string,
): (frame: UsableFrame) => Wavelengths {
  const arcless = exposures.filter((frame) => rankArcs(arcs, frame).length === 0 && !isMixedUp(arcs, frame));
  const skySteps = new Map<UsableFrame, string>();

  function skyChoice(donor: UsableFrame, frame: UsableFrame, lacking: Reason): Choice {
    const step = skySteps.get(donor) ?? solveSky(donor);
    skySteps.set(donor, step);
    const source = donor === frame ? 'its own sky lines' : `the sky lines of ${donor.name}`;
    const message = `The wavelengths come from ${source}, which is less exact than an arc. ${lacking.message}`;
    return { step, why: `There is no arc, so ${source} serve.`, warnings: [{ code: 'wavelengths-from-sky', message }] };
  }

  return (frame) => {
    const choices = rankArcs(arcs, frame);
    if (choices.length > 0) return firstOf(choices);
    const lacking = missingArc(arcs, frame);
    if (!arcless.includes(frame)) return { lacking };
    return firstOf(
      skyDonors(frame, arcless).map((donor) => skyChoice(donor, frame, lacking)),
      lacking,
    );
  };
}
