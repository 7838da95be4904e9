import { median } from '../../numeric/statistics.js';
import type { MaskDescription, MaskSlit } from '../../spectro/masks/description.js';
import { type HeaderValues, numberOf, textOf } from '../header-values.js';
import { formLongSlit, numbered, rawScale, requiredNumber, slitEnds } from './slit-cards.js';
import { readSlitlets, splitBeams } from './slitlets.js';

const MM_PER_ARCSEC = 0.528;
/** Millimetres from the axis to either end of a long slit. */
const LONG_SLIT_REACH = 110;
/** The long slits in the order of their IDs. */
const LONG_SLITS = ['0_3', '0_4', '0_5', '0_7', '1_0', '1_3', '1_6', '2_0', '2_5'].map((w) => `lSlit${w}arcsec`);
/** The gap between the two chips in the mask's y. The axis falls on the upper chip. */
const GAP = { lower: -17, upper: -14.5 };
/** A slit with less of its length on a chip belongs to the other. */
const LEAST_SHARE = 0.25;
const SLITLET_GAP = 1;

type Span = [number, number];

/** The y of the mask that this chip sees. The first detector of FORS1 was a single chip. */
function chipSpan(header: HeaderValues): Span {
  const id = textOf(header, 'ESO DET CHIP1 ID') ?? '';
  const row = numberOf(header, 'ESO DET CHIP1 Y');
  const mosaic = textOf(header, 'INSTRUME') === 'FORS2' || row === 2 || /^(CCID20|Norma|Marlene)/i.test(id);
  if (!mosaic || /^TK2048/i.test(id)) return [-Infinity, Infinity];
  const zoom = textOf(header, 'ESO INS COLL NAME') === 'COLL_HR' ? 2 : 1;
  const lower = row === undefined ? /5-6$|^Marlene/i.test(id) : row === 1;
  return lower ? [-Infinity, GAP.lower / zoom] : [GAP.upper / zoom, Infinity];
}

function readLongSlit(header: HeaderValues, [bottom, top]: Span): MaskSlit[] {
  const name = textOf(header, 'ESO INS SLIT NAME') ?? '';
  if (!LONG_SLITS.includes(name)) return [];
  const x = numberOf(header, 'ESO INS SLIT POS') ?? 0;
  const arcsec = numberOf(header, 'ESO INS SLIT WID') ?? Number(name.slice(5, 8).replace('_', '.'));
  return [
    {
      id: LONG_SLITS.indexOf(name) + 1,
      lower: { x, y: Math.max(bottom, -LONG_SLIT_REACH) },
      upper: { x, y: Math.min(top, LONG_SLIT_REACH) },
      width: arcsec * MM_PER_ARCSEC,
    },
  ];
}

/** The slits of a laser-cut mask. Its YPOS runs against the detector's y. */
function readCutSlits(header: HeaderValues): MaskSlit[] {
  const numbers = numbered(header, 'ESO INS MOS', 'XPOS').filter((n) => n > 100);
  const nameOf = (n: number) => textOf(header, `ESO INS TARG${n} NAME`);
  const isReference = (n: number) => nameOf(n) === 'refslit';
  const angleOf = (n: number) => numberOf(header, `ESO INS MOS${n} POSANG`) ?? 0;
  // The angles are on the sky. Reference slits, or else most slits, stand square on the mask.
  const square = numbers.some(isReference) ? numbers.filter(isReference) : numbers;
  const upright = square.length > 0 ? median(Float64Array.from(square, angleOf)) : 0;
  return numbers.map((n) => {
    const required = (name: string) => requiredNumber(header, `ESO INS MOS${n} ${name}`);
    // With north up, east is to the left.
    const slope = -Math.tan(((angleOf(n) - upright) * Math.PI) / 180);
    return {
      id: n - 100,
      ...slitEnds(required('XPOS'), -required('YPOS'), required('LEN') * MM_PER_ARCSEC, slope),
      width: numberOf(header, `ESO INS MOS${n} WIDTH`),
      ...(isReference(n) ? { reference: true } : { name: nameOf(n) }),
      ...(/CURV/i.test(textOf(header, `ESO INS MOS${n} SHAPE`) ?? '') && { curved: true }),
      ra: numberOf(header, `ESO INS MOS${n} RA`),
      dec: numberOf(header, `ESO INS MOS${n} DEC`),
    };
  });
}

const READERS = {
  LSS: readLongSlit,
  MOS: readSlitlets,
  MXU: readCutSlits,
  PMOS: (header: HeaderValues) => splitBeams(readSlitlets(header)),
};

export function readForsMask(header: HeaderValues): MaskDescription | undefined {
  const mode = (['LSS', 'MOS', 'MXU', 'PMOS'] as const).find((name) => name === textOf(header, 'ESO INS MODE'));
  if (!mode) return undefined;
  const span = chipSpan(header);
  const all = READERS[mode](header, span);
  if (all.length === 0) return undefined;
  const slits = all.filter(
    ({ lower, upper }) => Math.min(upper.y, span[1]) - Math.max(lower.y, span[0]) >= LEAST_SHARE * (upper.y - lower.y),
  );
  return {
    mode,
    slits,
    longSlit: mode === 'LSS' || (mode !== 'PMOS' && formLongSlit(slits, SLITLET_GAP)),
    pixelsPerMm: rawScale(header, 1 / MM_PER_ARCSEC),
  };
}
