import { median } from '../../numeric/statistics.js';
import { Refusal, type Reason } from '../verdict.js';
import { averageLinear } from './average.js';
import { linearPolarisation, type LinearPolarisation } from './linear.js';
import { angleBetween } from './modulation.js';
import type { StokesSpectrum } from './stokes.js';

/** The wavelength, in Angstrom, that stands for each band. */
export const POLARIMETRIC_BANDS = { U: 3650, B: 4450, V: 5510, R: 6580, I: 8060 } as const;
export type PolarimetricBand = keyof typeof POLARIMETRIC_BANDS;

export interface PolarimetricStandard {
  name: string;
  /** Degrees. */
  ra: number;
  dec: number;
  /** A degree of zero marks an unpolarised star. */
  bands: Partial<Record<PolarimetricBand, LinearPolarisation>>;
}

export interface StandardCheck {
  star: string;
  /** Which of the objects was taken for the star. */
  object: number;
  band: PolarimetricBand;
  polarised: boolean;
  measured: LinearPolarisation;
  /** Measured less expected, over expected. For an unpolarised star, the measured degree. */
  degreeOffset: number;
  degreeOffsetError: number;
  /** Measured less expected, in degrees. Zero for an unpolarised star. */
  angleOffset: number;
  angleOffsetError: number;
  warnings: Reason[];
}

const SEARCH_RADIUS_DEGREES = 0.5;

/** Smaller departures are within what catalogs and instruments differ by, however significant. */
const FLOORS = { unpolarised: 0.002, relativeDegree: 0.03, angle: 1 };

function nearestStandard(standards: readonly PolarimetricStandard[], ra: number, dec: number): PolarimetricStandard {
  const radians = Math.PI / 180;
  const closeness = (star: PolarimetricStandard) =>
    Math.sin(dec * radians) * Math.sin(star.dec * radians) +
    Math.cos(dec * radians) * Math.cos(star.dec * radians) * Math.cos((ra - star.ra) * radians);
  const near = standards.filter((star) => closeness(star) > Math.cos(SEARCH_RADIUS_DEGREES * radians));
  if (near.length > 0) return near.sort((a, b) => closeness(b) - closeness(a))[0];
  throw new Refusal(
    'standard-not-listed',
    `The table has no polarimetric standard within ${SEARCH_RADIUS_DEGREES} degrees of RA ${ra.toFixed(3)}, Dec ${dec.toFixed(3)}. Add the star to it.`,
  );
}

/** Of the star's bands that the spectrum covers, the one nearest to its middle. */
function chooseBand(star: PolarimetricStandard, { wave, q }: StokesSpectrum, width: number) {
  const valid = wave.filter((_, i) => q !== undefined && q.error[i] > 0);
  const [low, high] = [valid[0], valid[valid.length - 1]];
  const fromMiddle = (band: PolarimetricBand) => Math.abs(POLARIMETRIC_BANDS[band] - (low + high) / 2);
  return (Object.keys(star.bands) as PolarimetricBand[])
    .filter((band) => fromMiddle(band) + width / 2 <= (high - low) / 2)
    .sort((a, b) => fromMiddle(a) - fromMiddle(b))
    .at(0);
}

function offsetsFrom(expected: LinearPolarisation, measured: LinearPolarisation) {
  if (expected.degree === 0) {
    const degreeOffsetError = Math.hypot(measured.degreeError, expected.degreeError);
    return { degreeOffset: measured.degree, degreeOffsetError, angleOffset: 0, angleOffsetError: 0 };
  }
  const ratio = measured.degree / expected.degree;
  return {
    degreeOffset: ratio - 1,
    degreeOffsetError: Math.hypot(measured.degreeError, ratio * expected.degreeError) / expected.degree,
    angleOffset: angleBetween(measured.angle, expected.angle, 180),
    angleOffsetError: Math.hypot(measured.angleError, expected.angleError),
  };
}

function describe({ degree, angle }: LinearPolarisation): string {
  return degree === 0 ? 'none' : `${(100 * degree).toFixed(2)}% at ${angle.toFixed(1)} degrees`;
}

/** Sets the best-measured of the objects, in the sky's frame, against the standard at the pointing. `width` is in Angstrom. */
export function checkPolarimetricStandard(
  objects: readonly StokesSpectrum[],
  standards: readonly PolarimetricStandard[],
  { ra, dec, width = 500 }: { ra: number; dec: number; width?: number },
): StandardCheck {
  const star = nearestStandard(standards, ra, dec);
  const errors = objects.map(({ q }) => (q && median(q.error)) || Infinity);
  const object = errors.indexOf(Math.min(...errors));
  const band = object < 0 ? undefined : chooseBand(star, objects[object], width);
  const centre = band ? POLARIMETRIC_BANDS[band] : NaN;
  const average = band && averageLinear(objects[object], [centre - width / 2, centre + width / 2]);
  const expected = band && star.bands[band];
  if (!band || !average || !expected) {
    throw new Refusal(
      'standard-band-not-covered',
      `Q and U do not cover ${width} Angstrom around any band that is listed for ${star.name} (${Object.keys(star.bands).join(', ')}). List a band within the spectrum.`,
    );
  }
  const measured = linearPolarisation(average);
  const offsets = offsetsFrom(expected, measured);
  const polarised = expected.degree > 0;
  const departs =
    Math.abs(offsets.degreeOffset) >
      Math.max(4 * offsets.degreeOffsetError, polarised ? FLOORS.relativeDegree : FLOORS.unpolarised) ||
    Math.abs(offsets.angleOffset) > Math.max(4 * offsets.angleOffsetError, FLOORS.angle);
  const warning = {
    code: 'standard-disagrees',
    message: `${star.name} shows ${describe(measured)} in ${band}, but the table has ${describe(expected)}. Check the order of the beams, the zero angle and the position angle.`,
  };
  return { star: star.name, object, band, polarised, measured, ...offsets, warnings: departs ? [warning] : [] };
}
