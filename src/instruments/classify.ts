import type { FrameFacts, FrameKind } from './facts.js';
import type { HeaderValues } from './header-values.js';
import { type FactReader, factReader } from './keywords.js';
import {
  type Claim,
  claim,
  imageClaim,
  lampClaim,
  LONGEST_BIAS,
  namedAs,
  productClaim,
  profileClaim,
  saysOnSky,
  saysSky,
  saysStandard,
  saysTwilight,
  trialClaim,
  unexposedClaim,
} from './kind-from-header.js';
import type { Look } from './kind-from-pixels.js';
import type { InstrumentProfile } from './profile.js';
import { readLamps } from './read-lamps.js';
import { matchStandard, type StandardStar } from './standards.js';

export interface Classification {
  kind: FrameKind;
  why: string;
  /** A calibration that must stay out of its master. */
  unusable?: boolean;
}

export interface Evidence extends Look {
  header: HeaderValues;
  profile: InstrumentProfile;
  facts: FrameFacts;
  standards: readonly StandardStar[];
}

type Case = Evidence & { read: FactReader };
type Rule = (evidence: Case) => Claim | undefined;

const lowerFirst = (text: string) => text.replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase());

/** The pixels' claim in place of the header's, if it is plain and of one of these kinds. */
function unlessPixelsShow(kinds: FrameKind[], stated: Claim | undefined, { claim: seen, profile }: Case) {
  // The slitlets of a mask can pass for lines or for sources.
  const masked = !['long-slit', 'echelle'].includes(profile.chain ?? 'long-slit');
  if (!stated || masked || !seen?.plain || seen.kind === stated.kind || !kinds.includes(seen.kind)) return stated;
  return claim(seen.kind, `${stated.why}, but ${lowerFirst(seen.why)}`);
}

const unexposed: Rule = (evidence) => {
  const { read, facts, appearance, noisy } = evidence;
  const stated = unexposedClaim(read, facts);
  if (!stated) return claim('bias', facts.exposureTime === 0 && appearance === 'blank' && 'The exposure time is 0 s');
  // Dark current can be smooth and bright, but brings less noise than a lamp.
  const lit: FrameKind[] = ['arc', 'science', ...(stated.kind === 'bias' || noisy ? (['flat'] as const) : [])];
  return facts.exposureTime === 0 ? stated : unlessPixelsShow(lit, stated, evidence);
};

const trial: Rule = ({ read, appearance }) => trialClaim(read, appearance === 'trace' || !!lampClaim(read));

/** An empty wheel may be a second one, or belong to the other arm. */
const directImage: Rule = (evidence) => unlessPixelsShow(['arc'], imageClaim(evidence.read, evidence.facts), evidence);

const labelledLamp: Rule = (evidence) => unlessPixelsShow(['arc', 'flat'], lampClaim(evidence.read), evidence);

/** Lamps can be left on, or warming up behind a mirror, during an exposure of the sky. */
const litLamp: Rule = (evidence) => {
  const { read, profile, appearance, claim: seen, facts, flooded } = evidence;
  const { arc, flat } = readLamps(read, profile);
  const sky = seen?.kind === 'science' && (seen.plain || (facts.exposureTime ?? 0) >= 300);
  const orders = appearance === 'trace' && flooded && flat.length > 0;
  if (!orders && (appearance === 'trace' || appearance === 'stars' || sky)) return undefined;
  if (flat.length > 0 && appearance !== 'lines') return claim('flat', `A continuum lamp is on: ${flat.join(', ')}`);
  return unlessPixelsShow(['flat'], claim('arc', arc.length > 0 && `Arc lamps are on: ${arc.join(', ')}`), evidence);
};

const namedCalibration: Rule = ({ read, appearance, facts, noisy, flooded }) => {
  if (appearance === 'lines') return claim('arc', namedAs(read, 'arc'));
  const flat = claim('flat', namedAs(read, 'flat'));
  // The orders or slitlets of a flat look like traces.
  if (appearance !== 'blank') return appearance === 'smooth' || flooded ? flat : undefined;
  const short = (facts.exposureTime ?? 0) <= LONGEST_BIAS;
  return claim(short ? 'bias' : 'dark', namedAs(read, 'unexposed')) ?? (noisy === undefined ? undefined : flat);
};

const twilight: Rule = ({ read, claim: seen }) =>
  claim('flat', saysTwilight(read) ?? (seen?.kind === 'flat' && seen.plain && saysSky(read)));

const onSky: Rule = (evidence) => {
  const { read, claim: seen, facts } = evidence;
  const stated = claim('standard', saysStandard(read)) ?? claim('science', saysOnSky(read));
  const sunlit = seen?.twilight && (facts.exposureTime ?? 0) < 300;
  if (stated && seen && (sunlit || (seen.kind === 'image' && !facts.disperser))) {
    return claim(seen.kind, `${stated.why}, but ${lowerFirst(seen.why)}`);
  }
  return unlessPixelsShow(['arc', 'flat'], stated, evidence);
};

const pixelsAlone: Rule = ({ claim: seen, appearance }) =>
  seen
    ? claim(seen.kind, `The header names no kind. ${seen.why}`)
    : claim('science', appearance === 'trace' && 'It shows the spectrum of a source');

/** The first that answers decides. */
const RULES: Rule[] = [
  ({ read }) => productClaim(read),
  ({ read, profile }) => profileClaim(read, profile),
  unexposed,
  trial,
  directImage,
  labelledLamp,
  litLamp,
  namedCalibration,
  twilight,
  onSky,
  pixelsAlone,
];

function withStandards(found: Claim, { read, profile, facts, standards }: Case): Claim {
  if ((found.kind !== 'science' && found.kind !== 'standard') || profileClaim(read, profile)) return found;
  const match = matchStandard(facts, standards);
  if (match) return { kind: 'standard', why: `It matches the standard ${match.star.name} by ${match.by}` };
  return found.kind === 'science' ? { ...found, why: `${found.why}, and it matches no standard star` } : found;
}

function whyUnusable(kind: FrameKind, { read, appearance, noisy, claim: seen }: Case): string | undefined {
  if ((kind === 'flat' || kind === 'arc') && appearance === 'blank' && !noisy) return 'it holds no light';
  if (kind === 'bias' && seen?.plain) return 'light fell on it';
  const sunlit = saysTwilight(read) ?? saysSky(read) ?? (seen?.twilight && !lampClaim(read) && !namedAs(read, 'flat'));
  return kind === 'flat' && sunlit ? "a flat of the sky carries the Sun's spectrum" : undefined;
}

/** What a frame is, from its header and the look of its pixels. */
export function classify(evidence: Evidence): Classification {
  const read = factReader(evidence.header, evidence.profile.keywords);
  const known = { ...evidence, read };
  for (const rule of RULES) {
    const found = rule(known);
    if (!found) continue;
    const { kind, why } = withStandards(found, known);
    const fault = whyUnusable(kind, known);
    return fault ? { kind, why: `${why}. It is left out: ${fault}.`, unusable: true } : { kind, why: `${why}.` };
  }
  const type = read.all('type')[0];
  const cause = type ? `${type.keyword} is "${type.text}", which names no kind` : 'The header names no kind';
  return { kind: 'unknown', why: `${cause} of frame. State its kind to have it used.` };
}

/** The lamp frame that the header alone makes of it, if any. */
export function labelledKind(header: HeaderValues, profile: InstrumentProfile): FrameKind | undefined {
  const read = factReader(header, profile.keywords);
  const named = claim('arc', namedAs(read, 'arc')) ?? claim('flat', namedAs(read, 'flat'));
  return (profileClaim(read, profile) ?? lampClaim(read) ?? named)?.kind;
}
