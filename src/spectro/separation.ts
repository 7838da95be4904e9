/** Degrees. */
export interface SkyPosition {
  ra: number;
  dec: number;
}

const RADIAN = Math.PI / 180;

/** Degrees. */
export function separation(a: SkyPosition, b: SkyPosition): number {
  const halfSine = (degrees: number) => Math.sin((degrees / 2) * RADIAN);
  const haversine =
    halfSine(a.dec - b.dec) ** 2 + Math.cos(a.dec * RADIAN) * Math.cos(b.dec * RADIAN) * halfSine(a.ra - b.ra) ** 2;
  return (2 * Math.asin(Math.min(1, Math.sqrt(haversine)))) / RADIAN;
}
