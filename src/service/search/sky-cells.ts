// The sky in zones of declination, each cut into roughly square cells, at three sizes.
export interface Cone {
  ra: number;
  dec: number;
  radius: number;
}

/** Degrees, finest first. */
const SIZES = [0.25, 2, 15];
const MOST_CELLS = 40;
const RADIAN = Math.PI / 180;
/** Degrees by which a cone is widened against rounding. */
const SLACK = 1e-6;

const zoneOf = (dec: number, size: number) => Math.max(0, Math.min(180 / size - 1, Math.floor((dec + 90) / size)));
const cellsIn = (zone: number, size: number) => Math.ceil((360 * Math.cos(((zone + 0.5) * size - 90) * RADIAN)) / size);
const cellName = (size: number, zone: number, cell: number, count: number) =>
  `${size} ${zone} ${((cell % count) + count) % count}`;

/** The cell of each size that holds a point. */
export function cellsOfPoint(ra: number, dec: number): string[] {
  return SIZES.map((size) => {
    const zone = zoneOf(dec, size);
    const count = cellsIn(zone, size);
    return cellName(size, zone, Math.floor((ra / 360) * count), count);
  });
}

/** A few cells that cover a cone. Absent for one so wide that cells would not narrow the search. */
export function cellsOfCone({ ra, dec, radius }: Cone): string[] | undefined {
  const reach = radius + SLACK;
  const holdsPole = Math.abs(dec) + reach >= 90;
  const halfWidth = holdsPole ? 180 : Math.asin(Math.sin(reach * RADIAN) / Math.cos(dec * RADIAN)) / RADIAN;
  for (const size of SIZES) {
    const cells = new Set<string>();
    const top = zoneOf(dec + reach, size);
    for (let zone = zoneOf(dec - reach, size); zone <= top && cells.size <= MOST_CELLS; zone++) {
      const count = cellsIn(zone, size);
      const [first, last] = [ra - halfWidth, ra + halfWidth].map((edge) => Math.floor((edge / 360) * count));
      for (let cell = first; cell <= last; cell++) cells.add(cellName(size, zone, cell, count));
    }
    if (cells.size <= MOST_CELLS) return [...cells];
  }
  return undefined;
}
