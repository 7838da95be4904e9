import type { Appearance } from './appearance.js';
import type { FrameFacts, FrameKind } from './facts.js';
import { type HeaderValues, holds, textOf } from './header-values.js';
import { type FactReader, factReader } from './keywords.js';
import type { InstrumentProfile } from './profile.js';
import { EMPTY_POSITION } from './read-frame.js';
import { readLamps } from './read-lamps.js';
import { matchStandard, type StandardStar } from './standards.js';

export interface Classification {
  kind: FrameKind;
  why: string;
  /** A calibration that must stay out of its master. */
  unusable?: boolean;
}

export interface Evidence {
  header: HeaderValues;
  profile: InstrumentProfile;
  facts: FrameFacts;
  appearance?: Appearance;
  standards: readonly StandardStar[];
}

type Rule = (evidence: Evidence & { read: FactReader }) => Classification | undefined;

const word = (choices: string) => new RegExp(`(?<![a-z])(${choices})(?![a-z])`, 'i');
const BIAS = word('bias(es)?|zero');
const DARK = word('darks?');
const ARC = word('wave|arcs?|comp|comparison|wavecal');
const FLAT = word('(d|q|dome|lamp|sky|twi|spec)?flat(s|field)?');
const TWILIGHT = word('sky|twi|twilight|skyflat|twiflat');
const STANDARD = word('std|standard');
const ON_SKY = word('object|science|target|light|expose|exposure|sky');
/** Seconds. So short a dark holds no dark current that could be scaled up. */
const LONGEST_BIAS = 1;

function says(read: FactReader, fact: 'type' | 'target', pattern: RegExp): string | undefined {
  const found = read.all(fact).find(({ text }) => pattern.test(text));
  return found && `${found.keyword} is "${found.text}"`;
}

const as = (kind: FrameKind, why: string | undefined) => (why ? { kind, why: `${why}.` } : undefined);

const product: Rule = ({ header }) => {
  const keyword = ['ESO PRO CATG', 'PROV1'].find((key) => textOf(header, key));
  return as('unknown', keyword && `It is a reduced product, not a raw frame: it has ${keyword}`);
};

const profileRules: Rule = ({ header, profile }) => {
  const rule = profile.kinds?.find(({ when }) => holds(header, when));
  const values = Object.keys(rule?.when ?? {}).map((keyword) => `${keyword} is "${textOf(header, keyword) ?? ''}"`);
  return rule && as(rule.kind, `By a rule of the profile: ${values.join(' and ') || 'all frames'}`);
};

const unexposed: Rule = ({ read, facts: { exposureTime = Infinity }, appearance = 'blank' }) => {
  const dark = says(read, 'type', DARK);
  if (dark && exposureTime <= LONGEST_BIAS) return as('bias', `${dark}, but the exposure time is ${exposureTime} s`);
  const instant = exposureTime === 0 && appearance === 'blank' ? 'The exposure time is 0 s' : undefined;
  return as('bias', says(read, 'type', BIAS)) ?? as('dark', dark) ?? as('bias', instant);
};

const directImage: Rule = ({ header, read, facts }) => {
  const technique = textOf(header, 'ESO DPR TECH') ?? '';
  if (word('image').test(technique)) return as('image', `ESO DPR TECH is "${technique}"`);
  const empty = !facts.disperser && read.all('disperser').find(({ text }) => EMPTY_POSITION.test(text));
  if (empty) return as('image', `No disperser is in the beam: ${empty.keyword} is "${empty.text}"`);
  const mirror = /^mirror/i.test(facts.disperser ?? '') ? 'A mirror stands in for the disperser' : undefined;
  return as('image', mirror ?? says(read, 'type', word('acq|acquire|acquisition')));
};

const labelledLamp: Rule = ({ read }) => as('arc', says(read, 'type', ARC)) ?? as('flat', says(read, 'type', FLAT));

/** Lamps can be left on, or warming up behind a mirror, during an exposure of a star. */
const litLamp: Rule = ({ read, profile, appearance }) => {
  const { arc, flat } = readLamps(read, profile);
  if (appearance === 'trace') return undefined;
  if (flat.length > 0 && appearance !== 'lines') return as('flat', `A continuum lamp is on: ${flat.join(', ')}`);
  return arc.length > 0 ? as('arc', `Arc lamps are on: ${arc.join(', ')}`) : undefined;
};

/** Many observers mark calibrations only by the target's name, so the pixels must bear it out. */
const namedCalibration: Rule = ({ read, appearance, facts }) => {
  if (appearance === 'smooth') return as('flat', says(read, 'target', FLAT));
  if (appearance === 'lines') return as('arc', says(read, 'target', /^(arcs?|comp|comparison)(?![a-z])/i));
  if (appearance !== 'blank') return undefined;
  const short = (facts.exposureTime ?? 0) <= LONGEST_BIAS;
  return as(short ? 'bias' : 'dark', says(read, 'target', /^(bias|zero|darks?)(?![a-z])/i));
};

const twilight: Rule = ({ read }) => {
  const why = says(read, 'target', /(twi(light)?|sky)[ _-]*flat|^twilight/i);
  return as('flat', why);
};

const onSky: Rule = ({ read, facts, standards, appearance }) => {
  const label =
    says(read, 'type', ON_SKY) ?? (appearance === 'trace' ? 'It shows the spectrum of a source' : undefined);
  const standard = says(read, 'type', STANDARD);
  const match = (label ?? standard) ? matchStandard(facts, standards) : undefined;
  if (match) return as('standard', `It matches the standard ${match.star.name} by ${match.by}`);
  return as('standard', standard) ?? as('science', label && `${label}, and it matches no standard star`);
};

/** The first that answers decides. */
const RULES = [product, profileRules, unexposed, directImage, labelledLamp, litLamp, namedCalibration, twilight, onSky];

function whyUnusable(kind: FrameKind, read: FactReader, appearance?: Appearance): string | undefined {
  if ((kind === 'flat' || kind === 'arc') && appearance === 'blank') return 'it holds no light';
  if (kind === 'flat' && (says(read, 'type', TWILIGHT) ?? says(read, 'target', TWILIGHT))) {
    return "a flat of the sky carries the Sun's spectrum";
  }
  return undefined;
}

/** What one frame is, judged on its own. */
export function classify(evidence: Evidence): Classification {
  const read = factReader(evidence.header, evidence.profile.keywords);
  for (const rule of RULES) {
    const found = rule({ ...evidence, read });
    if (!found) continue;
    const fault = whyUnusable(found.kind, read, evidence.appearance);
    return fault ? { ...found, why: `${found.why} It is left out: ${fault}.`, unusable: true } : found;
  }
  const type = read.all('type')[0];
  const cause = type ? `${type.keyword} is "${type.text}", which names no kind` : 'The header names no kind';
  return { kind: 'unknown', why: `${cause} of frame. State its kind to have it used.` };
}
