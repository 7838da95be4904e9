// The places along the slit that the recipe extract is given, in raw pixels at mid-spectrum.

export interface Region {
  /** A `trace` is extracted by the job's own method about the object nearest its middle. */
  kind: 'trace' | 'aperture' | 'sky';
  low: number;
  high: number;
}

export interface RegionParameters {
  positions?: number[];
  apertures?: number[];
  sky_windows?: number[];
}

export const middleOf = ({ low, high }: Region): number => (low + high) / 2;
export const rounded = (position: number): number => Math.round(position * 100) / 100;

export const regionAround = (kind: Region['kind'], middle: number, radius: number): Region => ({
  kind,
  low: middle - radius,
  high: middle + radius,
});

/** What a job extracted. `found` has the place and width of each of its objects, fixed apertures among them. */
export function regionsOf(
  parameters: RegionParameters,
  found: readonly { position: number; radius: number }[],
): Region[] {
  const pairs = (kind: Region['kind'], ends: number[] = []) =>
    ends.flatMap((high, k): Region[] => (k % 2 === 1 ? [{ kind, low: ends[k - 1], high }] : []));
  const apertures = pairs('aperture', parameters.apertures);
  const traced = [...found];
  for (const aperture of apertures) {
    const distances = traced.map(({ position }) => Math.abs(position - middleOf(aperture)));
    if (Math.min(...distances) < 1) traced.splice(distances.indexOf(Math.min(...distances)), 1);
  }
  const traces = traced.map(({ position, radius }) => regionAround('trace', position, radius));
  return [...traces, ...apertures, ...pairs('sky', parameters.sky_windows)];
}

/** Only what differs from `before`, so that new sky windows alone leave the search for objects as it was. */
export function changedParameters(before: readonly Region[], after: readonly Region[]): RegionParameters {
  const stated = (regions: readonly Region[], kind: Region['kind']) => {
    const own = regions.filter((region) => region.kind === kind);
    const numbers = own.flatMap((region) => (kind === 'trace' ? [middleOf(region)] : [region.low, region.high]));
    return numbers.length > 0 ? numbers.map(rounded) : undefined;
  };
  const differs = (kind: Region['kind']) => String(stated(before, kind)) !== String(stated(after, kind));
  return {
    ...((differs('trace') || differs('aperture')) && {
      positions: stated(after, 'trace'),
      apertures: stated(after, 'aperture'),
    }),
    ...(differs('sky') && { sky_windows: stated(after, 'sky') }),
  };
}

/** What a drag from `position` holds: an edge, which resizes, or the whole. The narrowest region wins. */
export function gripAt(
  regions: readonly Region[],
  positionIn: (region: Region) => number,
  reach: number,
): { index: number; moved(by: number): Region } | undefined {
  const held = regions.filter(
    (region) => positionIn(region) > region.low - reach && positionIn(region) < region.high + reach,
  );
  const region = held.sort((a, b) => a.high - a.low - (b.high - b.low)).at(0);
  if (!region) return undefined;
  const { kind, low, high } = region;
  const inner = Math.min(reach, (high - low) / 4);
  const position = positionIn(region);
  const moved = (by: number): Region => {
    if (kind !== 'trace' && position < low + inner) return { kind, low: Math.min(low + by, high - 1), high };
    if (kind !== 'trace' && position > high - inner) return { kind, low, high: Math.max(high + by, low + 1) };
    return { kind, low: low + by, high: high + by };
  };
  return { index: regions.indexOf(region), moved };
}
