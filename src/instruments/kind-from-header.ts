import type { FrameFacts, FrameKind } from './facts.js';
import { holds, textOf } from './header-values.js';
import type { FactReader } from './keywords.js';
import type { InstrumentProfile } from './profile.js';
import { isLampName } from './read-lamps.js';
import { EMPTY_POSITION } from './read-setup.js';

/** A kind and its reason: a clause without a full stop. */
export interface Claim {
  kind: FrameKind;
  why: string;
}

export const claim = (kind: FrameKind, why: string | false | undefined): Claim | undefined =>
  why ? { kind, why } : undefined;

const word = (choices: string) => new RegExp(`(?<![a-z])(${choices})(?![a-z])`, 'i');
const BIAS = word('bias(es)?|zeros?|offset frame');
const DARK = word('darks?');
const ARC = word('wave|arcs?|arclamp|comp|comparison|wavecal');
const FLAT = word('(d|q|dome|lamp|sky|twi|spec|int|pixel)?flat(s|field)?|quartz|halogen|tungsten|qth');
const TWILIGHT = word('twi|twilight|skyflat|twiflat');
const FOCUS = word('focus(ing)?|hartmann?');
const TEST = word('test|junk');
const STANDARD = word('std|standard|flux|fluxstd');
const ON_SKY = word('object|obj|science|sci|target|light|expose|exposure|sky|spectrum|stellar');
const IMAGING = word('image|imaging|acq|acqcal|acquire|acquisition');
/** Seconds. So short a dark holds no dark current that could be scaled up. */
export const LONGEST_BIAS = 1;

/** Keywords, and their values, that only a reduction leaves. */
const PRODUCT_MARKS = {
  'ESO PRO CATG': /./,
  PROV1: /./,
  PYPELINE: /./,
  DCLOG1: /./,
  BUNIT: /erg|jy|flam/i,
  WAT0_001: /multispec|equispec/i,
};

function says(read: FactReader, fact: 'type' | 'target' | 'mode', pattern: RegExp): string | undefined {
  const found = read.all(fact).find(({ text }) => pattern.test(text));
  return found && `${found.keyword} is "${found.text}"`;
}

export function productClaim({ header }: FactReader): Claim | undefined {
  const [keyword] = Object.entries(PRODUCT_MARKS).find(([key, mark]) => mark.test(textOf(header, key) ?? '')) ?? [];
  return claim('unknown', keyword && `It is a reduced product, not a raw frame: it has ${keyword}`);
}

export function profileClaim({ header }: FactReader, profile: InstrumentProfile): Claim | undefined {
  const rule = profile.kinds?.find(({ when }) => holds(header, when));
  const values = Object.keys(rule?.when ?? {}).map((keyword) => `${keyword} is "${textOf(header, keyword) ?? ''}"`);
  return rule && claim(rule.kind, `By a rule of the profile: ${values.join(' and ') || 'all frames'}`);
}

export function unexposedClaim(read: FactReader, { exposureTime = Infinity }: FrameFacts): Claim | undefined {
  const dark = says(read, 'type', DARK);
  if (dark && exposureTime <= LONGEST_BIAS) return claim('bias', `${dark}, but the exposure time is ${exposureTime} s`);
  return claim('bias', says(read, 'type', BIAS)) ?? claim('dark', dark);
}

export function imageClaim(read: FactReader, facts: FrameFacts): Claim | undefined {
  const empty = !facts.disperser && read.all('disperser').find(({ text }) => EMPTY_POSITION.test(text));
  return claim(
    'image',
    says(read, 'mode', IMAGING) ??
      says(read, 'type', word('acq|acquire|acquisition')) ??
      (/^mirror/i.test(facts.disperser ?? '') ? 'A mirror stands in for the disperser' : undefined) ??
      (empty && `No disperser is in the beam: ${empty.keyword} is "${empty.text}"`),
  );
}

export const lampClaim = (read: FactReader): Claim | undefined =>
  claim('arc', says(read, 'type', ARC)) ?? claim('flat', says(read, 'type', FLAT));

/** Observers forget to change a name, so a frame that is only named a test counts as one if nothing else is known. */
export function trialClaim(read: FactReader, typed: boolean): Claim | undefined {
  const why = says(read, 'type', FOCUS) ?? says(read, 'type', TEST) ?? says(read, 'target', FOCUS);
  const named = why ?? (typed ? undefined : says(read, 'target', /^(test|junk)[\s_\d-]*$/i));
  return claim('unknown', named && `${named}: a focus or test frame. State its kind to have it used`);
}

/** Many observers mark calibrations only by the target's name, which the pixels must bear out. */
export function namedAs(read: FactReader, kind: 'unexposed' | 'flat' | 'arc'): string | undefined {
  if (kind === 'unexposed') return says(read, 'target', /^(bias|zero|darks?)(?![a-z])/i);
  if (kind === 'flat') return says(read, 'target', FLAT);
  const lamp = read.all('target').find(({ text }) => isLampName(text));
  return says(read, 'target', /^(arcs?|comp|comparison)(?![a-z])/i) ?? (lamp && `${lamp.keyword} is "${lamp.text}"`);
}

export const saysTwilight = (read: FactReader): string | undefined =>
  says(read, 'type', TWILIGHT) ?? says(read, 'target', /(twi(light)?|sky)[ _-]*flat|^twilight/i);

export const saysSky = (read: FactReader): string | undefined =>
  says(read, 'type', word('sky')) ?? says(read, 'target', word('sky|twi|twilight'));

export const saysStandard = (read: FactReader): string | undefined => says(read, 'type', STANDARD);
export const saysOnSky = (read: FactReader): string | undefined => says(read, 'type', ON_SKY);
