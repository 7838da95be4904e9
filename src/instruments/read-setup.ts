import type { FrameFacts } from './facts.js';
import { type HeaderValues, parseNumber, textOf } from './header-values.js';
import type { FactReader } from './keywords.js';
import { slitletLabel } from './masks/slitlets.js';
import type { InstrumentProfile } from './profile.js';

/** What wheels are called when they hold nothing, such as "Free", "open1-6", "3 (Empty)" and "<NO GRATING>". */
export const EMPTY_POSITION =
  /^(-+|[\W\d_]*(free|open|clear|none|empty|out|blank|air|no([ _]?(filter|grating|grism|mask|slit))?)[\W\d_]*)$/i;
/** Neutral filters dim a lamp, and leave the set-up as it is. */
const NEUTRAL_FILTER = /^(nd|neutral)(?![a-z])/i;
/** A long slit in the mask wheel, such as "1.0arcsec" or "long_1.5". Its width is a preference, unlike a mask. */
const LONG_SLIT = /^(long[\W_]*(slit)?|slit|ls)[\W_]*\d|^[\d.]+[\W_]*(arcsec|"|long)/i;
const DISPERSER_KEYWORD = /GRAT|GRIS|GRSM|GRNM|DISPER|VPH/;
const NOT_A_NAME = /ANG|TILT|POS|ROT|ENC|STAT|TEMP|WAV|WLEN|ORD|MODE|DATE/;
/** Arcseconds. A larger number is in micrometres or in motor steps. */
const WIDEST_SLIT = 60;

/** The name of the instrument, with its arm if another keyword gives that. */
export function readInstrument(read: FactReader): string | undefined {
  const name = read.text('instrument');
  const arm = read.text('arm')?.toLowerCase();
  return !arm || name?.toLowerCase().includes(arm) ? name : `${name ?? ''} ${arm}`.trim();
}

/** Keywords of no known spelling that seem to name a disperser, such as SPGRATNM = '600/5000'. */
function likelyDispersers(header: HeaderValues, instrument = ''): string[] {
  const otherArm = /blue/i.test(instrument) ? /^R|RED/ : /red/i.test(instrument) ? /^B|BLU/ : undefined;
  return Object.keys(header)
    .filter((key) => DISPERSER_KEYWORD.test(key) && !NOT_A_NAME.test(key) && !otherArm?.test(key))
    .sort()
    .flatMap((key) => textOf(header, key) ?? [])
    .filter((text) => /\d/.test(text) && parseNumber(text) === undefined && !EMPTY_POSITION.test(text));
}

/** An angle written as "27 deg 17.5 min" becomes a number, so that it can be compared. */
function plainSetting(text: string | undefined): string | undefined {
  const match = /^(\d+)\s*deg\s*([\d.]+)\s*min$/i.exec(text ?? '');
  return match ? (Number(match[1]) + Number(match[2]) / 60).toFixed(3) : text;
}

type Optics = Pick<FrameFacts, 'disperser' | 'setting' | 'filter' | 'mask' | 'slitWidth'>;

export function readOptics(read: FactReader, profile: InstrumentProfile): Optics {
  const texts = (fact: 'disperser' | 'filter' | 'mask' | 'slitWidth') => read.all(fact).map(({ text }) => text);
  const inBeam = (fact: 'disperser' | 'filter' | 'mask') => texts(fact).filter((text) => !EMPTY_POSITION.test(text));
  const longSlit = profile.keywords?.mask ? undefined : inBeam('mask').find((text) => LONG_SLIT.test(text));
  const widths = [...texts('slitWidth'), longSlit ?? ''].map((text) => Number(/\d*\.\d+|\d+/.exec(text)?.[0]));
  const guessed =
    texts('disperser').length > 0 || profile.keywords?.disperser
      ? []
      : likelyDispersers(read.header, readInstrument(read));
  const filters = inBeam('filter').filter((text) => !NEUTRAL_FILTER.test(text));
  return {
    disperser: inBeam('disperser')[0] ?? (guessed.join(' ') || undefined),
    setting: plainSetting(read.text('setting')),
    filter: [...new Set(filters)].join(' ') || undefined,
    mask: longSlit ? undefined : (inBeam('mask')[0] ?? slitletLabel(read.header)),
    slitWidth: widths.find((width) => width > 0 && width <= WIDEST_SLIT),
  };
}
