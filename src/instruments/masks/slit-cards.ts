import type { MaskDescription, MaskSlit } from '../../spectro/masks/description.js';
import { Refusal } from '../../spectro/verdict.js';
import { type HeaderValues, numberOf } from '../header-values.js';

/** Millimetres within which slits count as being in line. */
const IN_LINE = 0.1;

export function requiredNumber(header: HeaderValues, keyword: string): number {
  const value = numberOf(header, keyword);
  if (value === undefined)
    throw new Refusal('bad-mask', `The header describes a mask, but has no number in ${keyword}.`);
  return value;
}

/** The numbers that follow `prefix` in the header's keywords, rising. */
export function numbered(header: HeaderValues, prefix: string, suffix: string): number[] {
  const pattern = new RegExp(`^${prefix}(\\d+) ${suffix}$`);
  return Object.keys(header)
    .flatMap((key) => pattern.exec(key)?.[1] ?? [])
    .map(Number)
    .sort((a, b) => a - b);
}

/** The ends of a slit about its centre. `slope` is its change in x for each millimetre of y. */
export function slitEnds(x: number, y: number, length: number, slope = 0): Pick<MaskSlit, 'lower' | 'upper'> {
  const half = length / 2;
  return { lower: { x: x - slope * half, y: y - half }, upper: { x: x + slope * half, y: y + half } };
}

/** Binned pixels per millimetre along raw x and y. */
export function rawScale(header: HeaderValues, usualArcsecPerMm: number): [number, number] | undefined {
  const arcsecPerPixel = numberOf(header, 'ESO INS PIXSCALE') ?? 0;
  const stated = numberOf(header, 'ESO TEL FOCU SCALE') ?? 0;
  if (arcsecPerPixel <= 0) return undefined;
  const unbinned = (stated > 0 ? stated : usualArcsecPerMm) / arcsecPerPixel;
  const binning = (axis: string) => Math.max(1, numberOf(header, `ESO DET WIN1 BIN${axis}`) ?? 1);
  return [unbinned / binning('X'), unbinned / binning('Y')];
}

/** Whether the slits stand in one line, end to end but for the gaps between slitlets. */
export function formLongSlit(slits: readonly MaskSlit[], largestGap: number): boolean {
  const sorted = slits.filter(({ reference }) => !reference).sort((a, b) => a.lower.y - b.lower.y);
  return (
    sorted.length > 1 &&
    sorted.every(
      ({ lower, upper }, i) =>
        Math.max(Math.abs(lower.x - sorted[0].lower.x), Math.abs(upper.x - sorted[0].lower.x)) < IN_LINE &&
        (i === 0 || lower.y - sorted[i - 1].upper.y < largestGap),
    )
  );
}

/** Throws a `Refusal` that names the first slit that cannot be. */
export function validateSlits({ slits }: Pick<MaskDescription, 'slits'>): void {
  const seen = new Set<number>();
  for (const { id, lower, upper, reference } of slits) {
    const refuse = (fault: string) => new Refusal('bad-mask', `Slit ${id} of the mask ${fault}.`);
    if (!Number.isInteger(id)) throw refuse('has an ID that is no whole number');
    if (![lower.x, lower.y, upper.x, upper.y].every(Number.isFinite)) throw refuse('has no position');
    if (upper.y <= lower.y) throw refuse('has no length');
    if (reference) continue;
    if (seen.has(id)) throw refuse('is listed twice');
    seen.add(id);
  }
}
