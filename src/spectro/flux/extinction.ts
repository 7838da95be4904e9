import type { Curve } from './tables.js';

interface Place {
  /** Degrees, east positive. */
  longitude: number;
  latitude: number;
  /** Metres. */
  elevation: number;
}

/** The sites that have a curve in data/extinction. */
export const EXTINCTION_SITES = {
  'cerro-tololo': { longitude: -70.815, latitude: -30.165, elevation: 2215 },
  'kitt-peak': { longitude: -111.6, latitude: 31.963, elevation: 2120 },
  'la-palma': { longitude: -17.895, latitude: 28.764, elevation: 2396 },
  'la-silla': { longitude: -70.73, latitude: -29.257, elevation: 2400 },
  lick: { longitude: -121.643, latitude: 37.341, elevation: 1290 },
  'mauna-kea': { longitude: -155.478, latitude: 19.828, elevation: 4160 },
  palomar: { longitude: -116.865, latitude: 33.356, elevation: 1713 },
  paranal: { longitude: -70.405, latitude: -24.627, elevation: 2635 },
} as const satisfies Record<string, Place>;

export type ExtinctionSite = keyof typeof EXTINCTION_SITES;
export const EXTINCTION_SITE_NAMES = Object.keys(EXTINCTION_SITES) as ExtinctionSite[];

/** Degrees: near enough for Cerro Pachón to share Tololo's air, and Las Campanas La Silla's. */
const SAME_SITE = 0.35;
const SCALE_HEIGHT = 7996;

export const pressureShare = (elevation: number): number => Math.exp(-elevation / SCALE_HEIGHT);

export function extinctionSiteAt({ longitude, latitude }: Place): ExtinctionSite | undefined {
  return EXTINCTION_SITE_NAMES.find((name) => {
    const site = EXTINCTION_SITES[name];
    const east = ((longitude - site.longitude + 540) % 360) - 180;
    return Math.hypot(east * Math.cos((latitude * Math.PI) / 180), latitude - site.latitude) < SAME_SITE;
  });
}

/** Magnitudes per airmass of Rayleigh scattering at sea level (Hayes & Latham 1975). */
function rayleigh(wave: number): number {
  const squared = (1e4 / wave) ** 2;
  return 9.4977e-3 * squared ** 2 * (0.23465 + 107.6 / (146 - squared) + 0.93161 / (41 - squared)) ** 2;
}

/** Kitt Peak's curve, with the Rayleigh scattering of another elevation where that is known. */
export function genericExtinction({ wave, value }: Curve, elevation?: number): Curve {
  const own = EXTINCTION_SITES['kitt-peak'].elevation;
  const extra = pressureShare(elevation || own) - pressureShare(own);
  return { wave, value: value.map((magnitudes, i) => Math.max(0, magnitudes + extra * rayleigh(wave[i]))) };
}
