import {
  AstroTime,
  BaryState,
  Body,
  C_AUDAY,
  HelioDistance,
  KM_PER_AU,
  Observer,
  ObserverState,
} from 'astronomy-engine';
import { SECONDS_PER_DAY, SPEED_OF_LIGHT } from './constants.js';

const MJD_OF_J2000 = 51544.5;
const JD_OF_MJD_ZERO = 2400000.5;
const RADIANS = Math.PI / 180;
/** G M / c² in km. */
const SUN_GRAVITATIONAL_RADIUS = 1.476625;
const EARTH_GRAVITATIONAL_RADIUS = 4.435028e-6;

/** The days (MJD) that began after a leap second, from July 1972 to January 2017. */
const LEAP_SECOND_DAYS = [
  41499, 41683, 42048, 42413, 42778, 43144, 43509, 43874, 44239, 44786, 45151, 45516, 46247, 47161, 47892, 48257, 48804,
  49169, 49534, 50083, 50630, 51179, 53736, 54832, 56109, 57204, 57754,
];

export interface Pointing {
  /** Mid-exposure, UTC. */
  mjd: number;
  /** Degrees, ICRS. */
  ra: number;
  dec: number;
  /** Degrees (east positive) and metres. */
  site: { longitude: number; latitude: number; elevation: number };
}

export interface BarycentricCorrection {
  /** km/s, to add to a measured velocity. Multiply wavelengths by `1 + velocity / c`: relativity is already in it. */
  velocity: number;
  /** The Julian date, in TDB, at which the light would have reached the barycentre. */
  bjdTdb: number;
}

/** Moves an observation of a distant, fixed source to the barycentre of the solar system. */
export function barycentricCorrection({ mjd, ra, dec, site }: Pointing): BarycentricCorrection {
  if (![mjd, ra, dec, site.longitude, site.latitude, site.elevation].every(Number.isFinite)) {
    throw new RangeError('A barycentric correction needs a finite time, position and site.');
  }
  const days = mjd - MJD_OF_J2000;
  // The library models TT - UT smoothly, so the orbit gets its own time from the leap seconds.
  const orbitTime = AstroTime.FromTerrestrialTime(days + terrestrialMinusUtc(mjd) / SECONDS_PER_DAY);
  const earth = BaryState(Body.Earth, orbitTime);
  const local = ObserverState(days, new Observer(site.latitude, site.longitude, site.elevation), false);

  const position = [earth.x + local.x, earth.y + local.y, earth.z + local.z];
  const beta = [earth.vx + local.vx, earth.vy + local.vy, earth.vz + local.vz].map((speed) => speed / C_AUDAY);
  const potential =
    (SUN_GRAVITATIONAL_RADIUS / HelioDistance(Body.Earth, orbitTime) +
      EARTH_GRAVITATIONAL_RADIUS / Math.hypot(local.x, local.y, local.z)) /
    KM_PER_AU;
  const lorentzFactor = 1 / Math.sqrt(1 - Math.hypot(...beta) ** 2);
  const stretch = (lorentzFactor * (1 + towards(beta, ra, dec))) / (1 - potential);

  const tdb = orbitTime.tt + dynamicalMinusTerrestrial(orbitTime.tt) / SECONDS_PER_DAY;
  return {
    velocity: SPEED_OF_LIGHT * (stretch - 1),
    bjdTdb: JD_OF_MJD_ZERO + MJD_OF_J2000 + (tdb + towards(position, ra, dec) / C_AUDAY),
  };
}

/** The part of a vector that points at the source. */
function towards([x, y, z]: number[], ra: number, dec: number): number {
  const inEquator = x * Math.cos(ra * RADIANS) + y * Math.sin(ra * RADIANS);
  return inEquator * Math.cos(dec * RADIANS) + z * Math.sin(dec * RADIANS);
}

/** TT - UTC in seconds. Dates before 1972 take that year's value. */
function terrestrialMinusUtc(mjd: number): number {
  return 32.184 + 10 + LEAP_SECOND_DAYS.filter((day) => day <= mjd).length;
}

/** TDB - TT in seconds, from the Earth's mean anomaly. */
function dynamicalMinusTerrestrial(daysSinceJ2000: number): number {
  const anomaly = (357.53 + 0.98560028 * daysSinceJ2000) * RADIANS;
  return 0.001657 * Math.sin(anomaly) + 0.000014 * Math.sin(2 * anomaly);
}
