import type { MaskSlit } from '../../spectro/masks/description.js';
import { type HeaderValues, numberOf, textOf } from '../header-values.js';
import { numbered, requiredNumber, slitEnds } from './slit-cards.js';

// The 19 movable slitlets of FORS, numbered from the top of the field. Lengths are millimetres.
const COUNT = 19;
const PITCH = 12;
/** A slitlet that is not in use is parked beyond this. */
const FIELD_RADIUS = 115;
/** The same mask, set again, is within about 0.01 mm of itself. This is that and one step of the label. */
const SAME_POSITION = 0.15;

/** The slitlets that let light through. */
export function readSlitlets(header: HeaderValues): MaskSlit[] {
  return numbered(header, 'ESO INS MOS', 'POS')
    .filter((n) => n >= 1 && n <= COUNT)
    .map((n) => ({
      id: n,
      ...slitEnds(requiredNumber(header, `ESO INS MOS${n} POS`), PITCH * (10 - n), n % 2 ? 11.8 : 10.6),
      width: numberOf(header, `ESO INS MOS${n} WIDTH`),
      ra: numberOf(header, `ESO INS MOS${n} RA`),
      dec: numberOf(header, `ESO INS MOS${n} DEC`),
      name: textOf(header, `ESO INS TARG${n} NAME`),
    }))
    .filter(({ lower, width = 1 }) => Math.abs(lower.x) < FIELD_RADIUS && width > 0);
}

/**
 * The Wollaston prism sets two images of a slitlet one pitch apart, so every other slitlet is covered. The upper
 * image takes the number of the covered slitlet above.
 */
export function splitBeams(slitlets: MaskSlit[]): MaskSlit[] {
  const even = slitlets.filter(({ id }) => id % 2 === 0);
  const image = (slit: MaskSlit, shift: number) => ({
    ...slit,
    lower: { ...slit.lower, y: slit.lower.y + shift },
    upper: { ...slit.upper, y: slit.upper.y + shift },
  });
  return (even.length > 0 ? even : slitlets).flatMap((slit): MaskSlit[] => [
    { ...image(slit, PITCH / 2), id: slit.id - 1, beam: 'ordinary' },
    { ...image(slit, -PITCH / 2), beam: 'extraordinary' },
  ]);
}

/** A mask of slitlets has no name, so it is known by where they stand: "MOS -12.0", or "MOS 3.1,-40.2,...". */
export function slitletLabel(header: HeaderValues): string | undefined {
  const mode = textOf(header, 'ESO INS MODE') ?? '';
  if (!/^P?MOS$/.test(mode)) return undefined;
  const positions = Array.from({ length: COUNT }, (_, i) => numberOf(header, `ESO INS MOS${i + 1} POS`));
  if (positions.every((position) => position === undefined)) return undefined;
  const texts = positions.map((position) =>
    position === undefined ? '' : (Math.round(10 * position) / 10).toFixed(1),
  );
  return `${mode} ${new Set(texts).size === 1 ? texts[0] : texts.join(',')}`;
}

function parseLabel(label = '') {
  const match = /^(P?MOS) ([-\d.,]+)$/.exec(label);
  const positions = match?.[2].split(',').map((text) => (text === '' ? 2 * FIELD_RADIUS : Number(text)));
  return match && positions && { mode: match[1], at: (i: number) => positions[positions.length === 1 ? 0 : i] };
}

/** Whether two values of the `mask` fact mean one mask. Slitlets never return to quite the same place. */
export function sameMask(a: string | undefined, b: string | undefined): boolean {
  if (a === b) return true;
  const [first, second] = [parseLabel(a), parseLabel(b)];
  if (!first || first.mode !== second?.mode) return false;
  return Array.from({ length: COUNT }, (_, i) => Math.abs(first.at(i) - second.at(i))).every((d) => d < SAME_POSITION);
}
