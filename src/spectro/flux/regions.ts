/** From and to, in Angstrom. A single wavelength is a region of no width. */
export type WavelengthRegion = readonly [number, number];

/** Bands of O2 and water that take more than about a percent of the light at a good site. */
export const TELLURIC_BANDS: readonly WavelengthRegion[] = [
  [6270, 6330],
  [6860, 6960],
  [7160, 7340],
  [7585, 7700],
  [8120, 8350],
  [8930, 9800],
  [11000, 11600],
];

/** Centre and half width: the Balmer series as wide as white dwarfs have it, Ca II, the G band, He II, Mg b and Na D. */
const LINES = [
  [3798, 18],
  [3835, 20],
  [3889, 25],
  [3934, 12],
  [3970, 30],
  [4102, 40],
  [4304, 12],
  [4340, 45],
  [4686, 12],
  [4861, 50],
  [5175, 15],
  [5412, 10],
  [5893, 10],
  [6563, 50],
  [8498, 8],
  [8542, 10],
  [8662, 10],
];

/** The strong lines of the usual standards, for tables that mark none. */
export const STELLAR_LINES: readonly WavelengthRegion[] = LINES.map(([centre, half]) => [centre - half, centre + half]);

/** Whether a bin from `low` up to `high` holds any part of a region. */
export function touchesRegion(regions: readonly WavelengthRegion[], low: number, high: number): boolean {
  for (let i = 0; i < regions.length; i++) {
    const from = regions[i][0];
    if (from < high && (regions[i][1] > low || from === low)) return true;
  }
  return false;
}

/** Reads a list such as `4861, 7590-7700`. */
export function parseRegions(text: string): WavelengthRegion[] {
  const items = text.split(',').map((item) => item.trim());
  return items.filter(Boolean).map((item) => {
    const ends = item.split('-').map((end) => (/^\d+(\.\d*)?$/.test(end.trim()) ? Number(end) : NaN));
    const [from, to = from] = ends;
    if (ends.length > 2 || !(from <= to))
      throw new RangeError(`"${item}" is neither a wavelength nor a rising range such as 4500.0-4600.0.`);
    return [from, to];
  });
}
