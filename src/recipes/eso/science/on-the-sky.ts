import { mean } from '../../../numeric/statistics.js';
import { dot } from '../../../numeric/vector/arithmetic.js';
import type { MaskDescription, MaskSlit } from '../../../spectro/masks/description.js';
import type { RawFrame } from '../../steps/raw-frame.js';

const RADIANS = Math.PI / 180;

export interface SkyPoint {
  ra: number;
  dec: number;
}
type MaskPoint = MaskSlit['lower'];
/** Degrees east and north. */
type Step = [number, number];

function stepBetween(from: SkyPoint, to: SkyPoint): Step {
  return [(((to.ra - from.ra + 540) % 360) - 180) * Math.cos(from.dec * RADIANS), to.dec - from.dec];
}

/** The point of a slit that lies `share` of the way from its lower end to its upper one. */
export function pointOnSlit({ lower, upper }: MaskSlit, share: number): MaskPoint {
  return { x: lower.x + share * (upper.x - lower.x), y: lower.y + share * (upper.y - lower.y) };
}

/** A linear map from the mask to the sky, fitted to the slits' targets. Undefined if they do not span the field. */
export function maskToSky(mask?: MaskDescription): ((point: MaskPoint) => SkyPoint) | undefined {
  const slits = (mask?.slits ?? []).filter(
    (slit): slit is MaskSlit & SkyPoint => slit.ra !== undefined && slit.dec !== undefined,
  );
  const centres = slits.map((slit) => pointOnSlit(slit, 0.5));
  const [x0, y0] = [mean(centres.map(({ x }) => x)), mean(centres.map(({ y }) => y))];
  const [xs, ys] = [centres.map(({ x }) => x - x0), centres.map(({ y }) => y - y0)];
  const [xx, xy, yy] = [dot(xs, xs), dot(xs, ys), dot(ys, ys)];
  const determinant = xx * yy - xy * xy;
  if (!(determinant > 1e-4 * (xx + yy) ** 2)) return undefined;
  const [origin] = slits;
  const [east, north] = [0, 1].map((axis) => {
    const steps = slits.map((slit) => stepBetween(origin, slit)[axis]);
    const [level, alongX, alongY] = [mean(steps), dot(xs, steps), dot(ys, steps)];
    return ({ x, y }: MaskPoint): number =>
      level + ((x - x0) * (yy * alongX - xy * alongY) + (y - y0) * (xx * alongY - xy * alongX)) / determinant;
  });
  return (point) => ({
    ra: (origin.ra + east(point) / Math.cos(origin.dec * RADIANS) + 360) % 360,
    dec: origin.dec + north(point),
  });
}

/** One pixel along the slits, by the frame's world coordinates or else by the mask's targets. */
function stepAlongSlit({ header, assembled }: RawFrame, mask?: MaskDescription): Step | undefined {
  const axis = assembled.orientation.transposed ? 1 : 2;
  const [east, north] = [1, 2].map((world) => header.number(`CD${world}_${axis}`) ?? 0);
  if (header.string('CTYPE1')?.startsWith('RA') && Math.hypot(east, north) > 0) return [east, north];
  const toSky = maskToSky(mask);
  return toSky && mask?.pixelsPerMm && stepBetween(toSky({ x: 0, y: 0 }), toSky({ x: 0, y: 1 / mask.pixelsPerMm[1] }));
}

/** Pixels along the slits by which the objects moved, to judge by the pointings. Undefined if the headers do not tell. */
export function pointingOffset(
  first: RawFrame,
  other: Pick<RawFrame, 'facts'>,
  mask?: MaskDescription,
): number | undefined {
  const [from, to] = [first, other].map(({ facts: { ra = NaN, dec = NaN } }) => ({ ra, dec }));
  const [east, north] = stepBetween(from, to);
  if (Math.hypot(east, north) < 1e-9) return 0;
  const step = stepAlongSlit(first, mask);
  if (!step || Number.isNaN(east + north)) return undefined;
  return -(east * step[0] + north * step[1]) / (step[0] ** 2 + step[1] ** 2);
}
