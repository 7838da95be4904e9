import type { MaskDescription, MaskSlit } from '../../spectro/masks/description.js';
import { type HeaderValues, numberOf } from '../header-values.js';
import { formLongSlit, numbered, rawScale, requiredNumber, slitEnds } from './slit-cards.js';

const ARCSEC_PER_MM = 1.718;
const LARGEST_GAP = 1;

/** The mask's X runs along the slits and its Y towards the red, so the two change places. */
function readSlit(header: HeaderValues, prefix: string): MaskSlit {
  const required = (name: string) => requiredNumber(header, `${prefix} ${name}`);
  const curvedWidth = numberOf(header, `${prefix} BEZIER DY`);
  return {
    id: required('ID'),
    ...slitEnds(required('Y'), required('X'), required('DIMX')),
    width: curvedWidth ?? numberOf(header, `${prefix} DIMY`),
    ...(curvedWidth !== undefined && { curved: true }),
    ra: numberOf(header, `${prefix} OBJ RA`),
    dec: numberOf(header, `${prefix} OBJ DEC`),
  };
}

export function readVimosMask(header: HeaderValues): MaskDescription | undefined {
  const listed = (prefix: string) => {
    const count = numberOf(header, `${prefix} NO`) ?? Infinity;
    return numbered(header, prefix, 'X')
      .filter((n) => n <= count)
      .map((n) => readSlit(header, `${prefix}${n}`));
  };
  const slits = listed('ESO INS SLIT');
  if (slits.length === 0) return undefined;
  const holes = listed('ESO INS REF').map((hole) => ({ ...hole, reference: true }));
  const scale = rawScale(header, ARCSEC_PER_MM);
  return {
    mode: 'MOS',
    slits: [...slits, ...holes],
    longSlit: formLongSlit(slits, LARGEST_GAP),
    pixelsPerMm: scale && [scale[1], scale[0]],
  };
}
