import { type Card, parseNumber } from './card.js';
import { legalKey } from './format-cards.js';
import { Header } from './header.js';

const keys = (...patterns: string[]) => new RegExp(`^(${patterns.join('|')})$`);

/** Keys that say how the bytes of an HDU are laid out. Only the writer may set them. */
const STRUCTURAL = keys(
  'SIMPLE|XTENSION|BITPIX|NAXIS\\d*|EXTEND|PCOUNT|GCOUNT|GROUPS|BLOCKED|END|CONTINUE|HIERARCH|LONGSTRN',
  'BSCALE|BZERO|BLANK|CHECKSUM|DATASUM|TFIELDS|THEAP',
  '(TTYPE|TFORM|TUNIT|TDISP|TFMT|TCOMM|TDIM|TNULL|TSCAL|TZERO|TBCOL|PTYPE|PSCAL|PZERO)\\d+',
);

/** Keys of the table that holds a tile-compressed image. */
export const TILE_KEYS = keys(
  'ZIMAGE|ZCMPTYPE|ZBITPIX|ZNAXIS\\d*|(ZTILE|ZNAME|ZVAL)\\d+|ZMASKCMP|ZQUANTIZ|ZDITHER0|ZSCALE|ZZERO|ZBLANK',
  'ZSIMPLE|ZTENSION|ZEXTEND|ZBLOCKED|ZPCOUNT|ZGCOUNT|ZHECKSUM|ZDATASUM',
);

/** Keys that are true only of the array that they came with: its name, unit, range and world coordinates. */
const OF_THE_ARRAY = keys(
  'EXTNAME|EXTVER|EXTLEVEL|INHERIT|NEXTEND|BUNIT|DATAMIN|DATAMAX|DATAMD5',
  '(CTYPE|CUNIT|CRVAL|CRPIX|CDELT|CROTA|CRDER|CSYER|CNAME)\\d+[A-Z]?|(CD|PC|PV|PS)\\d+_\\d+[A-Z]?|(CD|PC)\\d{6}',
  '(WCSAXES|WCSNAME|LONPOLE|LATPOLE)[A-Z]?|WCSDIM|LTV\\d|LTM\\d_\\d|WAT\\d_\\d+|[AB]P?_(ORDER|DMAX|\\d+_\\d+)',
  '(TCTYP|TCUNI|TCRVL|TCRPX|TCDLT|TCROT|TLMIN|TLMAX|TDMIN|TDMAX|TUCD|TUTYP)\\d+',
);

const TEXT = keys('ORIGIN|AUTHOR|CREATOR|REFERENC|TELESCOP|INSTRUME|OBSERVER|OBJECT|EXTNAME|BUNIT');
const REAL = keys('EQUINOX|MJD-OBS|MJD-AVG|DATAMIN|DATAMAX|OBSGEO-[XYZ]|RESTFRE?Q|RESTWAV|VELOSYS|ZSOURCE|VELANGL');
const CHOICES: [key: RegExp, values: RegExp][] = [
  [keys('RADESYS[A-Z]?|RADECSYS'), keys('ICRS|FK5|FK4|FK4-NO-E|GAPPT')],
  [
    keys('(SPECSYS|SSYSOBS|SSYSSRC)[A-Z]?'),
    keys('TOPOCENT|GEOCENTR|BARYCENT|HELIOCEN|LSRK|LSRD|GALACTOC|LOCALGRP|CMBDIPOL|SOURCE'),
  ],
];
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(T([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?)?$/;

export const isStructural = (key: string): boolean => STRUCTURAL.test(key);

function isLegalDate(text: string): boolean {
  const day = ISO_DATE.exec(text)?.[1];
  return day !== undefined && new Date(day).toJSON()?.startsWith(day) === true;
}

/** The card with the type and form that the standard gives its key, or undefined if its value has none such. */
function conform(card: Card): Card | undefined {
  const { key, value, comment, literal } = card;
  const text = literal ?? String(value).trim();
  if (TEXT.test(key)) return typeof value === 'string' ? card : { key, value: text, comment };
  if (REAL.test(key)) {
    const number = parseNumber(key === 'EQUINOX' ? text.replace(/^J/, '') : text);
    return number === undefined ? undefined : { key, value: number, comment, literal };
  }
  if (key.startsWith('DATE') && key.length <= 8) {
    const date = text.replace(/^(\S{10}) (?=\d)/, '$1T').replace(/Z$/, '');
    return isLegalDate(date) ? { key, value: date, comment } : undefined;
  }
  const choices = CHOICES.find(([keyPattern]) => keyPattern.test(key))?.[1];
  if (!choices) return card;
  return choices.test(text.toUpperCase()) ? { key, value: text.toUpperCase(), comment } : undefined;
}

/** Cards that a verifier accepts. A value that its key may not have, or that contradicts an earlier one, becomes a COMMENT. */
export function legalCards(header: Header): Card[] {
  const seen = new Map<string, Card['value']>();
  return header.cards.flatMap((card): Card[] => {
    if (card.commentary) return [card];
    const name = legalKey(card.key);
    const key = name === 'EPOCH' && !header.has('EQUINOX') ? 'EQUINOX' : name;
    if (card.value === undefined || isStructural(key) || seen.get(key) === card.value) return [];
    const legal = seen.has(key) || key === 'EPOCH' ? undefined : conform({ ...card, key });
    if (!seen.has(key)) seen.set(key, card.value);
    return [legal ?? { key: 'COMMENT', comment: `${key} = ${card.literal ?? card.value}`, commentary: true }];
  });
}

/** What a product may inherit from a raw header: all but the cards about its pixels and their storage, made legal. */
export function copyableCards(header: Header): Header {
  return new Header(legalCards(header).filter(({ key }) => !TILE_KEYS.test(key) && !OF_THE_ARRAY.test(key)));
}
